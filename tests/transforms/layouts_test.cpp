// Strides, placement and alignment. Every run also checks that the gaps and the input are left alone.
#include <gtest/gtest.h>

#include <functional>

#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

class Layouts : public BackendTest {
 protected:
  /// Each family along each axis of an array, and along two at once.
  static void check(const std::function<Case(const Case&)>& lay_out) {
    for (const Family& family : families()) {
      const auto n = [&](std::int64_t counted) { return family.length_for(counted); };
      for (const Case& c : {family.along({n(16), 3, 6}, {0}), family.along({2, n(15), 9}, {1}),
                            family.along({3, 6, n(34)}, {2}), family.along({n(6), 2, n(20)}, {0, 2})}) {
        ASSERT_TRUE(are_right(backend(), variants(lay_out(c))));
      }
    }
  }

  static void check_apart_and_in_place(const Arrangement& arrangement) {
    check([&](const Case& c) { return arranged(c, arrangement, arrangement); });
    check([&](const Case& c) { return in_place(c, arrangement); });
  }
};

TEST_P(Layouts, RowMajor) { check_apart_and_in_place({}); }

TEST_P(Layouts, ColumnMajor) { check_apart_and_in_place({.order = {2, 1, 0}}); }

TEST_P(Layouts, GhostCells) { check_apart_and_in_place({.padding = {0, 2, 3}}); }

TEST_P(Layouts, OneOfThreeInterleavedFields) { check_apart_and_in_place({.step = 3}); }

TEST_P(Layouts, NegativeStrides) {
  check_apart_and_in_place({.reversed = {true, true, true}});
  check([](const Case& c) {
    return arranged(c, {.reversed = {true, false, true}}, {.reversed = {false, true, false}});
  });
}

TEST_P(Layouts, Transposing) {
  check([](const Case& c) { return arranged(c, {}, {.order = {2, 0, 1}}); });
}

TEST_P(Layouts, AlignedOnlyToAReal) {
  check([](Case c) {
    c.input_offset = 1;
    c.output_offset = 3;
    return c;
  });
  check([](Case c) {
    c.input_offset = 1;
    return in_place(c);
  });
}

TEST_P(Layouts, FromOneFieldOfAnArrayToAnother) {
  for (const Family& family : families()) {
    if (family.domain == Domain::half) continue;
    const Shape shape{family.length_for(10), family.length_for(16)};
    Case c = arranged(family.along(shape, {0, 1}), {.step = 2}, {.step = 2});
    c.aliasing = CaseAliasing::interleaved;
    c.output_offset = family.domain == Domain::complex ? 2 : 1;
    ASSERT_TRUE(are_right(backend(), variants(c)));
  }
}

TEST_P(Layouts, RowsThatAreAMultipleOfFourKibibytesApart) {
  for (const Family& family : families()) {
    const Arrangement aliased{.padding = {0, 1024 - 20}};
    ASSERT_TRUE(are_right(
        backend(), variants(arranged(family.along({family.length_for(32), 20}, {0}), aliased, aliased))));
  }
}

QW_RUN_ON(Layouts, every_target_and_offload());

}  // namespace
}  // namespace qw::test
