#include "host/plan/pass_builder.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "host/math/constants.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/describe.hpp"
#include "host/plan/factoring.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail {

Place place_of(Array first, Array second, Storage storage) {
  if (storage == Storage::split) return {{first, 0}, {second, 0}, {}};
  return {{first, 0}, {first, storage == Storage::interleaved ? 1 : 0}, {}};
}

View view_of(const Transform& transform, Array array) {
  const bool input = array == Array::input;
  const Storage storage = input ? transform.input : transform.output;
  View view{place_of(array, input ? Array::input_second : Array::output_second, storage), storage, {}};
  for (const TransformAxis& axis : transform.axes)
    view.strides.push_back(input ? axis.input_stride : axis.output_stride);
  for (const Dimension& lines : transform.batch)
    view.strides.push_back(input ? lines.input_stride : lines.output_stride);
  return view;
}

std::vector<std::size_t> places_in(const Transform& transform) {
  std::vector<std::size_t> places(transform.axes.size() + transform.batch.size());
  std::size_t batch = transform.axes.size();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto axis = std::ranges::find(transform.axes, static_cast<int>(i), &TransformAxis::label);
    places[i] =
        axis == transform.axes.end() ? batch++ : static_cast<std::size_t>(axis - transform.axes.begin());
  }
  return places;
}

void for_each_part(
    std::vector<Dimension> batch, const View& from, const View& to,
    const std::function<void(const std::vector<Dimension>&, const Place&, const Place&)>& add) {
  const bool interleaved = from.storage == Storage::interleaved && to.storage == Storage::interleaved;
  if (interleaved) batch.push_back({2, 1, 1});
  batch = simplify(std::move(batch));
  const auto part = [](const Address& address) { return Place{address, address, {}}; };
  add(batch, part(from.place.real), part(to.place.real));
  if (!interleaved && from.storage != Storage::real)
    add(batch, part(from.place.imaginary), part(to.place.imaginary));
}

TransformProgress::TransformProgress(const Transform& transform, const Limits& limits)
    : transform_(transform) {
  for (const TransformAxis& axis : transform.axes) {
    // The usual method for type I loads its symmetric extension.
    methods_.push_back(
        transform.reads_once && is_type_1(axis.operation)
            ? returning_method(axis, transform.orthogonalize, limits.largest_prime)
            : line_method(axis, transform.sign, transform.orthogonalize, limits.largest_prime));
    lengths_.push_back(input_length(axis));
  }
  for (const Dimension& dimension : transform.batch) lengths_.push_back(dimension.length);
}

bool TransformProgress::contains(const AxisGroup& group, Operation operation) const {
  return std::ranges::any_of(group,
                             [&](std::size_t axis) { return transform_.axes[axis].operation == operation; });
}

TilePass TransformProgress::tile_pass(const AxisGroup& group, const View& from, const View& to) const {
  TilePass pass{{}, from.storage, to.storage};
  for (const std::size_t index : group) {
    TransformAxis axis = transform_.axes[index];
    axis.input_stride = from.strides[index];
    axis.output_stride = to.strides[index];
    pass.axes.push_back({axis, methods_[index]});
  }
  return pass;
}

std::vector<Dimension> TransformProgress::batch_of(const AxisGroup& group, const View& from, const View& to,
                                                   const std::vector<FactorOffsets>& factor_strides) const {
  std::vector<Dimension> batch = dimensions(from, to, factor_strides);
  for (const std::size_t axis : group) batch[axis].length = 1;
  return simplify(std::move(batch));
}

std::vector<Dimension> TransformProgress::dimensions(const View& from, const View& to,
                                                     const std::vector<FactorOffsets>& factor_strides) const {
  std::vector<Dimension> all;
  for (std::size_t i = 0; i < lengths_.size(); ++i) {
    all.push_back({lengths_[i], from.strides[i], to.strides[i],
                   factor_strides.empty() ? FactorOffsets{} : factor_strides[i]});
  }
  return all;
}

std::vector<std::int64_t> TransformProgress::spectrum_lengths() const {
  std::vector<std::int64_t> lengths = lengths_;
  std::ranges::transform(transform_.axes, lengths.begin(), spectrum_length);
  return lengths;
}

void TransformProgress::advance(const AxisGroup& group) {
  for (const std::size_t axis : group) lengths_[axis] = output_length(transform_.axes[axis]);
}

std::vector<AxisGroup> TransformProgress::groups(AxisGroup axes, const View& from, const View& to,
                                                 const Limits& limits) const {
  std::ranges::sort(axes, {}, [&](std::size_t axis) {
    return std::pair(transform_.axes[axis].length == 1 ? 0 : std::abs(to.strides[axis]), axis);
  });
  std::vector<AxisGroup> groups;
  for (const std::size_t axis : axes) {
    if (!groups.empty() && std::cmp_less(groups.back().size(), limits.max_fused_axes)) {
      AxisGroup wider = groups.back();
      wider.push_back(axis);
      const TilePass pass = tile_pass(wider, from, to);
      // Each line has records beside the tile, and many of them take some of its room.
      const std::int64_t lines = most_lines(pass);
      const std::int64_t room =
          lines > limits.max_fused_lines / 2 ? limits.tile_bytes * 3 / 4 : limits.tile_bytes;
      if (lines <= limits.max_fused_lines &&
          fits_tile(pass, batch_of(wider, from, to), transform_.precision, room, limits.min_width_bytes)) {
        groups.back() = std::move(wider);
        continue;
      }
    }
    groups.push_back({axis});
  }
  return ordered(std::move(groups));
}

