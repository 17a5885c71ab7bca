// Lines that are longer than a tile, at small sizes: the planner is told that tiles are tiny.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <variant>

#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

using detail::Schedule;

/// With this many terms in a tile, no pass is longer than 16 points.
constexpr std::int64_t tiny_tile = 32;

template <class Work>
bool has_pass(const Schedule& schedule) {
  return std::ranges::any_of(schedule.pass_loops.back().passes, [](const detail::PlacedPass& placed) {
    return std::holds_alternative<Work>(placed.pass.work);
  });
}

/// The length at which a family needs a complex DFT of `points`, by its method for even lengths.
std::int64_t even_length(const Family& family, std::int64_t points) {
  const bool whole =
      family.domain == Domain::complex || family.kind == Kind::dct1 || family.kind == Kind::dst1;
  return family.length_for(whole ? points : 2 * points);
}

class MultiPass : public BackendTest {
 protected:
  using Expectation = std::function<bool(const Schedule&)>;

  static Expectation passes(int count) {
    return [count](const Schedule& schedule) { return detail::pass_count(schedule) == count; };
  }

  /// Each variant is right, and gets the plan that the test is meant to reach.
  static void check(const Case& general, const Expectation& expected, std::int64_t tile = tiny_tile) {
    for (const Case& variant : variants(general)) {
      const Case c = with_small_tiles(variant, tile);
      const Schedule schedule = schedule_for(c, *c.limits);
      ASSERT_TRUE(expected(schedule)) << "another plan was meant for " << to_string(c) << "\n"
                                      << detail::describe(schedule);
      ASSERT_TRUE(is_right(backend(), c));
    }
  }

  static void check_lines(const Family& family, std::int64_t n, const Expectation& expected) {
    Case c = family.along({2, n}, {1});
    c.problem.norm = Norm::ortho;
    check(c, expected);
    c.own_workspace = true;
    check(in_place(c), expected);
  }

  static void check_even(const Shape& points, int count) {
    for (const Family& family : families()) {
      for (const std::int64_t m : points) {
        ASSERT_NO_FATAL_FAILURE(check_lines(family, even_length(family, m), passes(count)));
      }
    }
  }
};

TEST_P(MultiPass, TwoPasses) { check_even({64, 256, 60, 11 * 13, 7 * 14}, 2); }

TEST_P(MultiPass, ThreePasses) { check_even({512, 360, 7 * 7 * 9}, 3); }

TEST_P(MultiPass, FourPasses) { check_even({7 * 7 * 7 * 3}, 4); }

TEST_P(MultiPass, OddLengths) {
  for (const Family& family : families()) {
    if (family.kind == Kind::packed) continue;
    ASSERT_NO_FATAL_FAILURE(check_lines(family, family.length_for(9 * 5), passes(2)));
    ASSERT_NO_FATAL_FAILURE(check_lines(family, family.length_for(5 * 7 * 11), passes(3)));
  }
}

TEST_P(MultiPass, WideTiles) {
  for (const Family& family : families()) {
    for (const std::int64_t points : {2048, 1800}) {
      ASSERT_NO_FATAL_FAILURE(check(family.along({even_length(family, points)}, {0}), passes(2), 1024));
    }
  }
}

TEST_P(MultiPass, StridedAxes) {
  const Arrangement awkward{.padding = {0, 1, 2}, .reversed = {false, true, false}};
  for (const Family& family : families()) {
    for (const std::int64_t n : {even_length(family, 64), family.length_for(45)}) {
      const Case c = family.along({2, n, 5}, {1});
      ASSERT_NO_FATAL_FAILURE(check(c, passes(2)));
      ASSERT_NO_FATAL_FAILURE(check(arranged(c, awkward, {.step = 2}), passes(2)));
      ASSERT_NO_FATAL_FAILURE(check(in_place(c, awkward), passes(2)));
    }
  }
}

TEST_P(MultiPass, SineAndCosineKindsOnComplexData) {
  for (const Kind kind : sine_and_cosine_kinds()) {
    const Family family{Domain::complex, kind};
    ASSERT_NO_FATAL_FAILURE(check_lines(family, family.length_for(96), passes(2)));
  }
}

