#include "tests/support/trigonometric_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

namespace qw::test {
namespace {

static_assert(std::numeric_limits<long double>::digits >= 64,
              "the reference must be more precise than double");

constexpr std::int64_t longest_short_line = 256;
constexpr std::int64_t most_terms_of_a_sparse_line = 4;

Complex root(std::int64_t m, std::int64_t period) {
  const long double angle = 2 * std::numbers::pi_v<long double> * m / period;
  return {std::cos(angle), -std::sin(angle)};
}

/// The factors of a radix-2 FFT: exp(-2 pi i j / n) is at n / 2 + j, for each power of two n up to `size`.
Line fft_roots(std::int64_t size) {
  const Roots roots(size);
  Line table(size);
  for (std::int64_t j = 0; j < size / 2; ++j) table[size / 2 + j] = roots(j);
  for (std::int64_t j = size / 2 - 1; j > 0; --j) table[j] = table[2 * j];
  return table;
}

void butterflies(Complex* x, std::int64_t n, const Line& roots) {
  const std::int64_t half = n / 2;
  if (half > 1) {
    butterflies(x, half, roots);
    butterflies(x + half, half, roots);
  }
  for (std::int64_t j = 0; j < half; ++j) {
    const Complex odd = times(x[half + j], roots[half + j]);
    x[half + j] = x[j] - odd;
    x[j] += odd;
  }
}

void fft(Line& x, const Line& roots) {
  const std::int64_t n = std::ssize(x);
  for (std::int64_t j = 1, reversed = 0; j < n; ++j) {
    std::int64_t bit = n / 2;
    for (; (reversed & bit) != 0; bit /= 2) reversed ^= bit;
    reversed |= bit;
    if (j < reversed) std::swap(x[j], x[reversed]);
  }
  butterflies(x.data(), n, roots);
}

}  // namespace

Roots::Roots(std::int64_t period) : period_(period) {
  while ((std::int64_t{1} << (2 * fine_bits_)) < period) ++fine_bits_;
  const std::int64_t step = std::int64_t{1} << fine_bits_;
  for (std::int64_t m = 0; m < step; ++m) fine_.push_back(root(m, period));
  for (std::int64_t m = 0; m < period; m += step) coarse_.push_back(root(m, period));
}

Complex Roots::operator()(std::int64_t m) const {
  m %= period_;
  return times(coarse_[m >> fine_bits_], fine_[m & (std::ssize(fine_) - 1)]);
}

TrigonometricSums::TrigonometricSums(std::int64_t length, Angles angles, Summation summation)
    : length_(length), angles_(angles), summation_(summation), roots_(4 * angles.period) {}

Line TrigonometricSums::cosine(const Line& x) { return real_weighted(x, false); }

Line TrigonometricSums::sine(const Line& x) { return real_weighted(x, true); }

Line TrigonometricSums::exponential(const Line& x) {
  if (!is_short()) return long_sums(x);
  Line y = cosine(x);
  const Line sines = sine(x);
  for (std::int64_t k = 0; k < length_; ++k) y[k] += Complex(sines[k].imag(), -sines[k].real());
  return y;
}

bool TrigonometricSums::is_short() const {
  return summation_ != Summation::fast && length_ <= longest_short_line;
}

Line TrigonometricSums::real_weighted(const Line& x, bool sine) {
  Line y(length_);
  for (const bool imaginary : {false, true}) {
    const auto part_of = [&](const Complex& z) { return imaginary ? z.imag() : z.real(); };
    if (std::ranges::all_of(x, [&](const Complex& z) { return part_of(z) == 0; })) continue;
    Reals part(length_);
    std::ranges::transform(x, part.begin(), part_of);
    if (is_short()) {
      part = short_sums(part, sine);
    } else {
      const Line sums = long_sums(Line(part.begin(), part.end()));
      std::ranges::transform(sums, part.begin(),
                             [&](const Complex& z) { return sine ? -z.imag() : z.real(); });
    }
    for (std::int64_t k = 0; k < length_; ++k) y[k] += imaginary ? Complex(0, part[k]) : Complex(part[k], 0);
  }
  return y;
}

TrigonometricSums::Reals TrigonometricSums::short_sums(const Reals& x, bool sine) {
  const std::int64_t order = 4 * angles_.period;
  for (std::int64_t m = std::ssize(cosines_); m < order; ++m) {
    const Complex value = roots_(m);
    cosines_.push_back(value.real());
    sines_.push_back(-value.imag());
  }
  const Reals& table = sine ? sines_ : cosines_;
  struct Sum {
    std::int64_t angle;
    std::int64_t step;
    long double value = 0;
  };
  const auto start = [&](std::int64_t k) {
    const std::int64_t frequency = 2 * k + angles_.output_halves;
    return Sum{angles_.input_halves * frequency % order, 2 * frequency % order};
  };
  const auto add = [&](Sum& sum, long double term) {
    sum.value += term * table[sum.angle];
    sum.angle += sum.step;
    if (sum.angle >= order) sum.angle -= order;
  };
  // Loading a long double costs more than the arithmetic, so four sums share each term.
  Reals y(length_ + 3);
  for (std::int64_t k = 0; k < length_; k += 4) {
    auto [a, b, c, d] = std::array{start(k), start(k + 1), start(k + 2), start(k + 3)};
    for (const long double term : x) {
      add(a, term);
      add(b, term);
      add(c, term);
      add(d, term);
    }
    std::ranges::copy(std::array{a.value, b.value, c.value, d.value}, y.begin() + k);
  }
  y.resize(length_);
  return y;
}

Line TrigonometricSums::long_sums(const Line& x) {
  const bool sparse = length_ - std::ranges::count(x, Complex{}) <= most_terms_of_a_sparse_line;
  const bool direct = summation_ == Summation::direct || (summation_ == Summation::automatic && sparse);
  return direct ? term_by_term(x) : by_fft(x);
}

Line TrigonometricSums::term_by_term(const Line& x) const {
  Line y(length_);
  for (std::int64_t j = 0; j < length_; ++j) {
    if (x[j] == Complex{}) continue;
    for (std::int64_t k = 0; k < length_; ++k) {
      y[k] += times(x[j], roots_((2 * j + angles_.input_halves) * (2 * k + angles_.output_halves)));
    }
  }
  return y;
}

// With a and b for the halves, (2j + a)(2k + b) = 2jb + 4jk + a(2k + b), and 4jk = 2j^2 + 2k^2 - 2(k - j)^2.
Line TrigonometricSums::by_fft(const Line& x) {
  const bool by_chirp = !std::has_single_bit(static_cast<std::uint64_t>(angles_.period));
  const auto size =
      static_cast<std::int64_t>(std::bit_ceil<std::uint64_t>(by_chirp ? 2 * length_ - 1 : angles_.period));
  const auto chirp_angle = [&](std::int64_t j) { return by_chirp ? 2 * j * j : 0; };
  if (fft_roots_.empty()) fft_roots_ = fft_roots(size);
  if (by_chirp && chirp_spectrum_.empty()) {
    chirp_spectrum_.resize(size);
    for (std::int64_t j = 0; j < length_; ++j) {
      chirp_spectrum_[j] = chirp_spectrum_[(size - j) % size] = std::conj(roots_(chirp_angle(j)));
    }
    fft(chirp_spectrum_, fft_roots_);
  }

  Line y(size);
  for (std::int64_t j = 0; j < length_; ++j) {
    y[j] = times(x[j], roots_(2 * j * angles_.output_halves + chirp_angle(j)));
  }
  fft(y, fft_roots_);
  if (by_chirp) {
    for (std::int64_t j = 0; j < size; ++j) y[j] = std::conj(times(y[j], chirp_spectrum_[j]));
    fft(y, fft_roots_);
    for (std::int64_t k = 0; k < length_; ++k) y[k] = std::conj(y[k]) / static_cast<long double>(size);
  }
  y.resize(length_);
  for (std::int64_t k = 0; k < length_; ++k) {
    y[k] = times(y[k], roots_(angles_.input_halves * (2 * k + angles_.output_halves) + chirp_angle(k)));
  }
  return y;
}

}  // namespace qw::test
