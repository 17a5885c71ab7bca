#include "host/plan/filter_planner.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/plan/batch.hpp"
#include "host/plan/describe.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/plan/range_guard.hpp"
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
        forward_(filter.forward, limits),
        inverse_(filter.inverse, limits),
        input_(view_of(filter.forward, Array::input)),
        output_(view_of(filter.inverse, Array::output)),
        spectrum_(output_) {
    spectrum_.storage = filter.forward.output;
  }

  Schedule plan() && {
    std::vector<AxisGroup> groups = choose_groups();
    for (const AxisGroup& group : groups) guard_.add_step(growth(group));
    AxisGroup fused;
    if (!filter_.tridiagonal && can_fuse(groups.back(), groups.size() == 1)) {
      fused = groups.back();
      groups.pop_back();
    }
    if (!groups.empty()) place_spectrum(fused);

    for (std::size_t step = 0; step < groups.size(); ++step) {
      builder_.add(forward_, groups[step], step == 0 ? input_ : spectrum_, spectrum_, in_place_,
                   guard_.after(step), guard_.before(step));
    }
    if (filter_.tridiagonal) {
      add_tridiagonal(groups.empty());
    } else if (!fused.empty()) {
      add_fused(fused, groups.empty());
    } else {
      add_multiplication();
    }
    for (std::size_t i = groups.size(); i-- > 0;) {
      const AxisGroup& group = groups[i];
      const bool last = i == 0;
      builder_.add(inverse_, backwards(group), spectrum_, last ? output_ : spectrum_, false,
                   last ? scale() : 1);
    }
    return std::move(builder_).finish();
  }

 private:
  /// What the last pass has left to apply.
  [[nodiscard]] double scale() const { return static_cast<double>(filter_.inverse.scale / guard_.product()); }

  /// It counts the zeros of a padded line too, since the inverse sums over all the bins.
  [[nodiscard]] double growth(const AxisGroup& group) const {
    double product = 1;
    for (const std::size_t axis : group)
      product *= growth_of(filter_.forward.axes[axis], filter_.forward.axes[axis].length);
    return product;
  }

  /// The middle group is the last. It is one that fits a tile, if any that may come last does.
  [[nodiscard]] std::vector<AxisGroup> choose_groups() const {
    AxisGroup axes(filter_.forward.axes.size());
    std::iota(axes.begin(), axes.end(), 0);
    if (filter_.tridiagonal) {
      std::erase(axes, filter_.tridiagonal_axis);
      return forward_.groups(axes, input_, spectrum_, limits_);
    }
    std::vector<AxisGroup> groups = forward_.groups(axes, input_, spectrum_, limits_);
    const auto first = groups.begin() + (forward_.contains(groups.front(), Operation::real_to_half) ? 1 : 0);
    std::stable_partition(first, groups.end(),
                          [&](const AxisGroup& group) { return !can_fuse(group, false); });
    return groups;
  }

  [[nodiscard]] bool can_fuse(const AxisGroup& group, bool alone) const {
    const View& from = alone ? input_ : spectrum_;
    return builder_.is_one_pass(forward_.tile_pass(group, from, spectrum_),
                                forward_.batch_of(group, from, spectrum_));
  }

  /// The spectrum waits in the output if that has its shape. Along the fused axes it is never stored.
  void place_spectrum(const AxisGroup& fused) {
    std::vector<std::int64_t> lengths = forward_.spectrum_lengths();
    bool fits_output = spectrum_.storage == output_.storage && !filter_.inverse.writes_once;
    for (std::size_t i = 0; i < filter_.forward.axes.size(); ++i) {
      const std::int64_t written = output_length(filter_.inverse.axes[i]);
      if (std::ranges::count(fused, i) != 0)
        lengths[i] = std::max(input_length(filter_.forward.axes[i]), written);
      fits_output = fits_output && lengths[i] == written;
    }
    if (!fits_output) spectrum_ = builder_.reserve(lengths, output_.strides, spectrum_.storage);
  }

  /// The dimensions outside a group: in one part, unless the multiplier is mirrored along some of them.
  [[nodiscard]] std::vector<ArrayPart> parts_outside(const AxisGroup& group, const View& from,
                                                     const View& to) const {
    std::vector<Dimension> dimensions = forward_.dimensions(from, to, filter_.factor_strides);
    for (const std::size_t axis : group) dimensions[axis].length = 1;
    std::vector<std::size_t> mirrored;
    for (std::size_t i = 0; filter_.multiplier.mirrored && i < filter_.forward.axes.size(); ++i) {
      if (filter_.forward.axes[i].operation == Operation::dft) mirrored.push_back(i);
    }
    return cut_at_mirrors(std::move(dimensions), mirrored);
  }

  void add_multiplication() {
    for (const auto& [batch, start] : parts_outside({}, spectrum_, spectrum_)) {
      MultiplyPass pass{filter_.multiplier.starting_at(start.factor_strides),
                        spectrum_.storage != Storage::real};
      pass.multiplier.mirrored = false;
      pass.multiplier.unit /= guard_.product();
      const Place place = moved(spectrum_.place, start.output_stride);
      builder_.add({pass, batch}, place, place, "the spectrum");
    }
  }

  void add_tridiagonal(bool alone) {
    const View& from = alone ? input_ : spectrum_;
    const std::size_t axis = filter_.tridiagonal_axis;
    TridiagonalPass pass = *filter_.tridiagonal;
    pass.source_stride = from.strides[axis];
    pass.destination_stride = spectrum_.strides[axis];
    pass.eigenvalues = filter_.multiplier.tables;
    builder_.add(
        {pass, forward_.batch_of({axis}, from, spectrum_, filter_.factor_strides), alone ? scale() : 1},
        from.place, spectrum_.place,
        "axis " + std::to_string(filter_.forward.axes[axis].label) + " (stretched, " +
            std::to_string(pass.length) + ")");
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
    double unit = 1 / guard_.product();
    for (TileAxis& line : pass.forward.axes)
      line.method = line_method(line.axis, -1, pass.orthogonalize, limits_.largest_prime);
    for (TileAxis& line : pass.inverse.axes)
      line.method = returning_method(line.axis, pass.orthogonalize, limits_.largest_prime);
    for (std::size_t i = 0; i < group.size(); ++i) {
      pass.factor_strides.push_back(filter_.factor_strides[group[i]]);
      unit *= pass.forward.axes[i].method.gain;
      factor *= pass.forward.axes[i].method.gain * pass.inverse.axes[i].method.gain;
    }
    for (const auto& [batch, start] : parts_outside(group, from, to)) {
      pass.multiplier = filter_.multiplier.starting_at(start.factor_strides);
      pass.multiplier.unit *= unit;
      builder_.add({pass, batch, factor, alone ? guard_.before(0) : 1}, moved(from.place, start.input_stride),
                   moved(to.place, start.output_stride), describe(pass.forward.axes));
    }
    inverse_.advance(group);
  }

  const Filter& filter_;
  bool in_place_;
  const Limits& limits_;
  PassBuilder builder_;
  TransformProgress forward_;
  TransformProgress inverse_;
  View input_;
  View output_;
  View spectrum_;
  RangeGuard guard_;
};

}  // namespace

Schedule make_schedule(const Filter& filter, bool in_place, const Limits& limits,
                       std::size_t workspace_limit) {
  return FilterPlanner(filter, in_place, limits, workspace_limit).plan();
}

}  // namespace qw::detail
