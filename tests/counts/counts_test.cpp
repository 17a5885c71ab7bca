// Arrays large enough to fill a GPU: each is right, within its number of launches and its precision.
#include <gtest/gtest.h>

#include "tests/counts/measure.hpp"
#include "tests/support/gpu.hpp"

namespace qw::counts {
namespace {

void check_budget(const PassBudget& budget) {
  const Workload& workload = budget.workload;
  SCOPED_TRACE(workload.name());
  Sample sample(workload);
  const auto plan = plan_ours(workload, Backend::cuda);
  const Measurement measured = measure(*plan, sample);
  EXPECT_LE(sample.error(), 10);
  // One more small launch may clear the imaginary parts of the real bins.
  EXPECT_LE(std::ssize(measured.launches),
            budget.passes + (workload.real && !has_power_of_two_lengths(workload) ? 1 : 0));
  EXPECT_TRUE(workload.f64 || measured.fp64_instructions == 0);
}

class Counts : public testing::Test {
 protected:
  void SetUp() override {
    QW_SKIP_WITHOUT_SIMULATOR();
    sim::control()->configure({});
  }
};

/// The quick suite takes the float cases among the smallest batches.
bool is_quick(const Workload& workload) { return !workload.f64 && workload.bytes() < std::size_t{6} << 20; }

TEST_F(Counts, OfSmallFloatArrays) {
  for (const PassBudget& budget : forward_budgets()) {
    if (is_quick(budget.workload)) check_budget(budget);
  }
}

TEST_F(Counts, OfTheOthersUpTo33MiBSlowly) {
  for (const PassBudget& budget : forward_budgets()) {
    if (!is_quick(budget.workload) && budget.workload.bytes() < std::size_t{33} << 20) check_budget(budget);
  }
}

}  // namespace
}  // namespace qw::counts