// Real data turns complex before any other DFT, and real again after them all. Sine and cosine axes wait for
// the real output where that is an array, so that they need no copy of the spectrum.
std::vector<AxisGroup> TransformProgress::ordered(std::vector<AxisGroup> groups) const {
  std::ranges::stable_sort(groups, {}, [&](const AxisGroup& group) {
    if (contains(group, Operation::real_to_half)) return 0;
    if (contains(group, Operation::half_to_real)) return transform_.writes_once ? 4 : 2;
    return contains(group, Operation::dft) ? 1 : 3;
  });
  for (AxisGroup& group : groups) {
    for (auto axis = group.begin(); axis != group.end(); ++axis) {
      const Operation operation = transform_.axes[*axis].operation;
      if (operation == Operation::real_to_half) std::rotate(group.begin(), axis, axis + 1);
      if (operation == Operation::half_to_real) std::rotate(axis, axis + 1, group.end());
    }
  }
  return groups;
}

View PassBuilder::reserve(const std::vector<std::int64_t>& lengths, const std::vector<std::int64_t>& model,
                          Storage storage) {
  View view{place_of(Array::workspace, Array::workspace, storage), storage, {}};
  const std::int64_t reals = compact_strides(lengths, model, storage == Storage::real ? 1 : 2, view.strides);
  const std::size_t bytes = real_bytes(schedule_.precision);
  schedule_.workspace_bytes = static_cast<std::size_t>(reals) * bytes;
  workspace_.offset = reals + reals % 2;  // what follows is complex
  workspace_.bytes -= std::min(workspace_.bytes, static_cast<std::size_t>(workspace_.offset) * bytes);
  return view;
}

void PassBuilder::add(TransformProgress& progress, const AxisGroup& group, const View& from, const View& to,
                      bool one_array, double scale, double input_scale) {
  TilePass pass = progress.tile_pass(group, from, to);
  const std::vector<Dimension> batch = progress.batch_of(group, from, to);
  progress.advance(group);
  for (const TileAxis& line : pass.axes) scale *= line.method.gain;
  const bool in_place =
      from.place.real == to.place.real ||
      (to.place.real.array == Array::output && progress.spares_output()) ||
      (one_array && to.place.real.array != Array::workspace && from.place.real.array != Array::workspace);

  const auto is_fourier = [](const TileAxis& line) { return uses_complex_data(line.method); };
  if (std::ranges::any_of(pass.axes, is_fourier))
    return add_lines(pass, batch, from.place, to.place, in_place, scale, input_scale);
  // Sine and cosine transforms of complex data are those of twice as much real data.
  pass.source = pass.destination = Storage::real;
  for_each_part(batch, from, to,
                [&](const std::vector<Dimension>& lines, const Place& source, const Place& destination) {
                  add_lines(pass, lines, source, destination, in_place, scale, input_scale);
                });
}

void PassBuilder::add(const Pass& pass, const Place& source, const Place& destination,
                      const std::string& purpose) {
  schedule_.pass_loops.push_back({{{pass, source, destination}}, {}, purpose});
}

bool PassBuilder::is_one_pass(const TilePass& pass, const std::vector<Dimension>& batch) const {
  return pass.axes.size() > 1 || is_one_stage(pass.axes.front().method.points, limits_) ||
         fits_tile(pass, batch, schedule_.precision, limits_.tile_bytes, limits_.min_width_bytes);
}

void PassBuilder::add_lines(const TilePass& pass, const std::vector<Dimension>& batch, const Place& source,
                            const Place& destination, bool in_place, double scale, double input_scale) {
  const std::string purpose = describe(pass.axes);
  const TileAxis& line = pass.axes.front();
  const bool stays_whole = !batch.empty() && line.method.padded == 0 && is_contiguous(line) &&
                           fits_tile(pass, batch, schedule_.precision, limits_.whole_line_bytes, 0);
  if (!is_one_pass(pass, batch) && !stays_whole) {
    const LineJob job{pass.axes.front(), batch, source, destination, in_place, scale, purpose, input_scale};
    // A tile that is too narrow for the bus is still better than a refusal.
    if (!fits_tile(pass, batch, schedule_.precision, limits_.tile_bytes, 0) ||
        least_workspace(job, schedule_.precision) <= workspace_.bytes) {
      return add_long_line(schedule_, job, workspace_, limits_);
    }
  }
  add({pass, batch, scale, input_scale}, source, destination, purpose);
}

}  // namespace qw::detail
