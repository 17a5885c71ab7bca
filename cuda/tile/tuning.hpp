// What a device allows, and the choices that follow from it. No kernel holds a tuning figure of its own.
#pragma once

#include <cstdint>

#include "host/plan/limits.hpp"

namespace qw::detail::gpu {

enum class Packing : std::uint32_t;

struct DeviceLimits {
  std::int64_t shared_per_block = 0;  // bytes, with the opt-in
  std::int64_t shared_per_multiprocessor = 0;
  int multiprocessors = 1;
  std::int64_t l2_bytes = 0;
  int threads_per_multiprocessor = 1024;
};

/// What the planner should assume of a device.
Limits limits(const DeviceLimits& device);

/// How many of `total` batch items share a tile, given that `wide` of them fill a cache line. Each has
/// `item_bytes` and, along one of its axes, `item_lines` lines.
std::int64_t lines_per_tile(const DeviceLimits& device, std::int64_t item_bytes, std::int64_t item_lines,
                            std::int64_t wide, std::int64_t total);

/// The threads of a block whose tile has this many reals.
std::int64_t block_threads(const DeviceLimits& device, std::int64_t reals, std::int64_t real_bytes);

/// Twice as many, if the block's shared memory would otherwise leave registers idle.
std::int64_t threads_to_fill(const DeviceLimits& device, std::int64_t threads, std::int64_t shared_bytes,
                             std::int64_t real_bytes);

/// How many such blocks of the transform kernel a multiprocessor holds.
std::int64_t resident_blocks(const DeviceLimits& device, std::int64_t threads, std::int64_t shared_bytes,
                             std::int64_t real_bytes);

/// How many threads take turns along each of `lines` lines of `pairs`, of which `across` lie side by side.
std::int64_t lanes_along_line(std::int64_t threads, std::int64_t lines, std::int64_t across,
                              std::int64_t pairs, Packing packing, std::int64_t real_bytes);

/// The largest table of factors that a tile of this size keeps in one level.
std::int64_t flat_table_bytes(std::int64_t tile_bytes, std::int64_t real_bytes);

/// How many of its `pairs` a thread takes at a time: 1, 2 or 4.
std::uint16_t pairs_in_batch(std::int64_t pairs);

/// How many of the tiles go in turn to the first `blocks` blocks, of which a multiprocessor has `resident`.
std::int64_t tiles_in_turns(std::int64_t tiles, std::int64_t blocks, std::int64_t resident);

/// Whether `resident` blocks on each multiprocessor should have L2 fetch their next tiles.
bool prefetch_pays(const DeviceLimits& device, std::int64_t resident, std::int64_t tile_bytes);

}  // namespace qw::detail::gpu
