// How much workspace a plan may ask for, and what becomes of a limit on it.
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <string>

#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// The larger of the signal and the spectrum. A type I line counts with the length of its half period.
std::size_t data_bytes(Case c) {
  for (const Axis& axis : c.problem.axes) {
    if (axis.kind == Kind::dst1) ++c.problem.shape[position(c.problem, axis)];
  }
  return std::max(signal_layout(c).count(), spectrum_layout(c).count()) * real_bytes(c.precision);
}

/// For lengths with factors up to 13: the workspace allowed, in multiples of the data.
std::size_t allowed_multiple(const Family& family, std::int64_t n) {
  const bool type_1 = family.kind == Kind::dct1 || family.kind == Kind::dst1;
  return type_1 || (family.domain != Domain::complex && n % 2 != 0) ? 2 : 1;
}

class Workspace : public BackendTest {
 protected:
  static std::size_t size_for(const Case& c) { return AnyPlan(backend(), c).workspace_size(); }

  /// The figure that the refusal of the case gives, if it is refused.
  static std::optional<std::size_t> figure_in_refusal(const Case& c) {
    try {
      const AnyPlan plan(backend(), c);
      return std::nullopt;
    } catch (const InvalidArgument& error) {
      const std::string message = error.what();
      const std::string lead = "at least ";
      const std::size_t at = message.rfind(lead);
      if (at == std::string::npos) throw;
      return std::stoull(message.substr(at + lead.size()));
    }
  }
};

TEST_P(Workspace, NoneForOnePass) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {2, 45, 1009, 1024}) {
      for (Case c : variants(family.along({9, family.length_for(counted)}, {1}))) {
        EXPECT_EQ(size_for(c), 0U) << to_string(c);
        c.workspace_limit = 0;
        EXPECT_EQ(size_for(in_place(c)), 0U) << to_string(c);
      }
    }
  }
}

TEST_P(Workspace, NoneForOnePassAlongEachAxis) {
  for (const Family& family : families()) {
    const std::int64_t n = family.length_for(360);
    Case c = family.along({n, n, n}, {0, 1, 2});
    c.may_overwrite_input = family.domain == Domain::half;
    EXPECT_EQ(schedule_for(c, limits_of(backend())).workspace_bytes, 0U) << to_string(c);
    if (family.domain != Domain::half) {
      EXPECT_EQ(size_for(c), 0U) << to_string(c);
    }
  }
}

TEST_P(Workspace, AtMostTheDataForLongLines) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {1 << 18, 1000000, 3 * 5 * 7 * 11 * 13 * 27}) {
      const std::int64_t n = family.length_for(counted);
      for (const Case& general :
           {family.along({n}, {0}), in_place(family.along({3, n}, {1})), family.along({n, 2}, {0})}) {
        for (const Case& c : variants(general)) {
          if (c.direction == Direction::inverse) continue;  // a plan holds both
          ASSERT_LE(size_for(c), allowed_multiple(family, n) * data_bytes(c)) << to_string(c);
        }
      }
    }
  }
}

TEST_P(Workspace, AtMostTheDataForSeveralLongAxes) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {96, 75}) {
      const std::int64_t n = family.length_for(counted);
      const Case c = with_small_tiles(family.along({n, n, n}, {0, 1, 2}), 32);
      // One more keeps the input of the real inverse.
      const std::size_t multiple = allowed_multiple(family, n) + (family.domain == Domain::half ? 1 : 0);
      EXPECT_LE(size_for(c), multiple * data_bytes(c)) << to_string(c);
    }
  }
}

TEST_P(Workspace, ARefusalGivesTheSmallestLimitThatWorks) {
  std::vector<Case> cases{parse_case("half shape=12,20 axes=0,1"), parse_case("half shape=48,90 axes=0,1"),
                          parse_case("half shape=5,37,8 axes=0:dct2,1,2")};
  for (const Family& family : families()) {
    cases.push_back(in_place(family.along({3, family.length_for(96)}, {1})));
    cases.push_back(family.along({family.length_for(37), 3}, {0}));
  }
  for (const Case& general : cases) {
    for (const Case& variant : variants(general)) {
      Case c = with_small_tiles(variant, 32);
      c.own_workspace = true;
      c.workspace_limit = 0;
      const std::optional<std::size_t> figure = figure_in_refusal(c);
      ASSERT_TRUE(figure) << "no refusal of " << to_string(c);
      c.workspace_limit = *figure - 1;
      ASSERT_EQ(figure_in_refusal(c), figure) << to_string(c);
      c.workspace_limit = *figure;
      ASSERT_TRUE(is_right(backend(), c));
    }
  }
}

TEST_P(Workspace, NoneForAPowerOfTwoInPlaceAtTheMachinesLimits) {
  EXPECT_TRUE(is_right(backend(), parse_case("f64 complex shape=262144 axes=0 in_place workspace_limit=0")));
}

QW_RUN_ON(Workspace, both_backends());

}  // namespace
}  // namespace qw::test
