// The instruments themselves: a reference or a check that is wrong would prove nothing.
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

#include "tests/support/guarded_array.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

constexpr long double r2 = std::numbers::sqrt2_v<long double>;
constexpr long double r3 = std::numbers::sqrt3_v<long double>;

testing::AssertionResult close(const ExactValues& found, const ExactValues& expected, long double tolerance) {
  if (found.size() != expected.size()) return testing::AssertionFailure() << found.size() << " values";
  for (std::size_t j = 0; j < found.size(); ++j) {
    if (!(std::abs(found[j] - expected[j]) <= tolerance)) {
      return testing::AssertionFailure() << "value " << j << " is off by " << found[j] - expected[j];
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult gives(const char* text, const Values& input, const ExactValues& expected) {
  const Case c = parse_case(text);
  return close(reference(c.problem, c.domain, c.direction, input), expected, 2e-17L);
}

TEST(Reference, FourierKindsInClosedForm) {
  EXPECT_TRUE(gives("complex shape=4 axes=0", {0, 0, 1, 0, 0, 0, 0, 0}, {1, 0, 0, -1, -1, 0, 0, 1}));
  EXPECT_TRUE(gives("complex inverse shape=4 axes=0", {0, 0, 4, 0, 0, 0, 0, 0}, {1, 0, 0, 1, -1, 0, 0, -1}));
  EXPECT_TRUE(gives("half shape=3 axes=0", {1, 2, 4}, {7, 0, -2, r3}));
  EXPECT_TRUE(gives("half inverse shape=4 axes=0", {10, 99, -2, 2, -2, 99}, {1, 2, 3, 4}));
  EXPECT_TRUE(gives("half shape=3,2 axes=1,0", {1, 0, 2, 0, 4, 0}, {7, 0, 7, 0, -2, r3, -2, r3}));
  EXPECT_TRUE(gives("real shape=4 axes=0:halfcomplex", {1, 2, 3, 5}, {11, -2, -3, 3}));
  EXPECT_TRUE(gives("real inverse shape=4 axes=0:halfcomplex", {11, -2, -3, 3}, {1, 2, 3, 5}));
  EXPECT_TRUE(gives("real shape=4 axes=0:hartley", {1, 2, 3, 5}, {11, -5, -3, 1}));
  EXPECT_TRUE(gives("real shape=4 axes=0:packed", {1, 2, 3, 5}, {11, -3, -2, 3}));
  EXPECT_TRUE(gives("real inverse shape=4 axes=0:packed", {11, -3, -2, 3}, {1, 2, 3, 5}));
}

TEST(Reference, SineAndCosineKindsInClosedForm) {
  const long double c = std::sqrt(2 + r2);  // 2 cos(pi / 8)
  const long double s = std::sqrt(2 - r2);  // 2 sin(pi / 8)
  EXPECT_TRUE(gives("real shape=3 axes=0:dct1", {1, 2, 4}, {9, -3, 1}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dct2", {1, 2, 4}, {14, -3 * r3, 1}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dct3", {1, 2, 4}, {5 + 2 * r3, -7, 5 - 2 * r3}));
  EXPECT_TRUE(gives("real shape=2 axes=0:dct4", {1, 3}, {c + 3 * s, s - 3 * c}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dst1", {1, 2, 4}, {4 + 5 * r2, -6, 5 * r2 - 4}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dst2", {1, 2, 4}, {9, -3 * r3, 6}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dst3", {1, 2, 4}, {5 + 2 * r3, -2, 5 - 2 * r3}));
  EXPECT_TRUE(gives("real shape=2 axes=0:dst4", {1, 3}, {s + 3 * c, c - 3 * s}));
  EXPECT_TRUE(gives("complex shape=2 axes=0:dct1", {1, 2, 4, 8}, {5, 10, -3, -6}));
}

TEST(Reference, Norms) {
  EXPECT_TRUE(gives("real shape=3 axes=0:dct1 norm=forward", {1, 2, 4}, {2.25, -0.75, 0.25}));
  EXPECT_TRUE(gives("real inverse shape=3 axes=0:dct1 norm=none", {1, 2, 4}, {9, -3, 1}));
  EXPECT_TRUE(gives("real inverse shape=3 axes=0:dct2", {6, 0, 0}, {1, 1, 1}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dst2 norm=ortho", {1, -1, 1}, {0, 0, r3}));
  EXPECT_TRUE(gives("real shape=3 axes=0:dst3 norm=ortho", {0, 0, 3}, {r3, -r3, r3}));
}

TEST(Reference, OrthogonalSineAndCosineKindsKeepTheNorm) {
  const Values x = random_values(9, Precision::f64, 1);
  for (const Kind kind : sine_and_cosine_kinds()) {
    const ExactValues y =
        reference({{9}, {{0, kind}}, Norm::ortho, {}, {}}, Domain::real, Direction::forward, x);
    EXPECT_NEAR(static_cast<double>(l2_norm({y.begin(), y.end()}) / l2_norm(x)), 1, 4e-16) << name(kind);
  }
}

TEST(Reference, FastSumsEqualDirectSums) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {1, 2, 3, 17, 64, 255, 512, 601}) {
      for (const Direction direction : {Direction::forward, Direction::inverse}) {
        Case c = family.along({family.length_for(counted)}, {0});
        c.direction = direction;
        c.problem.norm = Norm::ortho;
        const Values x = random_values(input_layout(c).count(), Precision::f64, 1);
        const auto sums = [&](Summation way) { return reference(c.problem, c.domain, direction, x, way); };
        EXPECT_TRUE(close(sums(Summation::fast), sums(Summation::direct), epsilon(Precision::f64) / 50))
            << to_string(c);
      }
    }
  }
}

TEST(Accuracy, BoundFollowsTheCountedLengths) {
  const auto bound = [](const char* text) {
    return error_bound(parse_case(text).problem, Precision::f32) * 0x1p23;
  };
  EXPECT_DOUBLE_EQ(bound("shape=7,256,256 axes=1,2"), 2.6);
  EXPECT_DOUBLE_EQ(bound("shape=17 axes=0:dct1"), 1.8);
  EXPECT_DOUBLE_EQ(bound("shape=15 axes=0:dst1"), 1.8);
  EXPECT_DOUBLE_EQ(bound("shape=17 axes=0"), 1 + 1.2 * std::sqrt(std::log2(17)));
}

TEST(Accuracy, ErrorIsRelativeAndNaNFails) {
  EXPECT_DOUBLE_EQ(ErrorMeter().add({3}, {3}).add({5}, {4}).error(), 0.2);
  EXPECT_FALSE(ErrorMeter().add({3, 5}, {3, 4}).within(0.19));
  EXPECT_FALSE(ErrorMeter().add({std::numeric_limits<double>::quiet_NaN(), 1}, {1, 1}).within(1e30));
  EXPECT_FALSE(ErrorMeter().within(1));
  EXPECT_FALSE(same_bits({0.0}, {-0.0}));
}

TEST(GuardedArray, NoticesAWriteToAGapOrAMargin) {
  const Layout every_other{{2}, {2}};
  for (const std::int64_t offset : {-1, 1, 3}) {
    GuardedArray array(Space::host, Precision::f32, every_other.span(), "array");
    array.put(every_other, 0, {1, 2});
    array.upload();
    *static_cast<float*>(array.at(offset)) = std::numeric_limits<float>::quiet_NaN();
    array.download();
    EXPECT_EQ(array.take(every_other, 0), (Values{1, 2}));
    EXPECT_THROW(array.check_the_rest(), std::runtime_error) << offset;
  }
}

TEST(Case, TextHoldsEverySetting) {
  const std::string text =
      "f64 half inverse shape=4,6 axes=0:dst3,-1:dft norm=forward signal_strides=-8,1 spectrum_strides=-4,1 "
      "in_place offsets=1,2 limits=512,32,128,2,-1 workspace_limit=64 own_workspace may_overwrite_input "
      "threads=3 seed=7";
  EXPECT_EQ(to_string(parse_case(text)), text);
  EXPECT_THROW(parse_case("shape=4 axes=0:dct5"), std::invalid_argument);
}

}  // namespace
}  // namespace qw::test
