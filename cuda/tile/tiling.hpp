// Cuts a pass's batch into tiles.
#pragma once

#include <cstdint>
#include <vector>

#include "cuda/block/tile_program.hpp"
#include "cuda/tile/tables.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail::gpu {

/// The smaller of a dimension's two strides, which is how close its neighbours come in memory.
std::int64_t nearness(const Dimension& dimension);

struct Tiling {
  /// The dimensions within a tile, nearest first, and those that lead from tile to tile.
  std::vector<Dimension> inside;
  std::vector<Dimension> outside;
  /// Where the last dimension inside is a part of the first one outside: how much of it the last tile has.
  std::int64_t last_lines = 0;

  [[nodiscard]] bool is_cut() const { return last_lines != 0; }
};

/// Tiles of at most `lines` lines, which are neighbours in memory as far as they can be.
Tiling cut_into_tiles(std::vector<Dimension> batch, std::int64_t lines, std::int64_t real_bytes);

TileGrid grid_of(const Tiling& tiling, std::int64_t real_bytes, Tables& tables);

/// The cache lines under an array of these dimensions, by their input strides, with elements of
/// `element_reals`. There are none if that takes too many dimensions.
PrefetchRegion prefetch_region_of(std::vector<Dimension> dimensions, std::int64_t element_reals,
                                  std::int64_t offset_bits, std::int64_t real_bytes);

}  // namespace qw::detail::gpu
