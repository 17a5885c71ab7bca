// Groups the axes into tiles, orders the groups, and routes them through the arrays.
#include "host/plan/planner.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <string>
#include <utility>

#include "host/plan/batch.hpp"
#include "host/plan/describe.hpp"
#include "host/plan/long_line.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail {
namespace {

/// An array, with a stride for each axis and then for each batch dimension.
struct View {
  Place place;
  Storage storage = Storage::real;
  std::vector<std::int64_t> strides;
};

Place place_of(Array first, Array second, Storage storage) {
  if (storage == Storage::split) return {{first, 0}, {second, 0}, {}};
  return {{first, 0}, {first, storage == Storage::interleaved ? 1 : 0}, {}};
}

/// A transform of one point only multiplies it. This is the square of the factor, which is exact, or 0 if the
/// axis does more than that.
double squared_factor(const TransformAxis& axis, bool orthogonalize) {
  if (axis.length > 1 || axis.stored_input >= 0) return 0;
  switch (axis.operation) {
    case Operation::dft: return 1;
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

/// Indices of the axes that one tile, or one long line, transforms.
using AxisGroup = std::vector<std::size_t>;

class Planner {
 public:
  Planner(const Transform& transform, Placement placement, const Limits& limits, std::size_t workspace_limit)
      : transform_(transform), placement_(placement), limits_(limits), room_{0, workspace_limit} {
    schedule_.precision = transform.precision;
    input_ = {place_of(Array::input, Array::input_second, transform.input), transform.input, {}};
    output_ = {place_of(Array::output, Array::output_second, transform.output), transform.output, {}};
    const auto add_dimension = [&](const Dimension& dimension) {
      lengths_.push_back(dimension.length);
      input_.strides.push_back(dimension.input_stride);
      output_.strides.push_back(dimension.output_stride);
    };
    for (const TransformAxis& axis : transform.axes) {
      methods_.push_back(line_method(axis, transform.sign, transform.orthogonalize));
      add_dimension({input_length(axis), axis.input_stride, axis.output_stride});
    }
    for (const Dimension& dimension : transform.batch) add_dimension(dimension);
  }

  Schedule plan() && {
    AxisGroup axes;
    double squared_factors = 1;
    for (std::size_t i = 0; i < transform_.axes.size(); ++i) {
      const double squared = squared_factor(transform_.axes[i], transform_.orthogonalize);
      // An axis of one point needs no pass, unless there is no other to move the data.
      if (squared == 0 || (axes.empty() && i + 1 == transform_.axes.size())) {
        axes.push_back(i);
      } else {
        squared_factors *= squared;
      }
    }
    const double scale = transform_.scale * std::sqrt(squared_factors);

    const std::vector<AxisGroup> groups = ordered(group_axes(std::move(axes)));
    View from = input_;
    for (const AxisGroup& group : groups) {
      View to = output_;
      if (from.storage != Storage::real && output_.storage == Storage::real &&
          !contains(group, Operation::half_to_real)) {
        to = &group == &groups.front() ? spectrum_scratch() : from;
      }
      const bool in_place = from.place.real == to.place.real ||
                            (placement_ == Placement::in_place && to.place.real.array != Array::workspace &&
                             from.place.real.array != Array::workspace);
      add_group(group, from, to, in_place, &group == &groups.back() ? scale : 1);
      for (const std::size_t axis : group) lengths_[axis] = output_length(transform_.axes[axis]);
      from = std::move(to);
    }
    return std::move(schedule_);
  }

 private:
  [[nodiscard]] bool contains(const AxisGroup& group, Operation operation) const {
    return std::ranges::any_of(
        group, [&](std::size_t axis) { return transform_.axes[axis].operation == operation; });
  }

  [[nodiscard]] TilePass tile_pass(const AxisGroup& group, const View& from, const View& to) const {
    TilePass pass{{}, from.storage, to.storage};
    for (const std::size_t index : group) {
      TransformAxis axis = transform_.axes[index];
      axis.input_stride = from.strides[index];
      axis.output_stride = to.strides[index];
      pass.axes.push_back({axis, methods_[index]});
    }
    return pass;
  }

  [[nodiscard]] std::vector<Dimension> batch_of(const AxisGroup& group, const View& from,
                                                const View& to) const {
    std::vector<Dimension> batch;
    for (std::size_t i = 0; i < lengths_.size(); ++i) {
      if (std::ranges::find(group, i) == group.end())
        batch.push_back({lengths_[i], from.strides[i], to.strides[i]});
    }
    return simplify(std::move(batch));
  }

  /// Neighbours in memory share a tile while it holds them.
  [[nodiscard]] std::vector<AxisGroup> group_axes(AxisGroup axes) const {
    const auto distance = [&](std::size_t axis) {
      return std::pair(transform_.axes[axis].length == 1 ? 0 : std::abs(output_.strides[axis]), axis);
    };
    std::ranges::sort(axes, {}, distance);

    std::vector<AxisGroup> groups;
    for (const std::size_t axis : axes) {
      if (!groups.empty() && std::cmp_less(groups.back().size(), limits_.max_fused_axes)) {
        AxisGroup wider = groups.back();
        wider.push_back(axis);
        if (fits_tile(tile_pass(wider, input_, output_), batch_of(wider, input_, output_),
                      transform_.precision, limits_.tile_bytes, limits_.min_width_bytes)) {
          groups.back() = std::move(wider);
          continue;
        }
      }
      groups.push_back({axis});
    }
    return groups;
  }

  /// Real data turns complex before any other DFT, and real again after them all. Sine and cosine axes wait
  /// for the real output where they can, so that they need no copy of the spectrum.
  [[nodiscard]] std::vector<AxisGroup> ordered(const std::vector<AxisGroup>& groups) const {
    std::vector<AxisGroup> result;
    for (int rank = 0; rank < 4; ++rank) {
      for (const AxisGroup& group : groups) {
        if (rank_of(group) == rank) result.push_back(group);
      }
    }
    for (AxisGroup& group : result) {
      for (auto axis = group.begin(); axis != group.end(); ++axis) {
        const Operation operation = transform_.axes[*axis].operation;
        if (operation == Operation::real_to_half) std::rotate(group.begin(), axis, axis + 1);
        if (operation == Operation::half_to_real) std::rotate(axis, axis + 1, group.end());
      }
    }
    return result;
  }

  [[nodiscard]] int rank_of(const AxisGroup& group) const {
    if (contains(group, Operation::real_to_half)) return 0;
    if (contains(group, Operation::half_to_real)) return 2;
    return contains(group, Operation::dft) ? 1 : 3;
  }

  /// Where a real inverse keeps its spectrum between passes: in the input if it may, else in a compact copy.
  View spectrum_scratch() {
    if (placement_ != Placement::keep_input) return input_;
    std::vector<std::size_t> order(lengths_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(std::abs(input_.strides[i]), i); });

    View view{place_of(Array::workspace, Array::workspace, Storage::interleaved), Storage::interleaved,
              lengths_};
    std::int64_t reals = 2;
    for (const std::size_t i : order) {
      const bool grows =
          i < transform_.axes.size() && transform_.axes[i].operation != Operation::half_to_real;
      view.strides[i] = std::exchange(reals, reals * (grows ? transform_.axes[i].length : lengths_[i]));
    }
    schedule_.workspace_bytes = static_cast<std::size_t>(reals) * real_bytes(transform_.precision);
    room_ = {reals, room_.bytes - std::min(room_.bytes, schedule_.workspace_bytes)};
    return view;
  }

  void add_group(const AxisGroup& group, const View& from, const View& to, bool in_place, double scale) {
    TilePass pass = tile_pass(group, from, to);
    std::vector<Dimension> batch = batch_of(group, from, to);
    for (const TileAxis& line : pass.axes) scale *= line.method.gain;

    const auto is_fourier = [](const TileAxis& line) { return uses_complex_data(line.method); };
    if (from.storage == Storage::real || std::ranges::any_of(pass.axes, is_fourier)) {
      add_sweep(pass, batch, from.place, to.place, in_place, scale);
      return;
    }
    // Sine and cosine transforms of complex data are those of twice as much real data.
    pass.source = pass.destination = Storage::real;
    const auto add_part = [&](const Address& source, const Address& destination) {
      add_sweep(pass, batch, {source, source, {}}, {destination, destination, {}}, in_place, scale);
    };
    if (from.storage == Storage::interleaved && to.storage == Storage::interleaved) {
      batch.push_back({2, 1, 1});
      batch = simplify(std::move(batch));
      add_part(from.place.real, to.place.real);
    } else {
      add_part(from.place.real, to.place.real);
      add_part(from.place.imaginary, to.place.imaginary);
    }
  }

  void add_sweep(const TilePass& pass, const std::vector<Dimension>& batch, const Place& source,
                 const Place& destination, bool in_place, double scale) {
    const Precision precision = transform_.precision;
    const std::string purpose = describe(pass.axes);
    const LineMethod& method = pass.axes.front().method;
    const auto fits = [&](std::int64_t width) {
      return fits_tile(pass, batch, precision, limits_.tile_bytes, width);
    };
    if (pass.axes.size() == 1 && method.points > largest_butterfly && !fits(limits_.min_width_bytes)) {
      const LineJob job{pass.axes.front(), batch, source, destination, in_place, scale, purpose};
      // A tile that is too narrow for the bus is still better than a refusal.
      if (!fits(0) || least_workspace(job, precision) <= room_.bytes) {
        add_long_line(schedule_, job, room_, limits_);
        return;
      }
    }
    schedule_.sweeps.push_back({{{{pass, batch, scale}, source, destination}}, {}, purpose});
  }

  const Transform& transform_;
  Placement placement_;
  const Limits& limits_;
  Room room_;
  std::vector<LineMethod> methods_;
  std::vector<std::int64_t> lengths_;  // of the data as the passes so far have left it
  View input_;
  View output_;
  Schedule schedule_;
};

}  // namespace

bool can_use_input(const Transform& transform) {
  const auto has = [&](auto test) { return std::ranges::any_of(transform.axes, test); };
  return has([](const TransformAxis& axis) { return axis.operation == Operation::half_to_real; }) &&
         has([](const TransformAxis& axis) { return axis.operation == Operation::dft; }) &&
         !has([](const TransformAxis& axis) { return axis.stored_input >= 0; });
}

Schedule make_schedule(const Transform& transform, Placement placement, const Limits& limits,
                       std::size_t workspace_limit) {
  return Planner(transform, placement, limits, workspace_limit).plan();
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
  const auto pointwise = [&](PointwisePass::Step action, const Place& source, const char* purpose) {
    const Pass pass{PointwisePass{action, method, 2, step}, simplify({{batch, 2 * length, step * length}}),
                    1};
    return Sweep{{{pass, source, outputs}}, {}, purpose};
  };
  if (forward) {
    const Place spectrum = place_of(Array::output, Array::output, Storage::interleaved);
    schedule.sweeps.push_back(pointwise(PointwisePass::Step::separate, spectrum, "two spectra"));
    return schedule;
  }
  for (Sweep& sweep : schedule.sweeps) {
    for (PlacedPass& placed : sweep.passes) {
      if (placed.source.real.array != Array::input) continue;
      placed.source.real.array = Array::output;
      placed.source.imaginary.array = Array::output_second;
    }
  }
  const Place spectra = place_of(Array::input, Array::input_second, Storage::split);
  schedule.sweeps.insert(schedule.sweeps.begin(),
                         pointwise(PointwisePass::Step::combine, spectra, "two spectra"));
  return schedule;
}

}  // namespace qw::detail
