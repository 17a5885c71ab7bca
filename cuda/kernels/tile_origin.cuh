// Which part of the arrays a block works on.
#pragma once

#include <cstdint>

#include "cuda/kernels/tile_launch.hpp"

namespace qw::detail::gpu {

struct TileOrigin {
  std::int64_t source = 0;
  std::int64_t destination = 0;
  std::uint32_t lines = 1;  // that exist, along the cut batch dimension
  std::uint32_t first_column = 0;
};

template <Lines lines>
__device__ __forceinline__ TileOrigin locate_tile(const Grid& grid, const Columns& columns) {
  TileOrigin origin;
  origin.lines = grid.lines;
  std::uint32_t rest = blockIdx.x;
#pragma unroll 1
  for (std::uint32_t d = 0; d < grid.rank; ++d) {
    const GridDimension& dimension = grid.dimensions[d];
    const std::uint32_t index = dimension.tiles.take_digit(rest);
    origin.source += index * dimension.source_stride;
    origin.destination += index * dimension.destination_stride;
    if (d == grid.cut && index + 1 == dimension.tiles.value) origin.lines = grid.last_lines;
    if (lines == Lines::split && d == columns.dimension) origin.first_column = index * columns.width;
  }
  return origin;
}

/// The short line in a column of the tile.
struct Column {
  std::uint32_t line;
  bool exists;
  /// The line is its own mirror, and this is the second copy of it.
  bool duplicate;
};

__device__ __forceinline__ Column locate_column(const Columns& columns, const TileOrigin& origin,
                                                std::uint32_t column) {
  const std::uint32_t primary = origin.first_column + (column & (mirror_bit - 1U));
  const bool mirror = column >= mirror_bit;
  const std::uint32_t line = mirror ? columns.mirror_sum - primary : primary;
  return {line, primary < columns.count, mirror && line == primary};
}

}  // namespace qw::detail::gpu
