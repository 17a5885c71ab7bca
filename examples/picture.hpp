// Draws a 2-D field as a PNG.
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

/// Draws n x n row-major values, enlarged to at least 512 pixels, with the colours spanning their range.
inline void write_picture(const std::string& path, const double* values, int n) {
  const auto [low, high] = std::minmax_element(values, values + n * n);
  const int zoom = (511 + n) / n;
  const int side = n * zoom;
  std::vector<std::array<png_byte, 3>> pixels(side * side);
  for (int i = 0; i < side * side; ++i) {
    pixels[i] = colour((values[i / side / zoom * n + i % side / zoom] - *low) / (*high - *low));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = image.height = side;
  image.format = PNG_FORMAT_RGB;
  if (png_image_write_to_file(&image, path.c_str(), 0, pixels.data(), 0, nullptr) == 0) {
    throw std::runtime_error("cannot write " + path + ": " + image.message);
  }
}

}  // namespace example
