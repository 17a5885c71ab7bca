#include "host/plan/function_planner.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/plan/planner.hpp"

namespace qw::detail {
namespace {

Transform& side_of(TransformOrFilter& work, Array array) {
  if (auto* filter = std::get_if<Filter>(&work))
    return array == Array::input ? filter->forward : filter->inverse;
  return std::get<Transform>(work);
}

/// The strides of an array, axes first, as a View has them.
std::vector<std::int64_t*> strides_in(Transform& transform, Array array) {
  std::vector<std::int64_t*> strides;
  for (TransformAxis& axis : transform.axes)
    strides.push_back(array == Array::input ? &axis.input_stride : &axis.output_stride);
  for (Dimension& lines : transform.batch)
    strides.push_back(array == Array::input ? &lines.input_stride : &lines.output_stride);
  return strides;
}

bool can_call(const PlacedPass& placed, Array array, bool complex) {
  const bool source = array == Array::input;
  if ((source ? placed.source : placed.destination).real.array != array) return true;
  if (const auto* split = std::get_if<SplitPass>(&placed.pass.work)) {
    // The two parts of an element would be in different lines, and perhaps in different tiles.
    return !complex || (source ? split->source : split->destination).end->fold.complex;
  }
  if (const auto* filter = std::get_if<FilterPass>(&placed.pass.work)) {
    // These load their symmetric extension, and so each element twice.
    return !source || std::ranges::none_of(filter->forward.axes, [](const TileAxis& line) {
      return is_type_1(line.axis.operation);
    });
  }
  return std::holds_alternative<TilePass>(placed.pass.work) ||
         std::holds_alternative<CopyPass>(placed.pass.work);
}

/// Moves the input or the output into the workspace, where a pass of its own calls the function.
class Staging {
 public:
  Staging(Transform& transform, Array array)
      : array_(array),
        copy_{transform.precision,
              view_of(transform, array).storage,
              view_of(transform, array).storage,
              {},
              {}} {
    const View view = view_of(transform, array);
    std::vector<std::int64_t> lengths;
    for (const TransformAxis& axis : transform.axes)
      lengths.push_back(array == Array::input ? input_length(axis) : output_length(axis));
    for (const Dimension& lines : transform.batch) lengths.push_back(lines.length);
    std::vector<std::int64_t> compact;
    reals_ =
        round_up(compact_strides(lengths, view.strides, view.storage == Storage::real ? 1 : 2, compact), 4);
    const std::vector<std::int64_t*> strides = strides_in(transform, array);
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      *strides[i] = compact[i];
      copy_.batch.push_back(array == Array::input ? Dimension{lengths[i], view.strides[i], compact[i]}
                                                  : Dimension{lengths[i], compact[i], view.strides[i]});
    }
    (array == Array::input ? transform.reads_once : transform.writes_once) = false;
  }

  [[nodiscard]] Schedule around(Schedule schedule, const Limits& limits) const {
    move_to_workspace(schedule, array_, reals_);
    Schedule copy = make_schedule(copy_, Placement::keep_input, limits, 0);
    move_to_workspace(copy, array_ == Array::input ? Array::output : Array::input, reals_);
    if (array_ == Array::input) std::swap(schedule, copy);
    append(schedule, std::move(copy));
    return schedule;
  }

 private:
  Array array_;
  Transform copy_;
  std::int64_t reals_ = 0;
};

/// A filter's two arrays may be one. A bit reversal is of no use, since it needs them to be.
Schedule plain_schedule(const TransformOrFilter& work, const Limits& limits, std::size_t workspace_limit) {
  const auto* filter = std::get_if<Filter>(&work);
  Schedule schedule = filter != nullptr ? make_schedule(*filter, true, limits, workspace_limit)
                                        : make_schedule(std::get<Transform>(work), Placement::keep_input,
                                                        limits, workspace_limit);
  const bool reverses_bits = std::ranges::any_of(schedule.pass_loops, [](const PassLoop& pass_loop) {
    return std::holds_alternative<BitReversalPass>(pass_loop.passes.back().pass.work);
  });
  return reverses_bits ? plain_schedule(work, limits, std::numeric_limits<std::size_t>::max()) : schedule;
}

Schedule plan_for_functions(TransformOrFilter work, const Limits& limits, std::size_t workspace_limit) {
  Schedule schedule = plain_schedule(work, limits, workspace_limit);
  for (const Array array : {Array::input, Array::output}) {
    Transform& side = side_of(work, array);
    if (!(array == Array::input ? side.reads_once : side.writes_once)) continue;
    const bool complex = view_of(side, array).storage != Storage::real;
    const auto can_all_call = [&](const PassLoop& pass_loop) {
      return std::ranges::all_of(pass_loop.passes,
                                 [&](const PlacedPass& placed) { return can_call(placed, array, complex); });
    };
    if (std::ranges::all_of(schedule.pass_loops, can_all_call)) continue;
    const Staging staging(side, array);
    return staging.around(plan_for_functions(std::move(work), limits, workspace_limit), limits);
  }
  return schedule;
}

}  // namespace

void set_strides(Transform& transform, Array array, const std::vector<std::int64_t>& strides) {
  const std::vector<std::int64_t*> places = strides_in(transform, array);
  const std::vector<std::size_t> order = places_in(transform);
  for (std::size_t d = 0; d < strides.size(); ++d) *places[order[d]] = strides[d];
}

void set_strides(TransformOrFilter& work, Array array, const std::vector<std::int64_t>& strides) {
  set_strides(side_of(work, array), array, strides);
}

Schedule make_schedule(TransformOrFilter work, const FunctionCalls& calls, const Limits& limits,
                       std::size_t workspace_limit) {
  Transform& first = side_of(work, Array::input);
  Transform& last = side_of(work, Array::output);
  first.reads_once = calls.source;
  last.writes_once = calls.sink;
  const bool complex_input = first.input != Storage::real;
  const bool complex_output = last.output != Storage::real;
  Schedule schedule = plan_for_functions(std::move(work), limits, workspace_limit);
  for (PassLoop& pass_loop : schedule.pass_loops) {
    for (auto& [pass, source, destination] : pass_loop.passes) {
      pass.calls.source = calls.source && source.real.array == Array::input;
      pass.calls.sink = calls.sink && destination.real.array == Array::output;
      pass.calls.multiplier = calls.multiplier && (std::holds_alternative<FilterPass>(pass.work) ||
                                                   std::holds_alternative<MultiplyPass>(pass.work));
      pass.complex_calls = {pass.calls.source && complex_input, false, pass.calls.sink && complex_output};
    }
  }
  return schedule;
}

}  // namespace qw::detail
