// How error is measured, and how much is allowed. docs/accuracy.md states the bounds.
#pragma once

#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>

#include "tests/support/reference.hpp"

namespace qw::test {

enum class Precision : std::uint8_t { f32, f64 };

template <class T>
constexpr Precision precision_of = sizeof(T) == sizeof(float) ? Precision::f32 : Precision::f64;

constexpr std::size_t real_bytes(Precision precision) { return precision == Precision::f32 ? 4 : 8; }

constexpr double epsilon(Precision precision) { return precision == Precision::f32 ? 0x1p-23 : 0x1p-52; }

/// Whether n has no prime factor over 13.
bool is_smooth(std::int64_t n);

/// The length whose factors matter: n - 1 for dct1, n + 1 for dst1, otherwise n.
std::int64_t counted_length(Kind kind, std::int64_t n);

/// The largest relative L2 error allowed on uniform random input.
double error_bound(const Problem& problem, Precision precision);

/// The bounds are on averages. An error measured on fewer reals than this says too little.
constexpr std::size_t fewest_measured_values = 96;

/// Uniform in [-1, 1), exact in the given precision, and the same on every platform.
Values random_values(std::size_t count, Precision precision, std::uint64_t seed);

long double l2_norm(const Values& values);

/// The relative L2 error of one result, or of several taken together.
class ErrorMeter {
 public:
  ErrorMeter& add(const Values& result, const ExactValues& expected);

  /// NaN if any result was.
  [[nodiscard]] double error() const;
  [[nodiscard]] std::size_t count() const { return count_; }

  /// Fails on a NaN too, and shows the worst value.
  [[nodiscard]] testing::AssertionResult within(double bound) const;

 private:
  struct Worst {
    long double squared_error = 0;
    std::size_t index = 0;
    double result = 0;
    long double expected = 0;
  };

  long double squared_error_ = 0;
  long double squared_norm_ = 0;
  std::size_t count_ = 0;
  Worst worst_;
};

/// Equal in every bit, so that a NaN equals itself and 0 differs from -0.
testing::AssertionResult same_bits(const Values& first, const Values& second);

}  // namespace qw::test
