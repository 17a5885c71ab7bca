// The stages as the work of one direction: what each rank does to its box in each layout.
#pragma once

#include <functional>
#include <vector>

#include "host/operators/poisson_model.hpp"
#include "host/plan/limits.hpp"
#include "host/plan/schedule.hpp"
#include "mpi/stages.hpp"

namespace qw::mpi::detail {

using ScheduleMaker = std::function<Schedule(const Limits&, std::size_t workspace_limit)>;

/// The arrays of one piece of local work, and what may be done to the input.
struct LocalArrays {
  Footprint input;
  Footprint output;
  bool in_place = false;
  bool spare_input = false;
};

/// The array on one side of a local transform.
struct LocalEnd {
  const BoxLayout* layout = nullptr;
  int width = 1;  // the reals in an element
};

struct LocalTransform {
  LocalEnd before;
  LocalEnd after;
  DimensionList dimensions;  // that the work runs along
  /// The work on the part of this rank's box that has these arrays. It is empty if there is none.
  std::function<ScheduleMaker(const LocalArrays&)> work;
  /// The middle of a filter, which needs the whole box, and a run's multiplier and shift.
  bool multiplies = false;
};

/// They refer to the stages.
std::vector<LocalTransform> local_transforms(const std::vector<DistributedStage>& stages, Norm norm,
                                             bool inverse);

/// There and back, with the last stage as a filter. Once this rank's is known, it is given to
/// `set_multiplier`.
std::vector<LocalTransform> local_transforms_of_filter(const std::vector<DistributedStage>& stages, Norm norm,
                                                       const std::function<void(Filter&)>& set_multiplier);

/// Copies the elements, and adds the values on those of these walls that are given.
ScheduleMaker copying(Precision precision, const LocalArrays& arrays, const std::vector<Wall>& walls = {});

}  // namespace qw::mpi::detail
