// Within a pass the CPU chooses its method by the length, by how many lines there are to fill the lanes, and
// by their strides. These problems are large enough to meet each method, at each width of vector.
#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "host/cpu/program.hpp"
#include "host/dispatch/table_bytes.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Up to `longest`, evenly in its logarithm: a power of two, a product of small primes, or any number.
std::int64_t medium_length(std::mt19937_64& random, std::int64_t longest) {
  auto length = static_cast<std::int64_t>(
      2 * std::pow(static_cast<double>(longest) / 2, static_cast<double>(random() % 1024) / 1024));
  const std::uint64_t sort = random() % 5;
  while (sort < 4 && !(sort < 2 ? (length & (length - 1)) == 0 : is_smooth(length))) --length;
  return length;
}

class CpuMethods : public BackendTest {};

TEST_P(CpuMethods, MediumProblems) {
  constexpr std::int64_t most_points = 1 << 16;
  constexpr std::array<std::int64_t, 8> counts{1, 1, 1, 2, 5, 16, 19, 40};
  std::mt19937_64 random(seed());
  for (std::int64_t i = 0; i < 200 * effort(); ++i) {
    const Family& family = families()[random() % families().size()];
    Shape shape{counts.at(random() % counts.size())};
    const std::int64_t inner = random() % 3 == 0 ? counts.at(random() % counts.size()) : 1;
    std::vector<int> axes;
    for (int axis = 1; axis <= 3 && (axis == 1 || random() % 3 == 0); ++axis) {
      const std::int64_t room = most_points / inner / element_count(shape);
      if (room < 4) break;
      shape.push_back(family.length_for(medium_length(random, room)));
      axes.push_back(axis);
    }
    if (inner > 1) shape.push_back(inner);
    Case c = variants(family.along(shape, axes))[random() % 4];
    c.input_offset = static_cast<std::int64_t>(random() % 2);
    ASSERT_TRUE(is_right(backend(), random() % 3 == 0 ? in_place(c) : c));
  }
}

// Alone, in a batch and on a strided axis, with one such factor and with two.
TEST_P(CpuMethods, PrimeFactorsWithAStageOfTheirOwn) {
  std::size_t turn = 0;
  for (const std::int64_t counted : {552, 17 * 17, 61 * 9, 2 * 23 * 29, 127 * 12}) {
    for (const Family& family : families()) {
      const std::int64_t n = family.length_for(counted);
      const std::array shapes{Shape{1, n, 1}, Shape{17, n, 1}, Shape{1, n, 19}};
      const Case c = variants(family.along(shapes.at(turn % shapes.size()), {1}))[turn % 4];
      ASSERT_TRUE(is_right(backend(), ++turn % 5 == 0 ? in_place(c) : c));
    }
  }
}

TEST_P(CpuMethods, OnlyLargerPrimesAreConvolutions) {
  const auto is_convolution = [](std::int64_t n) {
    return Plan<std::complex<float>>({{n}, {{0}}}, {.backend = Backend::cpu}).describe().find("Bluestein") !=
           std::string::npos;
  };
  EXPECT_FALSE(is_convolution(552));
  EXPECT_FALSE(is_convolution(127 << 12));
  EXPECT_TRUE(is_convolution(131 * 4));
  EXPECT_TRUE(
      is_right(backend(), parse_case("f32 complex shape=188416 axes=0")));  // 23 * 8192, in two passes
}

// Their tables have two levels, their stages run depth first, and the last of them waits for all the blocks.
TEST_P(CpuMethods, TheLongestLinesOfOnePass) {
  for (const char* text : {"f32 complex shape=120000 axes=0", "f64 half inverse shape=2,192000 axes=1",
                           "f64 complex inverse shape=59049 axes=0 in_place",
                           "f64 half inverse shape=50625 axes=0", "f32 real shape=49153 axes=0:dct1"}) {
    EXPECT_TRUE(is_right(backend(), parse_case(text)));
  }
}

// Each count leaves other columns over, and each length has other stages.
TEST_P(CpuMethods, AnyNumberOfNeighbouringLines) {
  for (const std::int64_t n : {7, 24, 96}) {
    for (std::int64_t columns = 1; columns < 150; columns += 1 + columns / 16 * 3) {
      const Case c =
          variants(Family{}.along({2, n, columns}, {1}))[static_cast<std::size_t>(n + columns) % 4];
      ASSERT_TRUE(is_right(backend(), in_place(c)));
    }
  }
}

TEST_P(CpuMethods, TheRealInverseNeverReadsTheImaginaryPartsThatCannotBe) {
  for (std::int64_t n = 2; n < 400; n += 1 + n / 64 * 6) {
    for (const std::int64_t lines : {1, 17}) {
      const Case c = variants(Family{Domain::half}.along({lines, n}, {1}))[n % 3 == 0 ? 1 : 3];
      ASSERT_EQ(c.direction, Direction::inverse);
      ASSERT_TRUE(holds(backend(), c, [&](const Runner& runner) {
        Values input = runner.random_input();
        const Values expected = runner.run(input);
        const auto reals = static_cast<std::size_t>(2 * (n / 2 + 1));
        for (std::size_t line = 0; line < input.size(); line += reals)
          input[line + 1] = input[line + (n % 2 == 0 ? reals - 1 : 1)] = NAN;
        return same_bits(runner.run(input), expected);
      }));
    }
  }
}

TEST_P(CpuMethods, AConstantHasOneBinIfItsLengthIsAPowerOfTwo) {
  for (const Domain domain : {Domain::complex, Domain::half}) {
    for (std::int64_t n = 2; n <= 1024; n *= 2) {
      ASSERT_TRUE(holds(backend(), Family{domain}.along({n}, {0}), [](const Runner& runner) {
        const Values bins = runner.run(Values(runner.random_input().size(), 0.1F));
        return testing::AssertionResult(std::count(bins.begin() + 2, bins.end(), 0) == std::ssize(bins) - 2);
      }));
    }
  }
}

// Those of a prime stage, and the matrix of a short line, grow with the square of their length.
TEST_P(CpuMethods, TablesAreWithinTheirEstimate) {
  const auto heap_bytes = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  if (heap_bytes() == 0) GTEST_SKIP() << "this allocator does not say how much it holds";
  for (const char* text : {"f64 complex shape=127,79 axes=0", "f32 complex shape=97,79 axes=0",
                           "f64 complex shape=64,103 axes=1", "f32 real shape=86 axes=0:dct2",
                           "f64 real shape=47 axes=0:dct4", "f64 real shape=4097 axes=0:dct1"}) {
    const detail::Schedule schedule = schedule_for(parse_case(text), detail::cpu::limits());
    const std::size_t before = heap_bytes();
    const detail::cpu::Program program(schedule, 1);
    EXPECT_LE(heap_bytes(), before + detail::cpu_table_bytes({schedule})) << text;
  }
}

QW_RUN_ON(CpuMethods, cpu_targets());

}  // namespace
}  // namespace qw::test
