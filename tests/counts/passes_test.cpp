// Passes and workspace come from the planner alone, so arrays of any size can be checked with no device.
#include <gtest/gtest.h>

#include <limits>

#include "host/api/checked_problem.hpp"
#include "host/plan/planner.hpp"
#include "tests/counts/cards.hpp"
#include "tests/counts/workload.hpp"

namespace qw::counts {
namespace {

detail::Schedule schedule_of(const Workload& workload, int architecture) {
  const detail::CheckedProblem problem({workload.f64, workload.is_complex(), workload.kind == Kind::dft},
                                       workload.problem());
  return make_schedule(problem.transform(workload.inverse), detail::Placement::in_place,
                       detail::gpu::limits(cards.at(architecture)), std::numeric_limits<std::size_t>::max());
}

std::vector<PassBudget> all_budgets() {
  std::vector<PassBudget> all = forward_budgets();
  for (const PassBudget& budget : forward_budgets())
    std::ranges::copy(relatives(budget), std::back_inserter(all));
  return all;
}

TEST(Passes, MeetTheirTargetsOnAnA100AndAnH100) {
  for (const auto& [workload, passes] : all_budgets()) {
    for (const int architecture : {80, 90}) {
      EXPECT_LE(pass_count(schedule_of(workload, architecture)), passes)
          << workload.name() << " on sm_" << architecture;
    }
  }
}

TEST(Passes, AreAtMostOneMoreForEachAxisWithLessSharedMemory) {
  for (const auto& [workload, passes] : all_budgets()) {
    for (const int architecture : {75, 86}) {
      EXPECT_LE(pass_count(schedule_of(workload, architecture)), passes + std::ssize(workload.lengths))
          << workload.name() << " on sm_" << architecture;
    }
  }
}

TEST(Passes, NeedWorkspaceOnlyForLongLinesAndNoMoreThanTheData) {
  for (const auto& [workload, passes] : all_budgets()) {
    const bool long_line = workload.lengths.size() == 1 && passes > 1;
    const auto extended = static_cast<std::size_t>(workload.counted(workload.lengths[0]) * workload.batch()) *
                          workload.real_bytes();
    const std::size_t allowed = std::max(workload.bytes(), extended);
    EXPECT_LE(schedule_of(workload, 80).workspace_bytes, long_line ? allowed : 0) << workload.name();
  }
}

}  // namespace
}  // namespace qw::counts
