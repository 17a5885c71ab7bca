// Offsets past 2^31 and 2^32 elements, reached with a large stride in an allocation that is mostly unused.
#include <gtest/gtest.h>

#include <new>
#include <optional>

#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

class LargeOffsets : public BackendTest {
 protected:
  void SetUp() override {
    BackendTest::SetUp();
    if (IsSkipped()) return;
    try {
      memory_.emplace(backend().space(), capacity * sizeof(float));
    } catch (const std::bad_alloc&) {
      GTEST_SKIP() << "there is no room for " << capacity * sizeof(float) << " bytes";
    }
  }

  /// Runs the case in place, with `axis` stretched until its last element is just past real number 2^32.
  testing::AssertionResult is_right_when_stretched(Case c, std::size_t axis, int sign) {
    const std::int64_t reals = (std::int64_t{1} << 32) / (c.problem.shape[axis] - 1) / 2 * 2 + 2;
    c.problem.signal_strides[axis] = sign * reals / (c.domain == Domain::complex ? 2 : 1);
    c.problem.spectrum_strides[axis] = sign * reals / (c.domain == Domain::real ? 1 : 2);
    return holds(backend(), c, [&](const Runner& runner) {
      const Values input = runner.random_input();
      const double* next = input.data();
      input_layout(c).for_each([&](std::int64_t offset) {
        const auto value = static_cast<float>(*next++);
        memory_->write(offset * sizeof value, &value, sizeof value);
      });
      void* const zero = memory_->data() + input_layout(c).origin() * sizeof(float);
      runner.plan().run(zero, zero);
      Values result;
      output_layout(c).for_each([&](std::int64_t offset) {
        float value = 0;
        memory_->read(offset * sizeof value, &value, sizeof value);
        result.push_back(value);
      });
      return ErrorMeter()
          .add(result, reference(c.problem, c.domain, c.direction, input))
          .within(error_bound(c.problem, c.precision));
    });
  }

 private:
  static constexpr std::size_t capacity = (std::size_t{1} << 32) + (1 << 16);
  std::optional<GuardedMemory> memory_;
};

TEST_P(LargeOffsets, AlongABatchAxis) {
  for (const Family& family : families()) {
    const Case c = in_place(family.along({3, family.length_for(128)}, {1}));
    EXPECT_TRUE(is_right_when_stretched(c, 0, 1));
    EXPECT_TRUE(is_right_when_stretched(c, 0, -1));
    EXPECT_TRUE(is_right_when_stretched(with_small_tiles(c, 32), 0, 1));
  }
}

TEST_P(LargeOffsets, AlongATransformedAxis) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {64, 60, 37}) {
      const std::vector<int> axes = family.domain == Domain::half ? std::vector{0, 1} : std::vector{0};
      const Case c = in_place(family.along({family.length_for(counted), 4}, axes));
      EXPECT_TRUE(is_right_when_stretched(c, 0, 1));
      EXPECT_TRUE(is_right_when_stretched(c, 0, -1));
      EXPECT_TRUE(is_right_when_stretched(with_small_tiles(c, 32), 0, 1));
    }
  }
}

TEST_P(LargeOffsets, InABitReversal) {
  const Case c = in_place(parse_case("complex shape=256,2 axes=0 workspace_limit=0"));
  EXPECT_TRUE(is_right_when_stretched(with_small_tiles(c, 32), 0, 1));
}

QW_RUN_ON(LargeOffsets, both_backends());

}  // namespace
}  // namespace qw::test
