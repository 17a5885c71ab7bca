#include "host/plan/filter_planner.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <utility>

#include "host/plan/describe.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail {
namespace {

AxisGroup backwards(const AxisGroup& group) { return {group.rbegin(), group.rend()}; }

class FilterPlanner {
 public:
  FilterPlanner(const Filter& filter, bool in_place, const Limits& limits, std::size_t workspace_limit)
      : filter_(filter),
        in_place_(in_place),
        limits_(limits),
        builder_(filter.forward.precision, limits, workspace_limit),
        forward_(filter.forward),
        inverse_(filter.inverse),
        input_(view_of(filter.forward, Array::input)),
        output_(view_of(filter.inverse, Array::output)),
        spectrum_(output_) {
    spectrum_.storage = filter.forward.output;
  }

  Schedule plan() && {
    std::vector<AxisGroup> groups = choose_groups();
    const AxisGroup middle = groups.back();
    const bool fused = can_fuse(middle, groups.size() == 1);
    if (fused) groups.pop_back();
    if (!groups.empty()) place_spectrum(fused ? middle : AxisGroup{});

    for (const AxisGroup& group : groups)
      builder_.add(forward_, group, &group == &groups.front() ? input_ : spectrum_, spectrum_, in_place_, 1);
    if (fused) {
      add_fused(middle, groups.empty());
    } else {
      const MultiplyPass pass{filter_.multiplier, spectrum_.storage != Storage::real};
      builder_.add({pass, forward_.batch_of({}, spectrum_, spectrum_, filter_.factor_strides)},
                   spectrum_.place, spectrum_.place, "the spectrum");
    }
    for (const AxisGroup& group : std::views::reverse(groups)) {
      const bool last = &group == &groups.front();
      builder_.add(inverse_, backwards(group), spectrum_, last ? output_ : spectrum_, false,
                   last ? scale() : 1);
    }
    return std::move(builder_).finish();
  }

 private:
  [[nodiscard]] double scale() const { return static_cast<double>(filter_.inverse.scale); }

  /// The middle group is the last. It is one that fits a tile, if any that may come last does.
  [[nodiscard]] std::vector<AxisGroup> choose_groups() const {
    AxisGroup axes(filter_.forward.axes.size());
    std::iota(axes.begin(), axes.end(), 0);
    const auto within_steps = [&](const AxisGroup& group) { return steps_of(group) <= limits_.max_steps; };
    std::vector<AxisGroup> groups = forward_.groups(axes, input_, spectrum_, limits_);
    if (!within_steps(groups.back()))
      groups = forward_.groups(axes, input_, spectrum_, limits_, within_steps);
    const auto first = groups.begin() + (forward_.contains(groups.front(), Operation::real_to_half) ? 1 : 0);
    std::stable_partition(first, groups.end(),
                          [&](const AxisGroup& group) { return !can_fuse(group, false); });
    return groups;
  }

  [[nodiscard]] int steps_of(const AxisGroup& group) const {
    int steps = 1;
    for (const TileAxis& line : forward_.tile_pass(group, input_, spectrum_).axes)
      steps += 2 * most_steps(line.method);
    return steps;
  }

  [[nodiscard]] bool can_fuse(const AxisGroup& group, bool alone) const {
    const View& from = alone ? input_ : spectrum_;
    return steps_of(group) <= limits_.max_steps &&
           builder_.is_one_pass(forward_.tile_pass(group, from, spectrum_),
                                forward_.batch_of(group, from, spectrum_));
  }

  /// The spectrum waits in the output if that has its shape. Along the fused axes it is never stored.
  void place_spectrum(const AxisGroup& fused) {
    std::vector<std::int64_t> lengths = forward_.spectrum_lengths();
    bool fits_output = spectrum_.storage == output_.storage;
    for (std::size_t i = 0; i < filter_.forward.axes.size(); ++i) {
      const std::int64_t written = output_length(filter_.inverse.axes[i]);
      if (std::ranges::count(fused, i) != 0)
        lengths[i] = std::max(input_length(filter_.forward.axes[i]), written);
      fits_output = fits_output && lengths[i] == written;
    }
    if (!fits_output) spectrum_ = builder_.reserve(lengths, output_.strides, spectrum_.storage);
  }

  void add_fused(const AxisGroup& group, bool alone) {
    const View& from = alone ? input_ : spectrum_;
    const View& to = alone ? output_ : spectrum_;
    // Tiles are laid out by these strides, so the sides that no array has take those of the other end.
    FilterPass pass{forward_.tile_pass(group, from, to),
                    filter_.multiplier,
                    {},
                    inverse_.tile_pass(backwards(group), from, to),
                    filter_.inverse.orthogonalize};
    pass.forward.destination = pass.inverse.source = spectrum_.storage;
    double factor = alone ? scale() : 1;
    for (TileAxis& line : pass.inverse.axes) line.method = returning_method(line.axis, pass.orthogonalize);
    for (std::size_t i = 0; i < group.size(); ++i) {
      pass.factor_strides.push_back(filter_.factor_strides[group[i]]);
      factor *= pass.forward.axes[i].method.gain * pass.inverse.axes[i].method.gain;
    }
    builder_.add({pass, forward_.batch_of(group, from, to, filter_.factor_strides), factor}, from.place,
                 to.place, describe(pass.forward.axes));
    inverse_.advance(group);
  }

  const Filter& filter_;
  bool in_place_;
  const Limits& limits_;
  PassBuilder builder_;
  Direction forward_;
  Direction inverse_;
  View input_;
  View output_;
  View spectrum_;
};

}  // namespace

Schedule make_schedule(const Filter& filter, bool in_place, const Limits& limits,
                       std::size_t workspace_limit) {
  return FilterPlanner(filter, in_place, limits, workspace_limit).plan();
}

}  // namespace qw::detail
