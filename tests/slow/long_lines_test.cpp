// Lines of millions of points, at the back ends' own limits.
#include <gtest/gtest.h>

#include "tests/support/identities.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

class LongLines : public BackendTest {
 protected:
  static void check_by_reference(const char* text) { EXPECT_TRUE(is_right(backend(), parse_case(text))); }
};

TEST_P(LongLines, ComplexAt2To24) { check_by_reference("f32 complex shape=16777216 axes=0"); }

TEST_P(LongLines, RealPast2To24) { check_by_reference("f32 half inverse shape=33554432 axes=0"); }

TEST_P(LongLines, CosineAt2To24) {
  EXPECT_TRUE(satisfies_identities(backend(), parse_case("f32 real shape=16777216 axes=0:dct2 in_place")));
}

TEST_P(LongLines, InPlaceWithNoWorkspace) {
  check_by_reference("f64 complex inverse shape=4194304 axes=0 in_place workspace_limit=0");
}

TEST_P(LongLines, APrimeOverAMillion) { check_by_reference("f32 complex shape=1048583 axes=0"); }

TEST_P(LongLines, EveryKindAt2To21) {
  std::size_t turn = 0;
  for (const Family& family : families()) {
    EXPECT_TRUE(is_right(backend(), variants(family.along({family.length_for(1 << 21)}, {0}))[++turn % 4]));
  }
}

QW_RUN_ON(LongLines, both_backends());

}  // namespace
}  // namespace qw::test
