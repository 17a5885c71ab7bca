// The heart of JPEG: the DCT of every 8 x 8 block of a picture, rounded coarsely, and back.
//
// The blocks are never gathered. The picture is a 5-D array (block row, row, block column, column, channel),
// of which two axes are transformed.
//
// usage: qw_block_dct [IN.png [OUT.png [STEP]]]
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <vector>

#include <quarterwave/quarterwave.hpp>

#include "picture.hpp"

namespace {

example::Image rings() {
  constexpr int n = 100;
  std::vector<double> field;
  for (int y = 0; y < n; ++y) {
    for (int x = 0; x < n; ++x) field.push_back(std::cos((x * x + y * y) / 300.0));
  }
  return example::draw(field.data(), n);
}

}  // namespace

int main(int argc, char** argv) try {
  example::Image image = argc > 1 ? example::read_png(argv[1]) : rings();
  const std::string output = argc > 2 ? argv[2] : "compressed.png";
  const float step = argc > 3 ? std::strtof(argv[3], nullptr) : 40;
  if (!(step > 0)) throw std::runtime_error("the step must be positive");

  // The last row and column are repeated to fill their blocks.
  const std::int64_t rows = (image.height + 7) / 8 * 8;
  const std::int64_t columns = (image.width + 7) / 8 * 8;
  const auto in_image = [&](std::int64_t i) {
    const std::int64_t row = std::min<std::int64_t>(i / 3 / columns, image.height - 1);
    return (row * image.width + std::min<std::int64_t>(i / 3 % columns, image.width - 1)) * 3 + i % 3;
  };
  std::vector<float> original(rows * columns * 3);
  for (std::size_t i = 0; i < original.size(); ++i)
    original[i] = image.channels[in_image(static_cast<std::int64_t>(i))];

  const qw::Plan<float> blocks(
      {{rows / 8, 8, columns / 8, 8, 3}, {{1, qw::Kind::dct2}, {3, qw::Kind::dct2}}, qw::Norm::ortho});
  std::vector<float> values(original.size());
  blocks.forward(original, values);
  double rounding = 0;
  for (float& coefficient : values) {
    const float rounded = std::round(coefficient / step) * step;
    rounding += std::pow(coefficient - rounded, 2);
    coefficient = rounded;
  }
  const auto kept = static_cast<double>(values.size() - std::count(values.begin(), values.end(), 0.0F));
  blocks.inverse(values, values);

  double error = 0;
  for (auto i = static_cast<std::int64_t>(values.size()); i-- > 0;) {
    error += std::pow(values[i] - original[i], 2);
    image.channels[in_image(i)] = static_cast<png_byte>(std::lround(std::clamp(values[i], 0.0F, 255.0F)));
  }
  example::write_png(output, image);

  // The transform is orthogonal, so the picture's error is exactly that of the rounding.
  const auto size = static_cast<double>(values.size());
  const bool right = std::abs(std::sqrt(error / size) - std::sqrt(rounding / size)) < 1e-3;
  std::cout << output << ": " << 100 * kept / size << "% of the coefficients kept, RMS error "
            << std::sqrt(error / size) << " of 255: " << (right ? "correct\n" : "WRONG\n");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
