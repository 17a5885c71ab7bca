// The planner only estimates what a tile's tables take, so the largest tiles that it allows are built here.
#include <gtest/gtest.h>

#include <limits>

#include "cuda/launch/program.hpp"
#include "host/api/checked_problem.hpp"
#include "host/math/factors.hpp"
#include "host/operators/round_trip.hpp"
#include "host/plan/planner.hpp"
#include "tests/counts/cards.hpp"

namespace qw::counts {
namespace {

/// Builds the programs of a transform and of a filter, if it takes one pass, and says whether it does.
bool builds_in_one_pass(const detail::PlanTypes& types, const Problem& problem,
                        const detail::gpu::DeviceLimits& card) {
  constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();
  const detail::CheckedProblem checked(types, problem);
  const detail::Limits limits = detail::gpu::limits(card);
  const detail::Schedule forward =
      make_schedule(checked.transform(false), detail::Placement::keep_input, limits, unlimited);
  if (pass_count(forward) > 1) return false;
  const detail::Schedule filter =
      make_schedule(round_trip(checked, checked.signal()), false, limits, unlimited);
  EXPECT_NO_THROW(detail::gpu::Program({forward, filter}, card))
      << checked.describe() << ", " << detail::name_of(problem.axes.back().kind) << ", "
      << card.shared_per_block << " bytes";
  return true;
}

/// Builds the largest `count` of the shapes that take one pass, from shape_for(longest) down.
template <class ShapeFor>
void check_largest(int count, std::int64_t longest, const ShapeFor& shape_for) {
  for (const auto& [architecture, card] : cards) {
    for (const bool f64 : {false, true}) {
      for (const Kind kind : {Kind::dft, Kind::dst2, Kind::dct4}) {
        int built = 0;
        for (std::int64_t n = longest; n > 1 && built < count; --n) {
          if (!detail::is_smooth(n)) continue;
          Problem problem{shape_for(n), {}, Norm::ortho};
          for (int axis = 1; axis < std::ssize(problem.shape); ++axis) problem.axes.push_back({axis, kind});
          built += builds_in_one_pass({f64, kind == Kind::dft, kind == Kind::dft}, problem, card) ? 1 : 0;
        }
        EXPECT_GT(built, 0);
      }
    }
  }
}

TEST(Tiles, TheLongestLinesFitWithTheirTablesSlowly) {
  check_largest(40, 52000, [](std::int64_t n) { return std::vector<std::int64_t>{1000, n}; });
}

TEST(Tiles, TheLargestPlanesAndCubesFitWithTheirTablesSlowly) {
  check_largest(6, 400, [](std::int64_t n) { return std::vector<std::int64_t>{1000, n, n}; });
  for (const std::int64_t width : {20, 32, 48, 80, 150, 294}) {
    check_largest(3, 600, [=](std::int64_t n) { return std::vector<std::int64_t>{1000, n, width}; });
    check_largest(3, 600, [=](std::int64_t n) { return std::vector<std::int64_t>{1000, width, n}; });
  }
  check_largest(6, 600, [](std::int64_t n) { return std::vector<std::int64_t>{1000, 17, n}; });
  check_largest(6, 40, [](std::int64_t n) { return std::vector<std::int64_t>{1000, n, n, n}; });
}

}  // namespace
}  // namespace qw::counts
