#include "host/plan/intermediates.hpp"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <tuple>
#include <utility>

namespace qw::detail {
namespace {

/// The shape of the data at some step, axes first, and whether it is real then.
struct DataShape {
  std::vector<std::int64_t> lengths;
  bool real = false;

  DataShape(const Transform& transform, Array array)
      : real((array == Array::input ? transform.input : transform.output) == Storage::real) {
    for (const TransformAxis& axis : transform.axes)
      lengths.push_back(array == Array::input ? input_length(axis) : output_length(axis));
    for (const Dimension& lines : transform.batch) lengths.push_back(lines.length);
  }

  [[nodiscard]] bool fits_in(const DataShape& room) const {
    return real == room.real && std::ranges::equal(lengths, room.lengths, std::less_equal());
  }
};

bool changes_type(const TransformAxis& axis) {
  return axis.operation == Operation::real_to_half || axis.operation == Operation::half_to_real;
}

double enlargement(const TransformAxis& axis) {
  return changes_type(axis)
             ? 1
             : static_cast<double>(output_length(axis)) / static_cast<double>(input_length(axis));
}

/// Real data turns complex first, and complex data turns real after all that cannot wait.
enum class TypeChange : std::uint8_t { to_complex, any, to_real, after_real };

TypeChange type_change_of(const TransformAxis& axis) {
  if (!changes_type(axis)) return TypeChange::any;
  return axis.operation == Operation::real_to_half ? TypeChange::to_complex : TypeChange::to_real;
}

}  // namespace

std::vector<AxisGroup> shrinking_first(const Transform& transform, std::vector<AxisGroup> groups) {
  std::vector<std::tuple<TypeChange, double, int, AxisGroup>> ranked;
  bool real_again = false;
  for (AxisGroup& group : groups) {
    std::ranges::stable_sort(group, {}, [&](std::size_t axis) {
      return std::pair(type_change_of(transform.axes[axis]), enlargement(transform.axes[axis]));
    });
    TypeChange change = real_again ? TypeChange::after_real : TypeChange::any;
    double factor = 1;
    for (const std::size_t index : group) {
      const TransformAxis& axis = transform.axes[index];
      factor *= enlargement(axis);
      // What waits for the real output must fit in it.
      if (change == TypeChange::after_real && enlargement(axis) < 1) change = TypeChange::any;
      if (changes_type(axis)) change = type_change_of(axis);
    }
    real_again = real_again || change == TypeChange::to_real;
    // Groups come innermost first. Of two that are alike, the inner one meets the larger array.
    const auto position = static_cast<int>(ranked.size());
    ranked.emplace_back(change, factor, factor > 1 ? -position : position, std::move(group));
  }
  std::ranges::sort(ranked);
  for (std::size_t i = 0; i < groups.size(); ++i) groups[i] = std::move(std::get<AxisGroup>(ranked[i]));
  return groups;
}

std::vector<View> place_results(const Transform& transform, const std::vector<AxisGroup>& groups,
                                Placement placement, PassBuilder& builder) {
  const DataShape input(transform, Array::input);
  const DataShape output(transform, Array::output);
  std::vector<View> places(groups.size(), view_of(transform, Array::output));
  std::vector<std::size_t> in_workspace;
  DataShape now = input;
  DataShape room = input;
  std::ranges::fill(room.lengths, 1);
  for (std::size_t step = 0; step + 1 < groups.size(); ++step) {
    for (const std::size_t axis : groups[step]) {
      now.lengths[axis] = output.lengths[axis];
      if (changes_type(transform.axes[axis])) now.real = output.real;
    }
    if (!transform.writes_once && now.fits_in(output)) continue;
    if (placement != Placement::keep_input && now.fits_in(input)) {
      places[step] = view_of(transform, Array::input);
      continue;
    }
    in_workspace.push_back(step);
    room.real = now.real;
    for (std::size_t d = 0; d < room.lengths.size(); ++d)
      room.lengths[d] = std::max(room.lengths[d], now.lengths[d]);
  }
  if (in_workspace.empty()) return places;

  // It nests as the input does, where that has more than one element to say so.
  std::vector<std::int64_t> model = view_of(transform, Array::input).strides;
  for (std::size_t d = 0; d < model.size(); ++d) {
    if (input.lengths[d] == 1) model[d] = places.back().strides[d];
  }
  const View workspace =
      builder.reserve(room.lengths, model, room.real ? Storage::real : Storage::interleaved);
  for (const std::size_t step : in_workspace) places[step] = workspace;
  return places;
}

}  // namespace qw::detail
