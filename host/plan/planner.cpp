// Groups the axes, decides where each group leaves its result, and has PassBuilder make the passes.
#include "host/plan/planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/intermediates.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/plan/range_guard.hpp"
#include "host/plan/real_bins.hpp"

namespace qw::detail {
namespace {

/// A transform of one point only multiplies it. This is the square of the factor, which is exact, or 0 if the
/// axis does more than that.
double squared_factor(const TransformAxis& axis, bool orthogonalize) {
  if (axis.length > 1 || !axis.input.is_whole() || !axis.output.is_whole()) return 0;
  switch (axis.operation) {
    case Operation::dft:
    case Operation::real_to_halfcomplex:
    case Operation::halfcomplex_to_real:
    case Operation::hartley: return 1;
    case Operation::dst1: return 4;
    case Operation::dct2:
    case Operation::dst2: return orthogonalize ? 2 : 4;
    case Operation::dct3:
    case Operation::dst3: return orthogonalize ? 2 : 1;
    case Operation::dct4:
    case Operation::dst4: return 2;
    default: return 0;
  }
}

/// An axis of one point needs no pass. This gives the others, and the scale with the factors of those left
/// out.
std::pair<AxisGroup, double> axes_with_passes(const Transform& transform) {
  AxisGroup axes;
  long double squared_factors = 1;
  for (std::size_t i = 0; i < transform.axes.size(); ++i) {
    const double squared = squared_factor(transform.axes[i], transform.orthogonalize);
    if (squared == 0) {
      axes.push_back(i);
    } else {
      squared_factors *= squared;
    }
  }
  return {axes, static_cast<double>(transform.scale * std::sqrt(squared_factors))};
}

Schedule copying(const Transform& transform, double scale) {
  Schedule schedule{transform.precision, {}};
  for_each_part(transform.batch, view_of(transform, Array::input), view_of(transform, Array::output),
                [&](const std::vector<Dimension>& batch, const Place& source, const Place& destination) {
                  schedule.pass_loops.push_back(
                      {{{{CopyPass{}, batch, scale}, source, destination}}, {}, "every element"});
                });
  return schedule;
}

}  // namespace

bool can_use_input(const Transform& transform) {
  const auto has = [&](auto test) { return std::ranges::any_of(transform.axes, test); };
  return has([](const TransformAxis& axis) { return axis.operation == Operation::half_to_real; }) &&
         has([](const TransformAxis& axis) { return axis.operation == Operation::dft; }) &&
         !has([](const TransformAxis& axis) {
           return axis.operation != Operation::half_to_real && output_length(axis) > input_length(axis);
         });
}

Schedule make_schedule(const Transform& transform, Placement placement, const Limits& limits,
                       std::size_t workspace_limit) {
  const auto [axes, scale] = axes_with_passes(transform);
  if (axes.empty()) return copying(transform, scale);
  PassBuilder builder(transform.precision, limits, workspace_limit);
  TransformProgress progress(transform, limits);
  const View input = view_of(transform, Array::input);
  const std::vector<AxisGroup> groups =
      shrinking_first(transform, progress.groups(axes, input, view_of(transform, Array::output), limits));
  const std::vector<View> results = place_results(transform, groups, placement, builder);

  RangeGuard guard;
  for (const AxisGroup& group : groups) {
    double growth = 1;
    for (const std::size_t axis : group)
      growth *= growth_of(transform.axes[axis], input_length(transform.axes[axis]));
    guard.add_step(transform.guards_range ? growth : 1);
  }

  for (std::size_t step = 0; step < groups.size(); ++step) {
    builder.add(progress, groups[step], step == 0 ? input : results[step - 1], results[step],
                placement == Placement::in_place,
                step + 1 == groups.size() ? scale / guard.product() : guard.after(step), guard.before(step));
  }
  Schedule schedule = std::move(builder).finish();
  clear_real_bins(schedule, transform);
  return schedule;
}

Schedule make_copying_schedule(const Transform& transform, const Limits& limits) {
  Transform rest = transform;
  if (rest.input == Storage::split) rest.input = Storage::interleaved;
  std::vector<std::int64_t> lengths;
  for (const TransformAxis& axis : transform.axes) lengths.push_back(input_length(axis));
  for (const Dimension& batch : transform.batch) lengths.push_back(batch.length);
  std::vector<std::int64_t> compact;
  const View input = view_of(transform, Array::input);
  const std::int64_t reals =
      round_up(compact_strides(lengths, input.strides, rest.input == Storage::real ? 1 : 2, compact), 4);

  Transform copy{transform.precision, transform.input, rest.input, {}, {}};
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    copy.batch.push_back({lengths[i], input.strides[i], compact[i]});
    (i < rest.axes.size() ? rest.axes[i].input_stride : rest.batch[i - rest.axes.size()].input_stride) =
        compact[i];
  }
  Schedule schedule = copying(copy, 1);
  move_to_workspace(schedule, Array::output, reals);
  Schedule from_copy =
      make_schedule(rest, Placement::overwrite_input, limits, std::numeric_limits<std::size_t>::max());
  move_to_workspace(from_copy, Array::input, reals);
  append(schedule, std::move(from_copy));
  return schedule;
}

Schedule make_two_real_schedule(Precision precision, std::int64_t length, std::int64_t batch, int sign,
                                const Limits& limits) {
  // The two real arrays are the parts of one split complex array. Its spectrum is formed in A and taken apart
  // there; on the way back it is put together in the two real arrays and transformed in place.
  const bool forward = sign > 0;
  const std::int64_t step = forward ? 2 : 1;
  Transform transform;
  transform.precision = precision;
  transform.input = Storage::split;
  transform.output = forward ? Storage::interleaved : Storage::split;
  transform.axes = {{0, Operation::dft, length, 1, step}};
  transform.batch = {{batch, length, step * length}};
  transform.sign = sign;
  Schedule schedule = make_schedule(transform, forward ? Placement::keep_input : Placement::in_place, limits,
                                    std::numeric_limits<std::size_t>::max());

  LineMethod method;
  method.points = length;
  const Place outputs = place_of(Array::output, Array::output_second, Storage::split);
  const auto pointwise = [&](PointwisePass::Action action, const Place& source, const char* purpose) {
    const Pass pass{PointwisePass{action, method, 2, step}, simplify({{batch, 2 * length, step * length}}),
                    1};
    return PassLoop{{{pass, source, outputs}}, {}, purpose};
  };
  if (forward) {
    const Place spectrum = place_of(Array::output, Array::output, Storage::interleaved);
    schedule.pass_loops.push_back(pointwise(PointwisePass::Action::separate, spectrum, "two spectra"));
    return schedule;
  }
  read_from_output(schedule);
  const Place spectra = place_of(Array::input, Array::input_second, Storage::split);
  schedule.pass_loops.insert(schedule.pass_loops.begin(),
                             pointwise(PointwisePass::Action::combine, spectra, "two spectra"));
  return schedule;
}

}  // namespace qw::detail
