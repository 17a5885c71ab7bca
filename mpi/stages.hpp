// Which axes are transformed in which layout. It is a pure function of every rank's boxes, so all ranks
// agree.
#pragma once

#include <optional>
#include <vector>

#include "host/api/checked_problem.hpp"
#include "host/operators/poisson_model.hpp"
#include "mpi/geometry.hpp"

namespace qw::mpi::detail {

/// Axes that are whole in one layout. There is an exchange between each stage and the next.
struct DistributedStage {
  std::vector<Axis> axes;  // perhaps none; each has its length and modes, and a halved one is the last dft
  PlanTypes types;
  BoxLayout before;
  BoxLayout after;  // it differs only if an axis is halved, padded or truncated
};

/// The forward stages, as few as there can be. With no `spectrum` layout the last is the planner's own
/// choice.
std::vector<DistributedStage> choose_stages(const CheckedProblem& problem, const BoxLayout& signal,
                                            const BoxLayout* spectrum);

/// The same for a solver. Its grid may be shorter than the transform, and its stretched axis waits for all
/// others.
std::vector<DistributedStage> choose_stages(const CheckedProblem& problem, const BoxLayout& grid,
                                            const PoissonModel& model);

}  // namespace qw::mpi::detail
