// What a device allows, and the choices that follow from it. No kernel holds a tuning figure of its own.
#pragma once

#include <cstdint>
#include <vector>

#include "host/plan/limits.hpp"

namespace qw::detail::gpu {

inline constexpr std::int64_t sector_bytes = 32;
inline constexpr std::int64_t cache_line_bytes = 128;

struct DeviceLimits {
  std::int64_t shared_per_block = 0;  // bytes, with the opt-in
  std::int64_t shared_per_multiprocessor = 0;
  int multiprocessors = 1;
};

/// What the planner should assume of a device.
Limits limits(const DeviceLimits& device);

/// How many of `total` lines of `line_bytes` each share a tile, given that `wide` of them fill a cache line.
std::int64_t lines_per_tile(const DeviceLimits& device, std::int64_t line_bytes, std::int64_t wide,
                            std::int64_t total);

/// The size to which padding may bring a tile of `bytes`.
std::int64_t padded_bytes_allowed(const DeviceLimits& device, std::int64_t bytes);

/// The threads of a block whose tile has this many complex points and bytes.
int block_threads(const DeviceLimits& device, std::int64_t points, std::int64_t bytes);

/// The stages of a DFT of a smooth number of points, first to last. Where it can, the first and the last
/// leave a multiple of `sector_points` butterflies in a line, so that they read and write whole sectors.
std::vector<int> stage_radices(std::int64_t points, std::int64_t sector_points);

}  // namespace qw::detail::gpu
