// Exact convolution, against direct sums.
#include <gmock/gmock.h>

#include <limits>
#include <random>

#include "tests/operators/stored.hpp"

namespace qw::test {
namespace {

using Integers = std::vector<std::int64_t>;

class Exact : public BackendTest {
 protected:
  static constexpr std::int64_t untouched = 77;

  /// The result, and after it the flag.
  static Integers convolve(const Integers& a, const Integers& b, bool flags) {
    Integers all = a;
    all.insert(all.end(), b.begin(), b.end());
    all.resize(2 * all.size(), untouched);
    const std::size_t bytes = all.size() * sizeof(std::int64_t);
    const GuardedMemory memory(backend().space(), bytes);
    memory.write(0, all.data(), bytes);
    auto* first = reinterpret_cast<std::int64_t*>(memory.data());
    std::int64_t* result = first + all.size() / 2;
    const ExactConvolution plan(std::ssize(a), std::ssize(b), options_for(backend()));
    flags ? plan.apply_or_flag(first, first + a.size(), result, result + plan.result_length())
          : plan.apply(first, first + a.size(), result);
    memory.read(0, all.data(), bytes);
    return {all.begin() + std::ssize(all) / 2, all.end()};
  }

  static void check(const Integers& a, const Integers& b) {
    Integers sums(a.size() + b.size());
    for (std::size_t j = 0; j < b.size(); ++j) {
      for (std::size_t i = 0; b[j] != 0 && i < a.size(); ++i) sums[i + j] += a[i] * b[j];
    }
    EXPECT_TRUE(convolve(a, b, true) == sums) << a.size() << " with " << b.size();
  }

  static Integers random_integers(std::size_t count, int bits) {
    std::mt19937_64 engine(count);
    Integers values(count);
    for (std::int64_t& value : values) value = static_cast<std::int64_t>(engine()) >> (63 - bits);
    return values;
  }
};

TEST_P(Exact, EqualsTheDirectSums) {
  for (const auto& [n, k] :
       {std::pair(1, 1), {1, 2}, {2, 2}, {5, 4}, {5, 5}, {100, 29}, {2049, 2048}, {2049, 2049}, {9000, 30}})
    check(random_integers(n, 26), random_integers(k, 25));
}

TEST_P(Exact, ReachesEveryLevelOfItsTablesAndTiles) {
  Integers sparse(backend().runs_on == RunsOn::offload ? 10000 : 300000);
  sparse.front() = -3;
  sparse[sparse.size() / 3] = 5;
  sparse.back() = 7;
  check(random_integers(sparse.size(), 58), sparse);
}

TEST_P(Exact, UsesTheWholeRangeAndRefusesMore) {
  constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
  check({most, -most, 0}, {1});
  check({most / 2, most / 2 + 1}, {-1, -1});
  check({std::numeric_limits<std::int64_t>::min()}, {0});
  for (const auto& sequences : {std::pair<Integers, Integers>{{most / 2 + 1, most / 2 + 1}, {1, 1}},
                                {{-most - 1}, {-1}},
                                {Integers(8, most), Integers(8, most)}}) {
    const auto& [a, b] = sequences;
    Integers refused(a.size() + b.size(), untouched);
    refused.back() = 1;
    EXPECT_EQ(convolve(a, b, true), refused);
    QW_EXPECT_THROWS("might not fit in int64", convolve(sequences.first, sequences.second, false));
  }
  EXPECT_THAT(convolve({2, 3}, {5}, false), testing::ElementsAre(10, 15, untouched));
}

// The bound needs the largest magnitude, which threads and blocks must combine without losing one.
TEST_P(Exact, FindsOneLargeValueWhereverItIs) {
  for (const std::size_t position : {0U, 1U, 31U, 32U, 255U, 256U, 1023U, 2500U, 4096U, 4999U}) {
    Integers values(5000, 1);
    values[position] = (position % 2 == 0 ? 1 : -1) * (std::int64_t{1} << 32);
    EXPECT_EQ(convolve(values, values, true).back(), 1) << position;
  }
}

QW_RUN_ON(Exact, every_target_and_offload());

TEST(ExactLengths, AreRefusedOutsideTheirRange) {
  QW_EXPECT_THROWS("at least 1 point", ExactConvolution(0, 3));
  QW_EXPECT_THROWS("up to 67108864 terms", ExactConvolution(1 << 26, 2));
}

}  // namespace
}  // namespace qw::test
