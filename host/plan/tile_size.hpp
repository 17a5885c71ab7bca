// How much room whole lines take in a tile.
#pragma once

#include <cstdint>

#include "host/plan/pass.hpp"

namespace qw::detail {

/// Whether an axis takes the parts of its terms from complex data, and not from two reals of its own line.
inline bool uses_complex_data(const LineMethod& method) {
  return method.entry.fold.complex || method.exit.fold.complex;
}

/// The reals that one batch item of the pass occupies. It stops counting far above any tile's size.
std::int64_t tile_reals(const TilePass& pass);

/// The most lines that one batch item of the pass has along any of its axes.
std::int64_t most_lines(const TilePass& pass);

/// How many lines of the batch interleave with the tile's: 1 if one of its axes is the contiguous one.
std::int64_t neighbour_count(const TilePass& pass, const std::vector<Dimension>& batch);

/// Whether a tile holds one batch item of the pass and, on a strided axis, neighbours for `width_bytes` of a
/// row.
bool fits_tile(const TilePass& pass, const std::vector<Dimension>& batch, Precision precision,
               std::int64_t tile_bytes, std::int64_t width_bytes);

/// Whether the elements of each line are neighbours, in the source and in the destination.
bool is_contiguous(const TileAxis& line);

}  // namespace qw::detail
