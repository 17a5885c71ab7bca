// The back ends that a test runs on, as a GoogleTest parameter.
#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "tests/support/memory.hpp"

namespace qw::test {

enum class RunsOn : std::uint8_t {
  cpu,
  cuda,     // kernels on device memory
  offload,  // kernels on a copy of host data
};

struct TestBackend {
  RunsOn runs_on = RunsOn::cpu;
  std::int64_t target = 0;  // the best Highway target that may be used; 0 for any
  std::string name = "cpu";

  [[nodiscard]] Space space() const { return runs_on == RunsOn::cuda ? Space::device : Space::host; }

  /// Makes later CPU plans use the target.
  void select() const;
};

inline std::ostream& operator<<(std::ostream& stream, const TestBackend& backend) {
  return stream << backend.name;
}

// The lists have no CUDA entries in a build without CUDA.

/// The CPU at its best target, and CUDA.
std::vector<TestBackend> both_backends();
/// Those two, and the offload.
std::vector<TestBackend> both_backends_and_offload();
/// Each Highway target that the library holds and this machine can run.
std::vector<TestBackend> cpu_targets();
/// Those, and CUDA.
std::vector<TestBackend> every_target();
std::vector<TestBackend> every_target_and_offload();

/// Selects the back end for the length of a test, or skips the test with the reason.
class BackendTest : public testing::TestWithParam<TestBackend> {
 protected:
  void SetUp() override;
  void TearDown() override;

  static const TestBackend& backend() { return GetParam(); }
  static bool on_cpu() { return backend().runs_on == RunsOn::cpu; }
};

}  // namespace qw::test

/// Runs the tests of a suite derived from BackendTest as Suite.Test/cpu_AVX2, Suite.Test/cuda and so on.
#define QW_RUN_ON(Suite, backends) \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(backends), testing::PrintToStringParamName())
