// A result depends on its own batch item and on nothing else: not on other items, earlier runs or threads.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Batches along axis 0 that reach each method: even, odd, Bluestein, strided, two axes, and long lines.
std::vector<Case> batches(bool on_cpu) {
  const Arrangement items_interleaved{.order = {1, 0}};
  std::vector<Case> cases;
  std::size_t turn = 0;
  for (const Family& family : families()) {
    const auto next = [&](const Shape& shape, const std::vector<int>& axes) {
      return variants(family.along(shape, axes))[++turn % 4];
    };
    for (const std::int64_t counted : {16, 15, 19}) {
      cases.push_back(next({19, family.length_for(counted)}, {1}));
      cases.push_back(
          arranged(next({19, family.length_for(counted)}, {1}), items_interleaved, items_interleaved));
    }
    // On the CPU, these are the lengths for which a real line's symmetry halves the work.
    if (on_cpu) {
      const Case c = next({9, family.length_for(225)}, {1});
      cases.insert(cases.end(), {c, arranged(c, items_interleaved, items_interleaved)});
    }
    cases.push_back(next({5, family.length_for(5), family.length_for(9)}, {1, 2}));
    for (const std::int64_t counted : {128, 45, 37}) {
      cases.push_back(with_small_tiles(next({3, family.length_for(counted)}, {1}), 32));
    }
  }
  return cases;
}

/// Sets the reals of every odd batch item.
Values with_odd_items(Values values, std::size_t items, double value) {
  const std::size_t size = values.size() / items;
  for (std::size_t item = 1; item < items; item += 2) std::fill_n(&values[item * size], size, value);
  return values;
}

class Independence : public BackendTest {
 protected:
  static void check_beside(double poison) {
    for (const Case& c : batches(on_cpu())) {
      const std::size_t items = c.problem.shape.front();
      ASSERT_TRUE(holds(backend(), c, [&](const Runner& runner) {
        const Values input = runner.random_input();
        const Values spoilt = runner.run(with_odd_items(input, items, poison));
        if (std::isnan(poison) && !std::isnan(spoilt[spoilt.size() / items])) {
          return testing::AssertionFailure() << "the NaN vanished from its own item";
        }
        // This run comes second, so it also meets whatever the first left in scratch memory.
        return same_bits(with_odd_items(runner.run(input), items, 0), with_odd_items(spoilt, items, 0));
      }));
    }
  }
};

TEST_P(Independence, OfANeighboursNaN) { check_beside(std::numeric_limits<double>::quiet_NaN()); }

TEST_P(Independence, OfANeighboursHugeValues) { check_beside(std::numeric_limits<float>::max()); }

TEST_P(Independence, RunsAndPlansRepeatBitForBit) {
  for (const Case& c : batches(on_cpu())) {
    ASSERT_TRUE(holds(backend(), c, [&](const Runner& runner) {
      const Values input = runner.random_input();
      const Values first = runner.run(input);
      if (testing::AssertionResult same = same_bits(first, runner.run(input)); !same) return same;
      return same_bits(first, Runner(backend(), c).run(input)) << " (from a second plan)";
    }));
  }
}

QW_RUN_ON(Independence, every_target());

TEST(Threads, AnyNumberGivesTheSameBits) {
  const TestBackend cpu;
  for (const char* text : {"f32 complex shape=301,1000 axes=1", "f64 half inverse shape=70,66,90 axes=0,1,2",
                           "f32 real shape=524288 axes=0:dct2", "f64 real shape=509,521 axes=0:dst1,1:dct4",
                           "f32 complex shape=524288 axes=0 in_place workspace_limit=0"}) {
    Case c = parse_case(text);
    c.threads = 1;
    const Runner alone(cpu, c);
    const Values input = alone.random_input();
    const Values expected = alone.run(input);
    for (const int threads : {0, 2, 5}) {
      c.threads = threads;
      EXPECT_TRUE(
          holds(cpu, c, [&](const Runner& runner) { return same_bits(runner.run(input), expected); }));
    }
    EXPECT_TRUE(is_right(cpu, c));
  }
}

}  // namespace
}  // namespace qw::test