TEST_P(MultiPass, TwoLongAxes) {
  for (const Family& family : families()) {
    const Case c = family.along({even_length(family, 20), even_length(family, 36)}, {0, 1});
    ASSERT_NO_FATAL_FAILURE(check(c, passes(4)));
  }
}

TEST_P(MultiPass, LongBluestein) {
  for (const Family& family : families()) {
    for (const std::int64_t n :
         {family.length_for(37), even_length(family, 17 * 2), family.length_for(151)}) {
      ASSERT_NO_FATAL_FAILURE(check_lines(family, n, has_pass<detail::PointwisePass>));
    }
    ASSERT_NO_FATAL_FAILURE(
        check(family.along({family.length_for(41), 3}, {0}), has_pass<detail::PointwisePass>));
  }
}

TEST_P(MultiPass, APrimeStageThatOutgrowsTheTileIsStillAPass) {
  if (!on_cpu()) GTEST_SKIP() << "only the CPU has stages for primes over 13";
  for (const Family& family : families()) {
    for (const auto& [points, count] : {std::pair(37, 1), std::pair(4 * 37, 2), std::pair(17 * 19, 2)}) {
      Case c = with_small_tiles(family.along({2, even_length(family, points)}, {1}), tiny_tile);
      c.limits->largest_prime = limits_of(backend()).largest_prime;
      ASSERT_EQ(detail::pass_count(schedule_for(c, *c.limits)), count) << to_string(c);
      ASSERT_TRUE(is_right(backend(), c));
    }
  }
}

TEST_P(MultiPass, BitReversalInPlaceOfAWorkspace) {
  const auto reverses = [](const Schedule& schedule) {
    return has_pass<detail::BitReversalPass>(schedule) && schedule.workspace_bytes == 0;
  };
  const auto check_in_place = [&](const Shape& shape, const std::vector<int>& axes,
                                  const Arrangement& arrangement, std::int64_t tile) {
    Case c = in_place(Family{}.along(shape, axes), arrangement);
    c.workspace_limit = 0;
    c.input_offset = arrangement.step - 1;
    check(c, reverses, tile);
  };
  for (std::int64_t n = 64; n <= 16384; n *= 2) {
    ASSERT_NO_FATAL_FAILURE(check_in_place({n < 4096 ? 3 : 1, n}, {1}, {}, tiny_tile));
  }
  check_in_place({8192}, {0}, {}, 1024);
  check_in_place({2, 128, 5}, {1}, {.padding = {0, 1, 1}}, tiny_tile);
  check_in_place({2, 2048}, {1}, {.reversed = {false, true}, .step = 2}, tiny_tile);
  check_in_place({64, 64}, {0, 1}, {}, tiny_tile);
}

TEST_P(MultiPass, ABatchInGroupsThatFitTheWorkspace) {
  const auto repeats = [](const Schedule& schedule) {
    return detail::repeat_count(schedule.pass_loops.front()) > 1;
  };
  for (const Family& family : families()) {
    for (const std::int64_t n : {even_length(family, 48), family.length_for(37)}) {
      // Groups of two lines cut the inner batch axis and leave a remainder. Groups of ten cut the outer one.
      for (const std::size_t lines : {2, 10}) {
        if (n < 40 && lines > 2) continue;
        for (const Case& variant : variants(in_place(family.along({5, 5, n}, {2}), {.padding = {0, 1, 0}}))) {
          Case c = with_small_tiles(variant, tiny_tile);
          c.workspace_limit = schedule_for(c, *c.limits).workspace_bytes / 25 * lines;
          c.own_workspace = true;
          ASSERT_TRUE(repeats(schedule_for(c, *c.limits))) << to_string(c);
          ASSERT_TRUE(is_right(backend(), c));
        }
      }
    }
  }
}

TEST_P(MultiPass, ABatchInGroupsThatFitACache) {
  for (const Family& family : families()) {
    for (const Case& variant : variants(family.along({7, even_length(family, 48)}, {1}))) {
      Case c = with_small_tiles(variant, tiny_tile);
      c.limits->group_bytes = 3 * 48 * 2 * real_bytes(c.precision);
      ASSERT_EQ(detail::repeat_count(schedule_for(c, *c.limits).pass_loops.front()), 2) << to_string(c);
      ASSERT_TRUE(is_right(backend(), c));
    }
  }
}

QW_RUN_ON(MultiPass, every_target());

}  // namespace
}  // namespace qw::test
