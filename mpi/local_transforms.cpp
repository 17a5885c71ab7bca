#include "mpi/local_transforms.hpp"

#include <algorithm>

#include "host/operators/poisson.hpp"
#include "host/operators/round_trip.hpp"
#include "host/plan/planner.hpp"

namespace qw::mpi::detail {
namespace {

Extents element_strides(const Footprint& array) {
  Extents strides = array.strides;
  for (std::int64_t& stride : strides) stride /= array.width;
  return strides;
}

/// Each norm is a product over the axes, so each stage has its own share of it.
CheckedProblem local_problem(const DistributedStage& stage, Norm norm, const Footprint& signal,
                             const Footprint& spectrum) {
  return {stage.types, {signal.shape, stage.axes, norm, element_strides(signal), element_strides(spectrum)}};
}

LocalTransform local_transform(const DistributedStage& stage, Norm norm, bool inverse,
                               bool in_filter = false) {
  LocalTransform local{{&stage.before, stage.types.complex_signal ? 2 : 1},
                       {&stage.after, stage.types.complex_spectrum ? 2 : 1},
                       {},
                       {}};
  if (inverse) std::swap(local.before, local.after);
  for (const Axis& axis : stage.axes) local.dimensions.push_back(static_cast<std::size_t>(axis.index));
  if (stage.axes.empty()) return local;
  local.work = [&stage, norm, inverse, in_filter](const LocalArrays& arrays) -> ScheduleMaker {
    const Footprint& signal = inverse ? arrays.output : arrays.input;
    Transform transform =
        local_problem(stage, norm, signal, inverse ? arrays.input : arrays.output).transform(inverse);
    if (in_filter) {
      // Forward it leaves the mean of what it sums, so no value grows on the way to the spectrum or back.
      const long double mean = local_problem(stage, Norm::forward, signal, {}).transform(false).scale;
      transform.scale = !inverse ? mean : norm == Norm::none ? 1 / mean : 1;
      transform.guards_range = !inverse;
    }
    const Placement placement = arrays.in_place      ? Placement::in_place
                                : arrays.spare_input ? Placement::overwrite_input
                                                     : Placement::keep_input;
    return [=](const Limits& limits, std::size_t most) {
      return make_schedule(transform, placement, limits, most);
    };
  };
  return local;
}

}  // namespace

std::vector<LocalTransform> local_transforms(const std::vector<DistributedStage>& stages, Norm norm,
                                             bool inverse) {
  std::vector<LocalTransform> locals;
  locals.reserve(2 * stages.size());
  for (const DistributedStage& stage : stages) locals.push_back(local_transform(stage, norm, inverse));
  if (inverse) std::ranges::reverse(locals);
  return locals;
}

std::vector<LocalTransform> local_transforms_of_filter(const std::vector<DistributedStage>& stages, Norm norm,
                                                       const std::function<void(Filter&)>& set_multiplier) {
  std::vector<LocalTransform> locals;
  for (const DistributedStage& stage : stages) locals.push_back(local_transform(stage, norm, false, true));
  LocalTransform& middle = locals.back();
  middle.after = middle.before;
  middle.multiplies = true;
  middle.work = [&stage = stages.back(), norm, set_multiplier](const LocalArrays& arrays) -> ScheduleMaker {
    Filter filter = round_trip(local_problem(stage, norm, arrays.input, {}), arrays.output);
    set_multiplier(filter);
    return [filter, in_place = arrays.in_place](const Limits& limits, std::size_t most) {
      return make_schedule(filter, in_place, limits, most);
    };
  };
  for (auto stage = stages.rbegin() + 1; stage != stages.rend(); ++stage)
    locals.push_back(local_transform(*stage, norm, true, true));
  return locals;
}

ScheduleMaker copying(Precision precision, const LocalArrays& arrays, const std::vector<Wall>& walls) {
  const Storage storage = arrays.input.width == 2 ? Storage::interleaved : Storage::real;
  Transform copy{precision, storage, storage, {}, {}};
  for (std::size_t d = 0; d < arrays.input.shape.size(); ++d)
    copy.batch.push_back({arrays.input.shape[d], arrays.input.strides[d], arrays.output.strides[d]});
  return [copy, walls, arrays](const Limits& limits, std::size_t most) {
    Schedule schedule = arrays.in_place ? Schedule{copy.precision, {}}
                                        : make_schedule(copy, Placement::keep_input, limits, most);
    for (std::size_t i = 0; i < walls.size(); ++i) add_wall(schedule, walls[i], i, arrays.output);
    return schedule;
  };
}

}  // namespace qw::mpi::detail
