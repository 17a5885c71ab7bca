// Where a tile is in the arrays, and the prefetch of its input.
#pragma once

#include "columns.cuh"
#include "tile.cuh"
#include "tile_program.hpp"

namespace qw::detail::gpu {

template <class T>
__device__ __forceinline__ TileOrigin locate_tile(const TransformParameters<T>& parameters,
                                                  std::uint32_t tile) {
  const TileGrid& grid = parameters.grid;
  TileOrigin origin{};
  origin.number = tile;
  origin.lines = grid.lines;
  const auto step_along = [&](const TileDimension& dimension, std::uint32_t d) {
    const std::uint32_t index = dimension.tiles.take_digit(tile);
    origin.source += index * dimension.source_stride;
    origin.destination += index * dimension.destination_stride;
    unrolled<max_multiplier_factors>(
        [&](auto f) { origin.factors[f] += index * dimension.factor_strides[f]; });
    if (d == grid.cut && index + 1 == dimension.tiles.value) origin.lines = grid.last_lines;
    if (d == parameters.columns.dimension) origin.first_column = index * parameters.columns.width;
  };
  unrolled<near_dimensions>([&](auto d) { step_along(grid.near[d], d); });
#pragma unroll 1
  for (std::uint32_t d = near_dimensions; d < grid.rank; ++d)
    step_along(table<TileDimension>(parameters.tables, grid.far)[d - near_dimensions], d);
  return origin;
}

/// Finds a tile that this block will take later, if there is such a tile.
template <class T>
__device__ __forceinline__ void look_ahead(const TransformParameters<T>& parameters, std::uint32_t tile,
                                           TileOrigin& origin) {
  origin.prefetch_from = no_prefetch;
  if (tile >= parameters.grid.shared) return;
  TileOrigin found = locate_tile(parameters, tile);
  // The region of a tile that is cut short may pass the end of the array.
  const bool whole = found.lines == parameters.grid.lines &&
                     found.first_column + parameters.columns.width <= parameters.columns.count;
  found.prefetch_from = whole ? found.source + line_offset(parameters.load, found.first_column) +
                                    parameters.prefetch_region.start
                              : no_prefetch;
  origin = found;
}

/// Asks L2 for this warp's share of one part of a tile's input. A warp does so as it finishes each step, so
/// the requests are spread over the time that a tile takes. All at once, they would fill the queues and stall
/// the block.
template <class T>
__device__ __forceinline__ void prefetch(const TransformParameters<T>& parameters, const TileOrigin& origin,
                                         std::uint32_t part) {
  const PrefetchRegion& region = parameters.prefetch_region;
  if (region.lines == 0 || origin.prefetch_from == no_prefetch) return;
  const unsigned char* start = parameters.source + origin.prefetch_from;
  const std::uint32_t first = (part * blockDim.x + threadIdx.x) / warp_size * region.per_turn;
  const std::uint32_t end = min(first + region.per_turn, region.lines);
#pragma unroll 1
  for (std::uint32_t i = first + threadIdx.x % warp_size; i < end; i += warp_size) {
    std::uint32_t plane = i;
    const std::uint32_t byte = min(region.run_lines.take_digit(plane) * cache_line_bytes, region.last_byte);
    const std::uint32_t run = region.runs.take_digit(plane);
    prefetch_line(start + (plane * region.plane_stride + run * region.run_stride + byte));
  }
}

}  // namespace qw::detail::gpu
