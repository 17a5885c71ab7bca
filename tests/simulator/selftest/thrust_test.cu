// Code that we did not write: Thrust's algorithms, against the standard library's.
#include <gtest/gtest.h>
#include <thrust/device_vector.h>
#include <thrust/reduce.h>
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/transform.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "../control.hpp"

namespace {

struct Affine {
  __host__ __device__ int operator()(int x) const { return 3 * x - 7; }
};

// A comparison of its own makes Thrust merge instead of sorting by radix.
struct ByLastDigits {
  __host__ __device__ bool operator()(int a, int b) const { return a % 1000 < b % 1000; }
};

// The parameters are the architecture and the number of values.
class Thrust : public testing::TestWithParam<std::tuple<int, int>> {
 protected:
  void SetUp() override {
    ASSERT_TRUE(qw::sim::present());
    qw::sim::control()->configure({std::get<0>(GetParam()), 1, 0});
    std::mt19937 generator(1);
    expected.resize(std::get<1>(GetParam()));
    for (int& value : expected) value = static_cast<int>(generator() % 20001) - 10000;
    values = expected;
  }

  [[nodiscard]] bool matches() const {
    std::vector<int> actual(values.size());
    thrust::copy(values.begin(), values.end(), actual.begin());
    return actual == expected;
  }

  std::vector<int> expected;
  thrust::device_vector<int> values;
};

TEST_P(Thrust, Transform) {
  thrust::transform(values.begin(), values.end(), values.begin(), Affine{});
  std::transform(expected.begin(), expected.end(), expected.begin(), Affine{});
  EXPECT_TRUE(matches());
}

TEST_P(Thrust, Reduce) {
  EXPECT_EQ(thrust::reduce(values.begin(), values.end(), 0.5),
            std::accumulate(expected.begin(), expected.end(), 0.5));
}

TEST_P(Thrust, Scan) {
  thrust::inclusive_scan(values.begin(), values.end(), values.begin());
  std::partial_sum(expected.begin(), expected.end(), expected.begin());
  EXPECT_TRUE(matches());
}

TEST_P(Thrust, RadixSort) {
  thrust::sort(values.begin(), values.end());
  std::sort(expected.begin(), expected.end());
  EXPECT_TRUE(matches());
}

TEST_P(Thrust, MergeSort) {
  thrust::stable_sort(values.begin(), values.end(), ByLastDigits{});
  std::stable_sort(expected.begin(), expected.end(), ByLastDigits{});
  EXPECT_TRUE(matches());
}

INSTANTIATE_TEST_SUITE_P(Sizes, Thrust,
                         testing::Combine(testing::Values(75, 90), testing::Values(1, 1000, 300'007)));

}  // namespace
