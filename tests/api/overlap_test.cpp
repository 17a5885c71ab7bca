// The overlap checks are exact: they agree with listing every address.
#include <set>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

using Extents = std::vector<std::int64_t>;

/// In reals.
std::multiset<std::int64_t> addresses(const Extents& shape, const Extents& strides, std::int64_t width,
                                      std::int64_t zero) {
  Extents all{zero, zero + width - 1};
  all.resize(static_cast<std::size_t>(width));
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    for (const std::int64_t base : Extents(all)) {
      for (std::int64_t i = 1; i < shape[axis]; ++i) all.push_back(base + i * strides[axis] * width);
    }
  }
  return {all.begin(), all.end()};
}

bool repeats(const std::multiset<std::int64_t>& all) { return std::ranges::adjacent_find(all) != all.end(); }

TEST(Overlap, AgreesWithBruteForce) {
  std::minstd_rand engine(7);
  const auto pick = [&](int low, int high) { return std::uniform_int_distribution(low, high)(engine); };
  constexpr std::int64_t middle = 512;
  const auto original = noise<float>(2 * middle);
  int accepted_interleaved = 0;
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    Problem problem{{}, {{0}}};
    for (int rank = pick(1, 3); rank > 0; --rank) {
      problem.shape.push_back(pick(1, 4));
      problem.signal_strides.push_back(pick(-14, 14));
      problem.spectrum_strides.push_back(pick(-14, 14));
    }
    Extents halved = problem.shape;
    halved[0] = halved[0] / 2 + 1;
    const int distance = pick(1, 20) * (2 * pick(0, 1) - 1);
    const auto read = addresses(problem.shape, problem.signal_strides, 1, middle);
    const auto written = addresses(halved, problem.spectrum_strides, 2, middle + distance);
    const bool clash =
        repeats(written) || std::ranges::any_of(read, [&](std::int64_t at) { return written.contains(at); });

    auto memory = original;
    const std::string message =
        QW_MESSAGE_OF(InvalidArgument,
                      Plan<float, Complex>(problem, on_cpu)
                          .forward(&memory[middle], reinterpret_cast<Complex*>(&memory[middle] + distance)));
    ASSERT_THAT(message, HasSubstr(clash ? "overlap" : "nothing was thrown")) << "trial " << trial;
    if (!clash) {
      for (const std::int64_t at : written) memory.begin()[at] = original.begin()[at];
    }
    ASSERT_TRUE(memory == original) << "trial " << trial;
    if (clash) ++refused;
    if (!clash && *read.begin() < *written.rbegin() && *written.begin() < *read.rbegin())
      ++accepted_interleaved;
  }
  EXPECT_GT(refused, 300);
  EXPECT_GT(accepted_interleaved, 300);
}

}  // namespace
}  // namespace qw::test
