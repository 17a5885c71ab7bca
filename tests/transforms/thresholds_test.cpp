// The lengths on each side of every change in the planner's choice of passes, for the limits of the machine
// at hand. CTest runs this file once more for each other simulated architecture.
#include <gtest/gtest.h>

#include <functional>
#include <map>

#include "tests/support/effort.hpp"
#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"
#include "tests/support/thresholds.hpp"

namespace qw::test {
namespace {

class Thresholds : public BackendTest {
 protected:
  using Maker = std::function<Case(const Family&, std::int64_t length)>;

  /// Where several kinds and directions share a threshold, one of them stands for all, in turn. With more
  /// effort each is run.
  static void check(const Maker& make, std::int64_t longest, std::int64_t small_tile = 0) {
    std::size_t turn = seed();
    std::size_t count = 0;
    for (const Shape& lengths : length_classes(longest)) {
      std::map<std::pair<Precision, std::int64_t>, std::vector<Threshold>> found;
      for (const Family& family : families()) {
        for (std::size_t variant = 0; variant < 4; ++variant) {
          const auto series = [&](std::int64_t counted) {
            const Case c = variants(make(family, family.length_for(counted)))[variant];
            return small_tile != 0 ? with_small_tiles(c, small_tile) : c;
          };
          for (const Threshold& threshold : find_thresholds(backend(), series, lengths)) {
            found[{threshold.below.precision, threshold.length}].push_back(threshold);
          }
        }
      }
      count += found.size();
      for (const auto& [key, sharers] : found) {
        turn += 7;
        for (std::size_t i = 0; i < sharers.size(); ++i) {
          if (effort() > 1 || i == turn % sharers.size()) {
            ASSERT_TRUE(are_right(backend(), {sharers[i].below, sharers[i].above}));
          }
        }
      }
    }
    if (count == 0) GTEST_SKIP() << "with these limits no plan changes up to length " << longest;
  }

  static Case contiguous(const Family& family, std::int64_t n) { return family.along({n}, {0}); }
};

TEST_P(Thresholds, OfAContiguousLine) { check(contiguous, on_cpu() ? 1 << 18 : 1 << 16); }

TEST_P(Thresholds, OfAStridedAxis) {
  const std::int64_t columns = on_cpu() ? 16 : 8;
  check([&](const Family& family, std::int64_t n) { return family.along({n, columns}, {0}); }, 1 << 14);
}

TEST_P(Thresholds, OfAPlane) {
  check([](const Family& family, std::int64_t n) { return family.along({n, n}, {0, 1}); }, 512);
}

TEST_P(Thresholds, OfACube) {
  check([](const Family& family, std::int64_t n) { return family.along({n, n, n}, {0, 1, 2}); }, 40);
}

// At a machine's own limits a third pass starts only at millions of points.
TEST_P(Thresholds, OfFurtherPassesWithSmallTiles) { check(contiguous, 4096, 128); }

QW_RUN_ON(Thresholds, both_backends());

}  // namespace
}  // namespace qw::test
