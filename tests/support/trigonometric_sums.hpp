// The sums behind every reference value, in long double. They share nothing with the library.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace qw::test {

using Complex = std::complex<long double>;
using Line = std::vector<Complex>;

/// The product, without the standard operator's slow care for infinities.
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// exp(-2 pi i m / period) for m >= 0: the product of two tabulated roots, with m reduced as an integer.
class Roots {
 public:
  explicit Roots(std::int64_t period);
  Complex operator()(std::int64_t m) const;

 private:
  std::int64_t period_;
  int fine_bits_ = 0;
  Line fine_;
  Line coarse_;
};

/// Term j enters result k at the angle 2 pi (j + input_halves / 2) (k + output_halves / 2) / period.
struct Angles {
  std::int64_t period = 1;
  int input_halves = 0;
  int output_halves = 0;
};

enum class Summation : std::uint8_t {
  automatic,  // direct, unless a line has more than 256 terms and is not nearly all zeros
  direct,     // term by term
  fast,       // a textbook radix-2 FFT, or a convolution with a chirp; the tests hold it to the direct sums
};

/// Sums over lines of `length` terms, each giving `length` results.
class TrigonometricSums {
 public:
  TrigonometricSums(std::int64_t length, Angles angles, Summation summation);

  Line cosine(const Line& x);       // sum of x_j cos(angle)
  Line sine(const Line& x);         // sum of x_j sin(angle)
  Line exponential(const Line& x);  // sum of x_j exp(-i angle)

 private:
  using Reals = std::vector<long double>;

  [[nodiscard]] bool is_short() const;
  Line real_weighted(const Line& x, bool sine);
  Reals short_sums(const Reals& x, bool sine);
  Line long_sums(const Line& x);
  [[nodiscard]] Line term_by_term(const Line& x) const;
  Line by_fft(const Line& x);

  std::int64_t length_;
  Angles angles_;
  Summation summation_;
  Roots roots_;  // of order 4 * period, so that half steps are whole
  // Tables, each made when it is first needed.
  Reals cosines_;
  Reals sines_;
  Line fft_roots_;
  Line chirp_spectrum_;
};

}  // namespace qw::test
