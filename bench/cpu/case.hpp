// The transforms that the CPU benchmark times.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::bench {

/// An unscaled transform of the middle axes of a row-major array of shape (batch, lengths..., inner).
struct Case {
  Kind kind = Kind::dft;
  bool real = false;  // of a dft: real to half spectrum
  bool f64 = false;
  std::vector<std::int64_t> lengths;
  std::int64_t batch = 1;
  std::int64_t inner = 1;
  bool inverse = false;
  bool in_place = false;
  bool unaligned = false;  // the arrays start one element past an aligned address
  bool solve = false;      // a Poisson solve: with walls for dct2, and periodic for a real dft
  std::string family{};    // of a drawn case

  /// "dct2 f32 256x256 *16 /8 inverse in-place unaligned"
  [[nodiscard]] std::string name() const;

  [[nodiscard]] bool is_fourier() const { return kind == Kind::dft; }
  [[nodiscard]] std::size_t real_bytes() const { return f64 ? 8 : 4; }
  [[nodiscard]] std::int64_t points() const;

  /// With its strides. In place, the rows of a real signal are padded.
  [[nodiscard]] Problem problem() const;
  [[nodiscard]] std::size_t input_bytes() const { return bytes(inverse && !solve); }
  [[nodiscard]] std::size_t output_bytes() const { return bytes(!inverse && !solve); }

 private:
  [[nodiscard]] std::size_t bytes(bool spectrum) const;
};

/// The reverse of Case::name(). It throws std::invalid_argument.
Case parse_case(const std::string& text);

/// The cases of a suite, or none if there is no such suite.
std::vector<Case> suite(const std::string& name);

/// The cases of one family, or of all for the name "drawn". There are none for any other name.
std::vector<Case> drawn_cases(const std::string& name, std::uint64_t seed);

}  // namespace qw::bench
