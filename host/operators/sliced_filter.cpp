#include "host/operators/sliced_filter.hpp"

#include <algorithm>
#include <utility>
#include <variant>
#include <vector>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/planner.hpp"

namespace qw::detail {
namespace {

/// A slice takes this much less room than the padded spectrum, but its rows fill whole cache lines.
constexpr std::int64_t slices_wanted = 16;
constexpr std::int64_t least_slice_bins = 16;

bool stores_its_spectrum(const Schedule& schedule) {
  return std::ranges::any_of(schedule.pass_loops, [](const PassLoop& pass_loop) {
    return std::holds_alternative<MultiplyPass>(pass_loop.passes.front().pass.work);
  });
}

class Slicer {
 public:
  explicit Slicer(const Filter& filter)
      : filter_(filter),
        halved_(std::ranges::find(filter.forward.axes, Operation::real_to_half, &TransformAxis::operation) -
                filter.forward.axes.begin()) {
    std::vector<std::int64_t> model;
    for (const TransformAxis& axis : filter.inverse.axes) {
      lengths_.push_back(output_length(axis));
      model.push_back(axis.output_stride);
    }
    for (const Dimension& batch : filter.inverse.batch) {
      lengths_.push_back(batch.length);
      model.push_back(batch.output_stride);
    }
    lengths_[halved_] = spectrum_length(filter.forward.axes[halved_]);
    reals_ = round_up(compact_strides(lengths_, model, 2, strides_), 4);
  }

  [[nodiscard]] std::size_t bytes() const { return reals_ * real_bytes(filter_.forward.precision); }

  [[nodiscard]] Schedule plan(const Limits& limits, std::size_t workspace_limit) const {
    const std::size_t room = workspace_limit - std::min(workspace_limit, bytes());
    Schedule schedule = make_schedule(along_halved(false), Placement::keep_input, limits, room);
    const std::int64_t bins = lengths_[halved_];
    const std::int64_t width = round_up(divide_up(bins, slices_wanted), least_slice_bins);
    for (std::int64_t first = 0; first < bins; first += width) {
      Schedule slice = make_schedule(slice_of(first, std::min(width, bins - first)), true, limits, room);
      read_from_output(slice);
      append(schedule, std::move(slice), 0, first * strides_[halved_]);
    }
    move_to_workspace(schedule, Array::output, reals_);
    Schedule back = make_schedule(along_halved(true), Placement::overwrite_input, limits, room);
    move_to_workspace(back, Array::input, reals_);
    append(schedule, std::move(back));
    return schedule;
  }

 private:
  /// Between the caller's array and the bins. Going forward it leaves means, which cannot overflow.
  [[nodiscard]] Transform along_halved(bool inverse) const {
    const Transform& whole = inverse ? filter_.inverse : filter_.forward;
    Transform transform{whole.precision, whole.input, whole.output, {whole.axes[halved_]}, {}, whole.sign};
    (inverse ? transform.axes[0].input_stride : transform.axes[0].output_stride) = strides_[halved_];
    for (std::size_t i = 0; i < lengths_.size(); ++i) {
      if (i == halved_) continue;
      Dimension lines = i < whole.axes.size()
                            ? Dimension{lengths_[i], whole.axes[i].input_stride, whole.axes[i].output_stride}
                            : whole.batch[i - whole.axes.size()];
      (inverse ? lines.input_stride : lines.output_stride) = strides_[i];
      transform.batch.push_back(lines);
    }
    transform.scale = inverse ? 1 : 1.0L / transform.axes[0].length;
    transform.guards_range = !inverse;
    return transform;
  }

  /// The filter along the other axes, in place on some of the bins.
  [[nodiscard]] Filter slice_of(std::int64_t first, std::int64_t count) const {
    Filter slice = filter_;
    for (Transform* transform : {&slice.forward, &slice.inverse}) {
      transform->input = transform->output = Storage::interleaved;
      auto stride = strides_.begin();
      for (TransformAxis& axis : transform->axes) axis.input_stride = axis.output_stride = *stride++;
      for (Dimension& batch : transform->batch) batch.input_stride = batch.output_stride = *stride++;
      transform->axes.erase(transform->axes.begin() + halved_);
      transform->batch.push_back({count, strides_[halved_], strides_[halved_]});
    }
    slice.inverse.scale *= filter_.forward.axes[halved_].length;
    slice.factor_strides.erase(slice.factor_strides.begin() + halved_);
    slice.factor_strides.push_back(filter_.factor_strides[halved_]);
    slice.multiplier = filter_.multiplier.starting_at({first * filter_.factor_strides[halved_][0]});
    return slice;
  }

  const Filter& filter_;
  std::size_t halved_;
  // The array of bins in the workspace: its axes, and then its batch.
  std::vector<std::int64_t> lengths_;
  std::vector<std::int64_t> strides_;
  std::int64_t reals_ = 0;
};

}  // namespace

Schedule make_sliced_schedule(const Filter& filter, bool in_place, const Limits& limits,
                              std::size_t workspace_limit) {
  // Long lines would take as much workspace again if they could, and lose little by going in groups.
  const Slicer slicer(filter);
  const std::size_t spare = std::max<std::size_t>(slicer.bytes() / 4, 16 * limits.tile_bytes);
  workspace_limit = std::min(workspace_limit, slicer.bytes() + spare);
  Schedule whole = make_schedule(filter, in_place, limits, workspace_limit);
  if (!stores_its_spectrum(whole)) return whole;
  Schedule sliced = slicer.plan(limits, workspace_limit);
  return sliced.workspace_bytes < whole.workspace_bytes ? std::move(sliced) : std::move(whole);
}

}  // namespace qw::detail
