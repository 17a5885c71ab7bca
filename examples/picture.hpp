// Reads and writes PNG files, and draws 2-D fields.
#pragma once

#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string>
#include <vector>

namespace example {

/// From dark blue at 0, through red, to pale yellow at 1.
inline std::array<png_byte, 3> colour(double level) {
  constexpr double stops[5][3] = {
      {10, 12, 60}, {80, 30, 130}, {190, 55, 100}, {245, 140, 45}, {252, 245, 190}};
  const double position = level > 0 ? 4 * std::min(level, 1.0) : 0;
  const int below = std::min(static_cast<int>(position), 3);
  std::array<png_byte, 3> rgb{};
  for (int c = 0; c < 3; ++c) {
    rgb[c] =
        static_cast<png_byte>(stops[below][c] + (position - below) * (stops[below + 1][c] - stops[below][c]));
  }
  return rgb;
}

/// Rows of pixels, each of three channels.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<png_byte> channels;
};

inline Image read_png(const std::string& path) {
  png_image file{};
  file.version = PNG_IMAGE_VERSION;
  if (png_image_begin_read_from_file(&file, path.c_str()) != 0) {
    file.format = PNG_FORMAT_RGB;
    Image image{static_cast<int>(file.width), static_cast<int>(file.height),
                std::vector<png_byte>(PNG_IMAGE_SIZE(file))};
    if (png_image_finish_read(&file, nullptr, image.channels.data(), 0, nullptr) != 0) return image;
  }
  throw std::runtime_error("cannot read " + path + ": " + file.message);
}

inline void write_png(const std::string& path, const Image& image) {
  png_image file{};
  file.version = PNG_IMAGE_VERSION;
  file.width = image.width;
  file.height = image.height;
  file.format = PNG_FORMAT_RGB;
  if (png_image_write_to_file(&file, path.c_str(), 0, image.channels.data(), 0, nullptr) == 0) {
    throw std::runtime_error("cannot write " + path + ": " + file.message);
  }
}

/// Draws n x n row-major values, enlarged to at least 512 pixels, with the colours spanning their range.
template <class T>
Image draw(const T* values, int n) {
  const auto [low, high] = std::minmax_element(values, values + n * n);
  const int zoom = (511 + n) / n;
  const int side = n * zoom;
  Image image{side, side, {}};
  for (int i = 0; i < side * side; ++i) {
    const auto rgb = colour((values[i / side / zoom * n + i % side / zoom] - *low) / (*high - *low));
    image.channels.insert(image.channels.end(), rgb.begin(), rgb.end());
  }
  return image;
}

}  // namespace example
