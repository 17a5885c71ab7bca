// Where host data runs, with a GPU and without.
#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

TEST(Backends, HostDataStaysOnTheCpuUnlessAsked) {
  const Plan<Complex> plan({{8}, {{0}}});
  EXPECT_EQ(plan.host_backend(), Backend::cpu);
  EXPECT_EQ(plan.fallback_reason(), "");
  EXPECT_THAT(plan.describe(), HasSubstr(system_info().cpu_target));
}

TEST(Backends, CudaNeedsAGpu) {
  if (gpu() == Gpu::none) {
    ASSERT_NE(system_info().why_no_cuda, "");
    EXPECT_THAT(QW_MESSAGE_OF(CudaError, Plan<Complex>({{8}, {{0}}}, on_cuda)),
                HasSubstr(system_info().why_no_cuda));
  } else {
    EXPECT_EQ(Plan<Complex>({{8}, {{0}}}, on_cuda).host_backend(), Backend::cuda);
  }
}

TEST(Backends, TheVariableSteersOnlyAutomatic) {
  const Problem problem{{8}, {{0}}};
  const Steering steering("cuda");
  const Plan<Complex> plan(problem);
  EXPECT_EQ(plan.host_backend(), gpu() == Gpu::none ? Backend::cpu : Backend::cuda);
  EXPECT_EQ(plan.fallback_reason(), system_info().why_no_cuda);
  EXPECT_EQ(Plan<Complex>(problem, on_cpu).host_backend(), Backend::cpu);
  auto data = noise(8);
  plan.forward(data, data);
  EXPECT_LT(difference(data, forward_on_cpu(problem, noise(8))), agreement);
}

TEST(Backends, AMisspeltVariableIsRefused) {
  const Steering steering("gpu");
  QW_EXPECT_REFUSED("'gpu'", Plan<Complex>({{8}, {{0}}}));
}

}  // namespace
}  // namespace qw::test
