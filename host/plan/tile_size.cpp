#include "host/plan/tile_size.hpp"

#include <algorithm>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail {

int most_steps(const LineMethod& method) {
  // Taking the largest butterfly each time is within one stage of what any tuning chooses.
  int stages = 1;
  for (std::int64_t rest = std::max(method.points, method.padded); rest > 1; ++stages) {
    std::int64_t radix = largest_butterfly;
    while (rest % radix != 0) --radix;
    rest /= radix;
  }
  // Two patches and two twists or pair steps; a line with a pair step has nothing at its other end.
  const int ends = method.entry.twist && method.exit.twist ? 4 : 3;
  return ends + (method.padded != 0 ? 2 + 2 * stages : stages);
}

std::int64_t tile_reals(const TilePass& pass) {
  constexpr std::int64_t too_many = std::int64_t{1} << 30;
  std::int64_t reals = pass.source != Storage::real || pass.destination != Storage::real ? 2 : 1;
  bool has_lone_term = false;
  for (const auto& [axis, method] : pass.axes) {
    const std::int64_t terms = std::max(
        {method.padded, fold_terms(method.entry, method.points), fold_terms(method.exit, method.points)});
    reals = std::min(too_many, reals * std::min(too_many, terms) * (uses_complex_data(method) ? 1 : 2));
    has_lone_term = has_lone_term || (terms == 1 && !uses_complex_data(method));
  }
  // Parts that are kept apart are never neighbours in a tile, so those of a lone term have a gap between
  // them.
  return has_lone_term ? reals + reals / 2 : reals;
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
