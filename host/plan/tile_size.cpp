#include "host/plan/tile_size.hpp"

#include <algorithm>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail {

namespace {

std::int64_t tile_terms(const LineMethod& method) {
  return std::max(
      {method.padded, fold_terms(method.entry, method.points), fold_terms(method.exit, method.points)});
}

}  // namespace

std::int64_t tile_reals(const TilePass& pass) {
  constexpr std::int64_t too_many = std::int64_t{1} << 30;
  std::int64_t reals = pass.source != Storage::real || pass.destination != Storage::real ? 2 : 1;
  bool has_lone_term = false;
  for (const auto& [axis, method] : pass.axes) {
    const std::int64_t terms = tile_terms(method);
    reals = std::min(too_many, reals * std::min(too_many, terms) * (uses_complex_data(method) ? 1 : 2));
    has_lone_term = has_lone_term || (terms == 1 && !uses_complex_data(method));
  }
  // Parts that are kept apart are never neighbours in a tile, so those of a lone term have a gap between
  // them.
  return has_lone_term ? reals + reals / 2 : reals;
}

bool is_contiguous(const TileAxis& line) {
  return line.axis.input_stride == (line.method.entry.fold.complex ? 2 : 1) &&
         line.axis.output_stride == (line.method.exit.fold.complex ? 2 : 1);
}

std::int64_t most_lines(const TilePass& pass) {
  std::int64_t shortest = tile_reals(pass);
  for (const auto& [axis, method] : pass.axes) shortest = std::min(shortest, 2 * tile_terms(method));
  return tile_reals(pass) / shortest;
}

std::int64_t neighbour_count(const TilePass& pass, const std::vector<Dimension>& batch) {
  std::int64_t neighbours = line_count(batch);
  for (const auto& [axis, method] : pass.axes) {
    // An axis of length 1 says nothing about the layout, unless it is the only one.
    if (axis.length == 1 && pass.axes.size() > 1) continue;
    neighbours = std::min(neighbours, neighbour_count(batch, axis.input_stride, axis.output_stride));
  }
  return neighbours;
}

bool fits_tile(const TilePass& pass, const std::vector<Dimension>& batch, Precision precision,
               std::int64_t tile_bytes, std::int64_t width_bytes) {
  const auto bytes = static_cast<std::int64_t>(real_bytes(precision));
  const bool complex = pass.source != Storage::real && pass.destination != Storage::real;
  const std::int64_t wanted = std::max<std::int64_t>(1, divide_up(width_bytes, complex ? 2 * bytes : bytes));
  return tile_reals(pass) * bytes * std::min(neighbour_count(pass, batch), wanted) <= tile_bytes;
}

}  // namespace qw::detail
