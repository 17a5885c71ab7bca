#include "host/cpu/inner_passes.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <utility>

#include "host/cpu/tuning.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/long_line.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail::cpu {
namespace {

Place source_place() { return {{Array::input, 0}, {Array::input_second, 0}, {}}; }
Place destination_place() { return {{Array::output, 0}, {Array::output_second, 0}, {}}; }

bool is_better_as_matrix(const TileAxis& line, const std::vector<Dimension>& batch, std::int64_t bytes,
                         int lanes) {
  const std::int64_t points = std::max(line.method.points, line.method.padded);
  if (lanes == 1 || points < 64 || line.method.points <= largest_butterfly) return false;
  std::int64_t longest = 1;
  for (const Dimension& dimension : batch) longest = std::max(longest, dimension.length);
  const bool contiguous = neighbour_count(batch, line.axis.input_stride, line.axis.output_stride) == 1;
  return 2 * longest <= lanes || (contiguous && 2 * points * bytes * lanes > tile_panel_bytes);
}

InnerPasses as_matrix(const TileAxis& line, const std::vector<Dimension>& batch, double scale,
                      Precision precision, int lanes) {
  Limits limits;
  limits.tile_bytes = tile_panel_bytes;
  limits.min_width_bytes = limits.full_width_bytes =
      2 * lanes * static_cast<std::int64_t>(real_bytes(precision));
  Schedule schedule;
  schedule.precision = precision;
  add_long_line(schedule, {line, {}, source_place(), destination_place(), true, scale, {}},
                {0, std::numeric_limits<std::size_t>::max()}, limits);
  return {std::move(schedule.sweeps.front().passes), batch, schedule.workspace_bytes, {}};
}

/// The axes one by one, on `chunk` lines of the batch at a time.
class AxisByAxis {
 public:
  AxisByAxis(const TilePass& pass, const Dimension& chunk, Precision precision) : pass_(pass) {
    for (const auto& [axis, method] : pass.axes)
      add_dimension({input_length(axis), axis.input_stride, axis.output_stride});
    add_dimension(chunk);
    // The data waits in the destination, unless it is complex until the last axis and the destination is not.
    between_ = destination_;
    if (pass.source == Storage::real || pass.destination != Storage::real) return;
    between_ = {{{Array::workspace, 0}, {Array::workspace, 1}, {}}, true, lengths_};
    std::vector<std::size_t> order(lengths_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) { return std::abs(source_.strides[i]); });
    std::int64_t reals = 2;
    for (const std::size_t i : order) {
      const std::int64_t longest = i + 2 < lengths_.size() ? pass.axes[i].axis.length : lengths_[i];
      between_.strides[i] = std::exchange(reals, reals * longest);
    }
    result_.workspace_bytes = static_cast<std::size_t>(reals) * real_bytes(precision);
  }

  InnerPasses passes(double scale) && {
    for (std::size_t i = 0; i < pass_.axes.size(); ++i) {
      const bool last = i + 1 == pass_.axes.size();
      add_axis(i, i == 0 ? source_ : between_, last ? destination_ : between_, last ? scale : 1);
    }
    return std::move(result_);
  }

 private:
  struct View {
    Place place;
    bool complex = false;
    std::vector<std::int64_t> strides;
  };

  void add_dimension(const Dimension& dimension) {
    lengths_.push_back(dimension.length);
    source_.strides.push_back(dimension.input_stride);
    destination_.strides.push_back(dimension.output_stride);
  }

  void add_axis(std::size_t index, const View& from, const View& to, double scale) {
    TileAxis line = pass_.axes[index];
    line.axis.input_stride = from.strides[index];
    line.axis.output_stride = to.strides[index];
    std::vector<Dimension> batch;
    for (std::size_t i = 0; i < lengths_.size(); ++i) {
      if (i != index) batch.push_back({lengths_[i], from.strides[i], to.strides[i]});
    }
    lengths_[index] = output_length(line.axis);
    const auto add = [&](const Place& source, const Place& destination) {
      result_.passes.push_back({{TilePass{{line}}, simplify(batch), scale}, source, destination});
    };
    if (!from.complex || uses_complex_data(line.method)) return add(from.place, to.place);
    const auto part = [](const Address& address) { return Place{address, address, {}}; };
    const bool interleaved = pass_.source != Storage::split && pass_.destination != Storage::split;
    if (interleaved) batch.push_back({2, 1, 1});
    add(part(from.place.real), part(to.place.real));
    if (!interleaved) add(part(from.place.imaginary), part(to.place.imaginary));
  }

  const TilePass& pass_;
  std::vector<std::int64_t> lengths_;
  View source_{source_place(), pass_.source != Storage::real, {}};
  View destination_{destination_place(), pass_.destination != Storage::real, {}};
  View between_;
  InnerPasses result_;
};

}  // namespace

std::vector<InnerPasses> inner_passes(const TilePass& pass, const std::vector<Dimension>& batch, double scale,
                                      Precision precision, int lanes) {
  const auto bytes = static_cast<std::int64_t>(real_bytes(precision));
  if (pass.axes.size() == 1) {
    if (!is_better_as_matrix(pass.axes[0], batch, bytes, lanes)) return {};
    return {as_matrix(pass.axes[0], batch, scale, precision, lanes)};
  }

  // Small arrays go several at a time, and interleaved ones a cache line's worth at least.
  const Dimension first = batch.empty() ? Dimension{} : batch.front();
  const std::int64_t least =
      neighbour_count(pass, batch) > 1 ? std::max<std::int64_t>(cache_line_bytes / bytes, lanes) : 1;
  const std::int64_t fitting = 2 * near_bytes / (tile_reals(pass) * bytes);
  const std::int64_t chunk =
      std::min(first.length, std::max(least, fitting > lanes ? fitting / lanes * lanes : fitting));

  std::vector<InnerPasses> parts;
  const auto add = [&](std::int64_t start, std::int64_t size, std::int64_t count) {
    if (size == 0) return;
    InnerPasses& part = parts.emplace_back(
        AxisByAxis(pass, {size, first.input_stride, first.output_stride}, precision).passes(scale));
    part.outer = batch;
    if (!batch.empty()) part.outer[0] = {count, size * first.input_stride, size * first.output_stride};
    part.start = {1, start * first.input_stride, start * first.output_stride};
  };
  add(0, chunk, first.length / chunk);
  add(first.length / chunk * chunk, first.length % chunk, 1);
  return parts;
}

}  // namespace qw::detail::cpu
