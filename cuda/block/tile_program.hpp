// The parameters of the transform kernel: its arrays, how they are cut into tiles, and the steps that a block
// runs on each. cuda/tile writes them on the host.
#pragma once

#include <cstdint>

#include "../../host/math/functions.hpp"
#include "steps.hpp"

namespace qw::detail::gpu {

inline constexpr int max_tile_threads = 512;
/// Enough for the largest butterfly.
template <class T>
inline constexpr int tile_registers = sizeof(T) == sizeof(float) ? 80 : 128;

// Three axes that fit a tile have at most 9 stages, and a filter has others on its way back.
inline constexpr int max_stages = 18;
inline constexpr int max_steps = 96;
inline constexpr int max_segments = 12;

/// One dimension of the tiles, and how far a step along it moves one.
struct TileDimension {
  Divisor tiles;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  std::int64_t factor_strides[max_multiplier_factors] = {};
};

inline constexpr int near_dimensions = 2;

struct TileGrid {
  std::uint32_t count = 1;
  /// The first `resident` blocks take turns on the first `shared` tiles. Each later tile has a block of its
  /// own.
  std::uint32_t resident = 1;
  std::uint32_t shared = 1;
  std::uint32_t rank = 0;
  /// The dimension of which a tile takes several lines, but not all. The last tile may get fewer.
  std::uint32_t cut = max_grid_rank;
  std::uint32_t lines = 1;
  std::uint32_t last_lines = 1;
  TileDimension near[near_dimensions];
  TableId far = no_table;  // any more
};

/// What depends on which tile it is.
struct TileOrigin {
  std::int64_t source;
  std::int64_t destination;
  std::uint32_t number;
  std::uint32_t lines;  // that exist, along the cut dimension
  std::uint32_t first_column;
  std::int64_t prefetch_from;  // in the source, or no_prefetch
  std::int64_t factors[max_multiplier_factors];
};

inline constexpr int kept_origins = 4;

inline constexpr std::int64_t no_prefetch = 1;  // no real is at an odd address

/// The cache lines that a tile reads: evenly spaced runs of bytes, in up to two dimensions.
struct PrefetchRegion {
  std::uint32_t lines = 0;
  std::uint32_t per_turn = 0;  // how many of them a warp asks for at a time
  SmallDivisor run_lines;
  SmallDivisor runs;
  std::uint32_t last_byte = 0;  // of a run
  std::int64_t start = 0;
  std::int64_t run_stride = 0;
  std::int64_t plane_stride = 0;
};

/// Factors that differ from column to column, which a block works out for each tile.
struct ColumnFactors {
  SharedFactors in_tile;
  GlobalFactors source;
  /// The factor of row r is entry (line / divisor) * r of the source if this is set, and else entry
  /// line + lines * r, whose fine level is the same in every tile.
  std::uint32_t four_step = 0;
  std::uint32_t coarse_count = 0;  // of a four-step twiddle, the last of these is its twist_product
  std::uint32_t last_row = 0;
  SmallDivisor entries;  // to fill in for each column
};

inline constexpr int max_column_factors = 3;

/// The columns of a tile in a split pass are short lines. Where an end of the long line joins terms with
/// their mirrors, `width` more columns hold the lines that those are in.
struct Columns {
  std::uint32_t lines = 0;  // in a long line; 0 if the tile holds whole lines
  std::uint32_t dimension = max_grid_rank;
  std::uint32_t width = 1;
  std::uint32_t count = 1;  // in all tiles, mirrors aside
  std::uint32_t mirrored = 0;
  std::uint32_t paired = 0;           // the mirror of line c is lines - c, and not lines - 1 - c
  std::uint32_t mirror_distance = 0;  // in the tile
  Divisor divisor;
  std::uint32_t factor_count = 0;
  ColumnFactors factors[max_column_factors];
};

/// All that is fixed when a pass is planned.
struct TileProgram {
  TableId image = no_table;
  std::uint32_t image_vectors = 0;
  SharedAddress image_address = absent;
  SharedAddress origins = absent;    // room for kept_origins
  std::uint32_t varying_factor = 0;  // the one that varies along the lines that are multiplied
  Transfer load;
  Transfer store;
  PrefetchRegion prefetch_region;
  Columns columns;
  TileGrid grid;
  std::uint32_t step_count = 0;
  TileStep steps[max_steps];
  Stage stages[max_stages];
};

template <class T>
struct TransformParameters : TileProgram {
  const unsigned char* tables = nullptr;
  /// With the arrays' addresses in `first`, and their scales in `weight`.
  ArraySegment<T> segments[max_segments];
  // Bytes from a real part to its imaginary part:
  std::int64_t source_imaginary = 0;
  std::int64_t destination_imaginary = 0;
  Multiplication<T> multiplication;
  const unsigned char* source = nullptr;  // for the prefetch
  FunctionCalls calls;
};

static_assert(sizeof(TransformParameters<double>) <= 3712,
              "parameters end at 4 KiB, and the caller's functions need room");

}  // namespace qw::detail::gpu
