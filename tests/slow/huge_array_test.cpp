// One real transform of more than 2^31 elements, in place. It needs 9 GB.
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <complex>
#include <vector>

#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

constexpr std::int64_t side = 1300;
constexpr std::int64_t pitch = side + 2;

using Factor = std::vector<double>;

/// The relative L2 distance between the array and expected(i, j, row), which fills in one row of `width`
/// reals.
template <class Expected>
double distance(const float* data, std::int64_t width, const Expected& expected) {
  double squared_error = 0;
  double squared_norm = 0;
  Factor row(width);
  for (std::int64_t line = 0; line < side * side; ++line) {
    expected(line / side, line % side, row);
    for (std::int64_t k = 0; k < width; ++k) {
      const double difference = data[line * pitch + k] - row[k];
      squared_error += difference * difference;
      squared_norm += row[k] * row[k];
    }
  }
  return std::sqrt(squared_error / squared_norm);
}

/// Random multiples of 1/128, so that a product of three is exact in a float.
Factor random_factor(std::uint64_t seed) {
  Factor factor = random_values(side, Precision::f32, seed);
  for (double& value : factor) value = std::round(value * 128) / 128;
  return factor;
}

std::vector<std::complex<double>> spectrum_of(const Factor& factor) {
  const Line bins =
      TrigonometricSums(side, {side}, Summation::direct).exponential({factor.begin(), factor.end()});
  return {bins.begin(), bins.end()};
}

// The signal is a product of three random factors, so every bin is known as a product of three 1-D sums.
TEST(HugeArray, RealCubeOf1300InPlace) {
  const std::size_t bytes = side * side * pitch * sizeof(float);
  if (static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) < bytes + bytes / 4) {
    GTEST_SKIP() << "this machine cannot hold " << bytes << " bytes";
  }
  const std::array factors{random_factor(1), random_factor(2), random_factor(3)};
  const std::array spectra{spectrum_of(factors[0]), spectrum_of(factors[1]), spectrum_of(factors[2])};
  const auto signal = [&](std::int64_t i, std::int64_t j, Factor& row) {
    for (std::int64_t k = 0; k < side; ++k) row[k] = factors[0][i] * factors[1][j] * factors[2][k];
  };
  const auto spectrum = [&](std::int64_t i, std::int64_t j, Factor& row) {
    const std::complex<double> outer = spectra[0][i] * spectra[1][j];
    for (std::int64_t k = 0; k <= side / 2; ++k) {
      const std::complex<double> bin = outer * spectra[2][k];
      row[2 * k] = bin.real();
      row[2 * k + 1] = bin.imag();
    }
  };

  const GuardedMemory memory(Space::host, bytes);
  auto* const data = reinterpret_cast<float*>(memory.data());
  Factor row(pitch);
  for (std::int64_t line = 0; line < side * side; ++line) {
    signal(line / side, line % side, row);
    std::copy(row.begin(), row.end(), data + line * pitch);
  }

  Case c = in_place(Family{Domain::half}.along({side, side, side}, {0, 1, 2}));
  const double bound = error_bound(c.problem, c.precision);
  AnyPlan(TestBackend{}, c).run(data, data);
  EXPECT_LE(distance(data, pitch, spectrum), bound);

  // The inverse starts from the forward's error. Its scale, 1 / 1300^3, does not fit 32 bits.
  c.direction = Direction::inverse;
  AnyPlan(TestBackend{}, c).run(data, data);
  EXPECT_LE(distance(data, side, signal), 2 * bound);
}

}  // namespace
}  // namespace qw::test
