// Several axes, a kind for each, and the norms.
#include <gtest/gtest.h>

#include <algorithm>

#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

constexpr Norm norms[] = {Norm::backward, Norm::ortho, Norm::forward, Norm::none};

class Axes : public BackendTest {};

TEST_P(Axes, EveryNormOnEveryKind) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {1, 2, 15, 32, 38}) {
      Case c = family.along({5, family.length_for(counted)}, {1});
      for (const Norm norm : norms) {
        c.problem.norm = norm;
        ASSERT_TRUE(are_right(backend(), variants(c)));
      }
    }
  }
}

// The bound does not grow with such axes, so the error must not either.
TEST_P(Axes, SeveralOfTheShortestLength) {
  for (const Family& family : families()) {
    if (!family.allows(1)) continue;
    for (const std::vector<int>& axes : {std::vector{1, 2}, {1, 2, 3}, {1, 2, 3, 4, 5, 6}, {0, 2, 4, 6}}) {
      Case c = family.along({128, 1, 1, 1, 1, 1, 1}, axes);
      for (const Norm norm : norms) {
        c.problem.norm = norm;
        ASSERT_TRUE(are_right(backend(), variants(c)));
      }
    }
  }
  EXPECT_TRUE(
      are_right(backend(), variants(parse_case("real shape=64,2,2,2 axes=1:dct1,2:dct1,3:dct1 norm=ortho"))));
}

TEST_P(Axes, EverySubsetInEveryOrder) {
  for (const Family& family :
       {Family{Domain::complex}, Family{Domain::half}, Family{Domain::real, Kind::dct2}}) {
    for (const std::ptrdiff_t count : {1, 2, 3}) {
      std::vector<int> order{-3, 1, 2};
      do {
        const Case c = family.along({6, 5, 8}, {order.begin(), order.begin() + count});
        ASSERT_TRUE(are_right(backend(), variants(c)));
        ASSERT_TRUE(are_right(backend(), variants(in_place(c))));
      } while (std::ranges::next_permutation(order).found);
    }
  }
}

TEST_P(Axes, PlanesAndCubesOfOneKind) {
  for (const Family& family : families()) {
    for (const Shape& counted :
         {Shape{19, 8, 8}, {1, 64, 32}, {2, 30, 21}, {2, 17, 19}, {2, 16, 16, 8}, {1, 6, 9, 10}}) {
      Case c = family.along({counted.front()}, {});
      for (int axis = 1; axis < std::ssize(counted); ++axis) {
        c.problem.shape.push_back(family.length_for(counted[axis]));
        c.problem.axes.push_back({axis, family.kind});
      }
      ASSERT_TRUE(are_right(backend(), variants(c)));
    }
  }
}

/// The kinds that a plan of these types accepts.
std::vector<Kind> kinds_of(Domain domain) {
  std::vector<Kind> kinds = sine_and_cosine_kinds();
  kinds.push_back(domain == Domain::real ? Kind::packed : Kind::dft);
  return kinds;
}

/// Even and odd lengths, and the norms, take turns.
std::vector<Case> pairs_of_kinds(Domain domain) {
  std::vector<Case> cases;
  int turn = 0;
  for (const Kind outer : kinds_of(domain)) {
    for (const Kind inner : kinds_of(domain)) {
      if (domain == Domain::half && outer != Kind::dft && inner != Kind::dft) continue;
      ++turn;
      Case c;
      c.domain = domain;
      c.problem.shape = {2, Family{domain, outer}.length_for(6 + turn % 2),
                         Family{domain, inner}.length_for(8 + turn / 2 % 2)};
      c.problem.axes = {{1, outer}, {2, inner}};
      c.problem.norm = norms[turn / 4 % 4];
      for (const Case& variant : variants(turn % 3 == 0 ? in_place(c) : c)) cases.push_back(variant);
    }
  }
  return cases;
}

TEST_P(Axes, EveryPairOfKindsOnRealData) { EXPECT_TRUE(are_right(backend(), pairs_of_kinds(Domain::real))); }

TEST_P(Axes, EveryPairOfKindsOnComplexData) {
  EXPECT_TRUE(are_right(backend(), pairs_of_kinds(Domain::complex)));
}

TEST_P(Axes, EveryKindBesideAHalvedAxis) { EXPECT_TRUE(are_right(backend(), pairs_of_kinds(Domain::half))); }

TEST_P(Axes, SineAndCosineKindsOnComplexLines) {
  for (const Kind kind : sine_and_cosine_kinds()) {
    const Family family{Domain::complex, kind};
    for (const std::int64_t counted : {2, 9, 23, 64, 360}) {
      const std::int64_t n = family.length_for(counted);
      ASSERT_TRUE(are_right(backend(), variants(family.along({3, n}, {1}))));
      ASSERT_TRUE(are_right(backend(), variants(in_place(family.along({n, 3}, {0})))));
    }
  }
}

TEST_P(Axes, ChannelsThatArePeriodicOneWayAndWalledAnother) {
  for (const char* text :
       {"half shape=2,32,32,16 axes=1:dft,2:dft,3:dct2", "half shape=33,24,20 axes=0:dct1,1:dft,2:dft",
        "half shape=18,31,25 axes=2:dft,1:dst1,0:dft norm=ortho",
        "complex shape=12,17,10 axes=0:dst2,1:dft,2:dct4 norm=forward"}) {
    EXPECT_TRUE(are_right(backend(), variants(parse_case(text))));
    EXPECT_TRUE(are_right(backend(), variants(in_place(parse_case(text)))));
  }
}

TEST_P(Axes, RankSixteen) {
  const Shape shape{2, 1, 2, 2, 1, 3, 2, 1, 2, 2, 1, 2, 2, 1, 2, 2};
  // Padding keeps the batch axes from being merged.
  const Arrangement padded{.padding = {1, 0, 1, 0, 0, 1, 1, 0, 1, 0, 0, 1, 0, 0, 1, 0}};
  const Arrangement mirrored{.order = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0}};
  for (const Family& family :
       {Family{Domain::complex}, Family{Domain::half}, Family{Domain::real, Kind::dst2}}) {
    for (const std::vector<int>& axes :
         {std::vector{5}, {0, 8, 15}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}}) {
      ASSERT_TRUE(are_right(backend(), variants(arranged(family.along(shape, axes), padded, mirrored))));
    }
  }
}

QW_RUN_ON(Axes, every_target());

}  // namespace
}  // namespace qw::test
