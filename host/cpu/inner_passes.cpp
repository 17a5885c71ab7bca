#include "host/cpu/inner_passes.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "host/cpu/kernels/limits.hpp"
#include "host/cpu/tuning.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/pass_builder.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail::cpu {
namespace {

/// One side of a piece: its axes, then its batch.
View piece_view(const TilePass& pass, const std::vector<Dimension>& batch, bool source) {
  const auto part = [&](Array array) { return Address{array, 0}; };
  View view{source ? Place{part(Array::input), part(Array::input_second), {}}
                   : Place{part(Array::output), part(Array::output_second), {}},
            source ? pass.source : pass.destination,
            {}};
  for (const auto& [axis, method] : pass.axes)
    view.strides.push_back(source ? axis.input_stride : axis.output_stride);
  for (const Dimension& each : batch) view.strides.push_back(source ? each.input_stride : each.output_stride);
  return view;
}

/// An array in the workspace that nests as `model` does. Rows that would all fall in the same cache sets are
/// padded.
View scratch_view(std::vector<std::int64_t> lengths, const View& model, Storage storage,
                  std::int64_t real_bytes, InnerPasses& inner) {
  View view{place_of(Array::workspace, Array::workspace, storage), storage, {}};
  const std::int64_t width = storage == Storage::real ? 1 : 2;
  compact_strides(lengths, model.strides, width, view.strides);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    if (view.strides[i] == width && lengths[i] * width * real_bytes % 256 == 0)
      lengths[i] += cache_line_bytes / real_bytes / width;
  }
  inner.workspace_reals = compact_strides(lengths, model.strides, width, view.strides);
  return view;
}

/// Appends a pass for each axis. Between them the data is in `between`.
void add_axes(InnerPasses& inner, const TilePass& pass, const std::vector<Dimension>& batch,
              const View& source, const View& between, const View& destination, Scales scales) {
  std::vector<std::int64_t> lengths;
  for (const TileAxis& line : pass.axes) lengths.push_back(input_length(line.axis));
  for (const Dimension& each : batch) lengths.push_back(each.length);
  for (std::size_t index = 0; index < pass.axes.size(); ++index) {
    const bool last = index + 1 == pass.axes.size();
    const View& from = index == 0 ? source : between;
    const View& to = last ? destination : between;
    const double load = index == 0 ? scales.load : 1;
    const double store = last ? scales.store : 1;
    TileAxis line = pass.axes[index];
    line.axis.input_stride = from.strides[index];
    line.axis.output_stride = to.strides[index];
    std::vector<Dimension> others;
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      if (i != index) others.push_back({lengths[i], from.strides[i], to.strides[i]});
    }
    lengths[index] = output_length(line.axis);
    if (uses_complex_data(line.method)) {
      inner.passes.push_back({{TilePass{{line}, from.storage, to.storage}, simplify(others), store, load},
                              from.place,
                              to.place});
      continue;
    }
    for_each_part(others, from, to,
                  [&](const std::vector<Dimension>& lines, const Place& input, const Place& output) {
                    inner.passes.push_back({{TilePass{{line}}, lines, store, load}, input, output});
                  });
  }
}

/// The longest that each dimension of a piece is where a halved axis is short.
std::vector<std::int64_t> piece_spectrum(const TilePass& pass, const std::vector<Dimension>& batch) {
  std::vector<std::int64_t> lengths;
  for (const auto& [axis, method] : pass.axes) lengths.push_back(spectrum_length(axis));
  for (const Dimension& each : batch) lengths.push_back(each.length);
  return lengths;
}

InnerPasses filter_steps(const FilterPass& pass, const std::vector<Dimension>& batch, Scales scales,
                         std::int64_t real_bytes) {
  InnerPasses inner;
  const std::vector<std::int64_t> lengths = piece_spectrum(pass.forward, batch);
  const View source = piece_view(pass.forward, batch, true);
  View spectrum = scratch_view(lengths, piece_view(pass.forward, batch, false), pass.forward.destination,
                               real_bytes, inner);
  add_axes(inner, pass.forward, batch, source, spectrum, spectrum, {scales.load, 1});

  std::vector<Dimension> elements;
  const std::size_t axes = pass.factor_strides.size();
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    elements.push_back({lengths[i], spectrum.strides[i], spectrum.strides[i],
                        i < axes ? pass.factor_strides[i] : batch[i - axes].factor_strides});
  }
  std::vector<std::size_t> mirrored;
  for (std::size_t i = 0; pass.multiplier.mirrored && i < axes; ++i) {
    if (pass.forward.axes[i].axis.operation == Operation::dft) mirrored.push_back(i);
  }
  for (const auto& [part, start] : cut_at_mirrors(std::move(elements), mirrored)) {
    const MultiplyPass product{pass.multiplier.starting_at(start.factor_strides),
                               spectrum.storage != Storage::real};
    const Place place = moved(spectrum.place, start.output_stride);
    inner.passes.push_back({{product, part}, place, place});
  }

  // In memory the spectrum is in natural order, so the usual methods serve.
  TilePass inverse = pass.inverse;
  double scale = scales.store;
  for (TileAxis& line : inverse.axes) {
    scale /= line.method.gain;
    line.method = line_method(line.axis, 1, pass.orthogonalize, largest_prime_radix);
    scale *= line.method.gain;
  }
  std::reverse(spectrum.strides.begin(), spectrum.strides.begin() + static_cast<std::ptrdiff_t>(axes));
  add_axes(inner, inverse, batch, spectrum, spectrum, piece_view(inverse, batch, false), {1, scale});
  return inner;
}

