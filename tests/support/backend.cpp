#include "tests/support/backend.hpp"

#include <hwy/targets.h>

#include <utility>

#include "host/cpu/program.hpp"
#include "tests/support/gpu.hpp"

namespace qw::test {
namespace {

#ifdef QW_TEST_CUDA
constexpr bool have_cuda = true;
#else
constexpr bool have_cuda = false;
#endif

std::vector<TestBackend> with_cuda(std::vector<TestBackend> backends) {
  if (have_cuda) backends.push_back({RunsOn::cuda, 0, "cuda"});
  return backends;
}

std::vector<TestBackend> with_offload(std::vector<TestBackend> backends) {
  if (have_cuda) backends.push_back({RunsOn::offload, 0, "offload"});
  return backends;
}

}  // namespace

void TestBackend::select() const {
  hwy::SetSupportedTargetsForTest(0);
  // Better targets have lower bits.
  if (target != 0) hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & -target);
}

std::vector<TestBackend> both_backends() { return with_cuda({TestBackend{}}); }

std::vector<TestBackend> both_backends_and_offload() { return with_offload(both_backends()); }

std::vector<TestBackend> cpu_targets() {
  const TestBackend best;
  best.select();
  std::vector<TestBackend> backends;
  for (std::int64_t rest = hwy::SupportedTargets(); rest != 0; rest &= rest - 1) {
    const std::int64_t target = rest & -rest;
    const std::string name = hwy::TargetName(target);
    const TestBackend backend{RunsOn::cpu, target, "cpu_" + name};
    backend.select();
    if (detail::cpu::target_name() == name) backends.push_back(backend);
  }
  best.select();
  return backends;
}

std::vector<TestBackend> every_target() { return with_cuda(cpu_targets()); }

std::vector<TestBackend> every_target_and_offload() { return with_offload(every_target()); }

void BackendTest::SetUp() {
  if (!on_cpu()) {
    QW_SKIP_WITHOUT_GPU();
  }
  backend().select();
}

void BackendTest::TearDown() { TestBackend{}.select(); }

}  // namespace qw::test
