// What only the simulator can see: which kernels ran.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>
#include <string>

#include "tests/simulator/control.hpp"
#include "tests/support/gpu.hpp"
#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Checks the case, and adds the kernels that it launches.
void record(RunsOn runs_on, const Case& c, std::set<std::string>& kernels) {
  sim::control()->start_recording();
  EXPECT_TRUE(is_right({runs_on, 0, runs_on == RunsOn::cuda ? "cuda" : "offload"}, c));
  const sim::Recording recording = sim::control()->stop_recording();
  EXPECT_FALSE(recording.launches.empty()) << "no kernel ran for " << to_string(c);
  for (const sim::LaunchRecord& launch : recording.launches) kernels.insert(launch.kernel);
}

// A new kernel needs a case here that reaches it.
TEST(Kernels, EveryOneThatShipsRunsAndIsRight) {
  QW_SKIP_WITHOUT_SIMULATOR();
  std::set<std::string> launched;
  for (const char* text :
       {"complex shape=8,16 axes=1", "real shape=2,74 axes=1:dct2", "complex shape=4,1 axes=1",
        "complex shape=256 axes=0 in_place workspace_limit=0"}) {
    for (const Case& c : variants(parse_case(text))) record(RunsOn::cuda, with_small_tiles(c, 32), launched);
  }
  std::vector<std::int64_t> product(3);
  sim::control()->start_recording();
  ExactConvolution(2, 2, {Backend::cuda})
      .apply(std::vector<std::int64_t>{1, -2}, std::vector<std::int64_t>{3, 4}, product);
  // The Laplacian is (-2 2; 2 -2), and the positive shift takes pivoting.
  const PoissonProblem stretched{
      {2}, {{0, 1, Boundary::periodic, Boundary::periodic, Grid::cell, {1, 1}}}, 2};
  std::vector<float> floats{4, 6};
  std::vector<double> doubles{4, 6};
  PoissonSolver<float>(stretched, {Backend::cuda}).solve(floats, floats);
  PoissonSolver<double>(stretched, {Backend::cuda}).solve(doubles, doubles);
  EXPECT_THAT(floats, testing::ElementsAre(3, 2));
  EXPECT_THAT(doubles, testing::ElementsAre(3, 2));
  for (const sim::LaunchRecord& launch : sim::control()->stop_recording().launches)
    launched.insert(launch.kernel);
  EXPECT_THAT(product, testing::ElementsAre(3, -2, -8));
  EXPECT_THAT(launched, testing::UnorderedElementsAreArray(sim::control()->registered_kernels()));
}

TEST(Kernels, OffloadedDataNeverStaysOnTheCpu) {
  QW_SKIP_WITHOUT_SIMULATOR();
  std::set<std::string> launched;
  for (const Family& family : families()) {
    for (const std::int64_t counted : {2, 45, 67}) {
      record(RunsOn::offload, family.along({8, family.length_for(counted)}, {1}), launched);
    }
  }
}

}  // namespace
}  // namespace qw::test
