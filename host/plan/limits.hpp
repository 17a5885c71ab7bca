#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "host/math/factors.hpp"

namespace qw::detail {

/// All that the planner knows of a back end. Tests shrink these to reach multi-pass plans at small sizes.
struct Limits {
  /// The most data that a tile can hold, its padding aside.
  std::int64_t tile_bytes = 0;
  /// A tile on a strided axis takes at least this much of each row it touches...
  std::int64_t min_width_bytes = 32;
  /// ...and gains nothing from more than this.
  std::int64_t full_width_bytes = 128;
  /// The most axes that one tile transforms.
  int max_fused_axes = 1;
  /// Long lines go through the workspace in groups of about this size, to keep it in a cache.
  std::size_t group_bytes = std::numeric_limits<std::size_t>::max();
  /// A tile transforms several axes only if it has at most this many lines along each.
  std::int64_t max_fused_lines = std::numeric_limits<std::int64_t>::max();
  /// A DFT with a larger prime factor is a convolution.
  std::int64_t largest_prime = largest_smooth_prime;
  /// A contiguous line of a batch is one pass up to this size, even if that is more than a tile.
  std::int64_t whole_line_bytes = 0;
};

}  // namespace qw::detail