/// A piece comes from memory fastest along its rows, which can be asked for in order and ahead of time. So
/// where the axes can be taken in any order, that one goes first. The output's rows decide, as they do in the
/// planner, so that the order, and with it the rounding, is the same for a transposed input.
TilePass rows_first(TilePass pass) {
  const bool commute =
      pass.source == pass.destination && std::ranges::all_of(pass.axes, [](const TileAxis& line) {
        return line.axis.input.is_whole() && line.axis.output.is_whole() &&
               input_length(line.axis) == output_length(line.axis);
      });
  if (commute)
    std::ranges::stable_sort(pass.axes, {},
                             [](const TileAxis& line) { return std::abs(line.axis.output_stride); });
  return pass;
}

/// A row costs more than a column of the same length. So of complex axes that are all truncated alike, the
/// one along the rows goes last, when the fewest are left.
TilePass truncated_rows_last(TilePass pass) {
  const TransformAxis first = pass.axes.front().axis;
  const bool alike = std::ranges::all_of(pass.axes, [&](const TileAxis& line) {
    const TransformAxis& axis = line.axis;
    return axis.operation == Operation::dft && output_length(axis) < input_length(axis) &&
           output_length(axis) * input_length(first) == output_length(first) * input_length(axis);
  });
  if (alike)
    std::ranges::stable_sort(pass.axes, {},
                             [](const TileAxis& line) { return -std::abs(line.axis.output_stride); });
  return pass;
}

/// Small arrays go several at a time, and interleaved ones with enough neighbours to read rows of them.
template <class Make>
std::vector<InnerPasses> cut_batch(const TilePass& pass, const std::vector<Dimension>& batch,
                                   std::int64_t real_bytes, int lanes, const Make& make) {
  const Dimension first = batch.empty() ? Dimension{} : batch.front();
  const std::int64_t item_bytes = tile_reals(pass) * real_bytes;
  std::int64_t chunk = 2 * near_bytes / item_bytes;
  if (neighbour_count(pass, batch) > 1) {
    const std::int64_t element_bytes = real_bytes * (pass.source == Storage::real ? 1 : 2);
    const std::int64_t wide = std::min(row_bytes / element_bytes, middle_bytes / item_bytes);
    chunk = std::max({chunk, wide, cache_line_bytes / element_bytes, std::int64_t{lanes}});
  } else if (pass.axes.size() == 1 && item_bytes * lanes <= middle_bytes) {
    chunk = std::max<std::int64_t>(chunk, lanes);
  }
  chunk = std::clamp<std::int64_t>(chunk > lanes ? chunk / lanes * lanes : chunk, 1, first.length);

  std::vector<InnerPasses> parts;
  const auto add = [&](std::int64_t start, std::int64_t size, std::int64_t count) {
    if (size * count == 0) return;
    InnerPasses& part = parts.emplace_back(make(std::vector{in_steps_of(first, 1, size)}));
    part.outer = batch;
    if (!batch.empty()) part.outer[0] = in_steps_of(first, size, count);
    part.start = in_steps_of(first, start, 1);
  };
  // What is left over joins the last piece if it would not fill the lanes.
  const std::int64_t spare = first.length % chunk;
  const std::int64_t full = first.length / chunk - (spare != 0 && spare < lanes && chunk >= lanes ? 1 : 0);
  add(0, chunk, full);
  add(full * chunk, first.length - full * chunk, 1);
  return parts;
}

}  // namespace

InnerPasses axis_by_axis(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                         std::int64_t real_bytes) {
  InnerPasses inner;
  const View source = piece_view(pass, batch, true);
  const View destination = piece_view(pass, batch, false);
  // The data waits in the destination, unless that is real too soon, or lacks a part of some lines.
  const bool turns_real = pass.source != Storage::real && pass.destination == Storage::real;
  const bool cropped = std::any_of(pass.axes.begin() + 1, pass.axes.end(), [](const TileAxis& line) {
    return input_length(line.axis) > output_length(line.axis);
  });
  const bool real = pass.source == Storage::real && pass.destination == Storage::real;
  const View between = pass.axes.size() > 1 && (turns_real || cropped)
                           ? scratch_view(piece_spectrum(pass, batch), source,
                                          real ? Storage::real : Storage::interleaved, real_bytes, inner)
                           : destination;
  add_axes(inner, pass, batch, source, between, destination, scales);
  return inner;
}

std::vector<InnerPasses> in_pieces(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                                   std::int64_t real_bytes, int lanes) {
  return cut_batch(pass, batch, real_bytes, lanes, [&](const std::vector<Dimension>& piece) {
    return axis_by_axis(truncated_rows_last(rows_first(pass)), piece, scales, real_bytes);
  });
}

std::vector<InnerPasses> in_pieces(const FilterPass& pass, const std::vector<Dimension>& batch, Scales scales,
                                   std::int64_t real_bytes, int lanes) {
  return cut_batch(pass.forward, batch, real_bytes, lanes, [&](const std::vector<Dimension>& piece) {
    return filter_steps(pass, piece, scales, real_bytes);
  });
}

}  // namespace qw::detail::cpu
