// Random problems, layouts and options. QW_TEST_SEED gives other ones, and QW_TEST_EFFORT more of them.
#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/support/case_source.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

class Properties : public BackendTest {
 protected:
  static void check(std::int64_t count, std::int64_t most_elements, bool small_tiles) {
    CaseSource source(seed() * 1000003 + most_elements, most_elements);
    int failures = 0;
    for (std::int64_t left = count * effort() * (on_cpu() ? 2 : 1); left > 0 && failures < 3; --left) {
      const testing::AssertionResult result = is_right(backend(), source.next(small_tiles));
      EXPECT_TRUE(result);
      failures += result ? 0 : 1;
    }
  }
};

TEST_P(Properties, TinyProblems) { check(300, 300, false); }
TEST_P(Properties, SmallProblems) { check(200, 5000, false); }
TEST_P(Properties, LargerProblems) { check(20, 100000, false); }
TEST_P(Properties, SmallTiles) { check(200, 4000, true); }

QW_RUN_ON(Properties, every_target_and_offload());

class Replay : public BackendTest {};

/// Runs the case that a failure printed.
TEST_P(Replay, TheCaseInTheEnvironment) {
  const char* text = std::getenv("QW_CASE");
  EXPECT_TRUE(is_right(backend(),
                       parse_case(text != nullptr ? text : "f32 half inverse shape=4,6 axes=0:dct2,1:dft")));
}

QW_RUN_ON(Replay, every_target_and_offload());

}  // namespace
}  // namespace qw::test
