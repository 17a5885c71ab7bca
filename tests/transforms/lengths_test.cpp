// One axis, at the back ends' own limits.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>

#include "tests/support/identities.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

const Arrangement column_major{.order = {1, 0}};

/// One more than the floats in this machine's widest vector. It is found before any test selects a target.
const std::int64_t cpu_lines = (hwy::SupportedTargets() & HWY_AVX3) != 0 ? 17 : 9;

class EveryLength : public BackendTest {
 protected:
  static void check(const Family& family) {
    for (std::int64_t n = 1; n <= 256; ++n) {
      if (!family.allows(n)) continue;
      // The simulator's time goes with the number of points.
      const std::int64_t lines = std::max<std::int64_t>(on_cpu() ? cpu_lines : 3, 128 / n);
      const std::vector<Case> cases = variants(family.along({lines, n}, {1}));
      ASSERT_TRUE(are_right(backend(), cases));
      ASSERT_TRUE(is_right(backend(), arranged(cases[n / 2 % cases.size()], column_major, column_major)));
      if (on_cpu()) {
        ASSERT_TRUE(are_right(backend(), variants(family.along({n}, {0}))));
      }
    }
  }
};

TEST_P(EveryLength, Complex) { check({Domain::complex, Kind::dft}); }
TEST_P(EveryLength, Real) { check({Domain::half, Kind::dft}); }
TEST_P(EveryLength, Halfcomplex) { check({Domain::real, Kind::halfcomplex}); }
TEST_P(EveryLength, Hartley) { check({Domain::real, Kind::hartley}); }
TEST_P(EveryLength, Packed) { check({Domain::real, Kind::packed}); }
TEST_P(EveryLength, Dct1) { check({Domain::real, Kind::dct1}); }
TEST_P(EveryLength, Dct2) { check({Domain::real, Kind::dct2}); }
TEST_P(EveryLength, Dct3) { check({Domain::real, Kind::dct3}); }
TEST_P(EveryLength, Dct4) { check({Domain::real, Kind::dct4}); }
TEST_P(EveryLength, Dst1) { check({Domain::real, Kind::dst1}); }
TEST_P(EveryLength, Dst2) { check({Domain::real, Kind::dst2}); }
TEST_P(EveryLength, Dst3) { check({Domain::real, Kind::dst3}); }
TEST_P(EveryLength, Dst4) { check({Domain::real, Kind::dst4}); }

QW_RUN_ON(EveryLength, every_target());

class LongerLengths : public BackendTest {
 protected:
  static void check(const Shape& counted_lengths) {
    for (const std::int64_t counted : counted_lengths) {
      for (const Family& family : families()) {
        const std::int64_t n = family.length_for(counted);
        const std::int64_t lines = n > 2500 ? 1 : on_cpu() && n < 1100 ? cpu_lines : 2;
        ASSERT_TRUE(are_right(backend(), variants(family.along({lines, n}, {1}))));
      }
    }
  }
};

TEST_P(LongerLengths, PowersOfTwo) { check({256, 512, 1024, 2048, 4096, 8192, 16384}); }
TEST_P(LongerLengths, LargePowersOfTwo) { check({32768, 65536}); }
TEST_P(LongerLengths, PowersOfOddPrimes) { check({1331, 2187, 2197, 2401, 3125}); }
TEST_P(LongerLengths, MixedRadices) { check({360, 1000, 1920, 2 * 7 * 11 * 13, 3 * 5 * 7 * 11 * 13}); }
TEST_P(LongerLengths, LargePrimeFactors) { check({257, 17 * 19, 1009, 2 * 1019, 4099}); }

QW_RUN_ON(LongerLengths, every_target());

class LargeSizes : public BackendTest {
 protected:
  /// Precision, direction and placement take turns. The slow suite has the larger sizes.
  static void check(std::int64_t counted) {
    std::size_t turn = counted;
    for (const Family& family : families()) {
      const Case c = variants(family.along({family.length_for(counted)}, {0}))[++turn % 4];
      EXPECT_TRUE(satisfies_identities(backend(), turn % 3 == 0 ? in_place(c) : c));
    }
  }
};

TEST_P(LargeSizes, PowerOfTwo) { check(on_cpu() ? 1 << 18 : 1 << 17); }
TEST_P(LargeSizes, Odd) { check(on_cpu() ? 3 * 5 * 7 * 11 * 13 * 15 : 3 * 5 * 7 * 11 * 13 * 3); }
TEST_P(LargeSizes, Prime) { check(on_cpu() ? 131071 : 16411); }

QW_RUN_ON(LargeSizes, both_backends());

}  // namespace
}  // namespace qw::test
