#include "cuda/tile/tuning.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "cuda/block/tile_program.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::gpu {
namespace {

constexpr std::int64_t kib = 1024;
/// Tiles of short lines are filled up to this, so that several are resident at once and one loads while
/// another computes.
constexpr std::int64_t preferred_tile_bytes = 18 * kib;
/// A problem too small to occupy every multiprocessor gets tiles down to this size.
constexpr std::int64_t smallest_tile_bytes = 8 * kib;
/// Each line costs a record for the load and one for the store.
constexpr std::int64_t most_tile_lines = 256;
/// The driver keeps this much shared memory for each resident block.
constexpr std::int64_t reserved_bytes = kib;
constexpr std::int64_t registers_per_multiprocessor = 64 * kib;
constexpr std::int64_t most_resident_blocks = 16;

std::int64_t floor_power_of_two(std::int64_t n) {
  return static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(std::max<std::int64_t>(n, 1))));
}

/// Slots are 16-bit numbers.
std::int64_t usable_bytes(const DeviceLimits& device) {
  return std::min<std::int64_t>(device.shared_per_block, sizeof(float) << 16);
}

}  // namespace

Limits limits(const DeviceLimits& device) {
  Limits result;
  result.tile_bytes = usable_bytes(device) * 29 / 32 - 10 * kib;  // the rest is for tables
  result.min_width_bytes = sector_bytes;
  result.full_width_bytes = cache_line_bytes;
  result.max_fused_axes = 3;
  result.max_fused_lines = 300;
  return result;
}

std::int64_t lines_per_tile(const DeviceLimits& device, std::int64_t item_bytes, std::int64_t item_lines,
                            std::int64_t wide, std::int64_t total) {
  const std::int64_t spread =
      std::max(total / (2 * device.multiprocessors), smallest_tile_bytes / item_bytes);
  const std::int64_t preferred =
      floor_power_of_two(std::min({preferred_tile_bytes / item_bytes, most_tile_lines / item_lines, spread}));
  const std::int64_t fitting = limits(device).tile_bytes / item_bytes;
  wide = std::min(wide, std::max<std::int64_t>(wide / 2, floor_power_of_two(68 * kib / item_bytes)));
  return wide <= fitting ? std::max(preferred, wide) : floor_power_of_two(fitting);
}

std::int64_t block_threads(const DeviceLimits& device, std::int64_t reals, std::int64_t real_bytes) {
  // A thread has 16 terms, or more if the registers would otherwise keep out a second block.
  const bool two_fit = 2 * (reals * real_bytes * 9 / 8 + reserved_bytes) <= device.shared_per_multiprocessor;
  const std::int64_t most = two_fit ? max_tile_threads / 2 : max_tile_threads;
  return std::clamp<std::int64_t>((reals / 32 + warp_size / 2) / warp_size * warp_size, 2 * warp_size, most);
}

std::int64_t threads_to_fill(const DeviceLimits& device, std::int64_t threads, std::int64_t shared_bytes,
                             std::int64_t real_bytes) {
  const auto resident_threads = [&](std::int64_t count) {
    return count * resident_blocks(device, count, shared_bytes, real_bytes);
  };
  // Any count in between would leave some threads idle for a part of each step.
  const std::int64_t twice = 2 * threads;
  const std::int64_t most = resident_threads(threads) == threads ? max_tile_threads : max_tile_threads / 2;
  const bool gains = twice <= most && 4 * resident_threads(twice) > 5 * resident_threads(threads);
  return gains ? twice : threads;
}

std::int64_t resident_blocks(const DeviceLimits& device, std::int64_t threads, std::int64_t shared_bytes,
                             std::int64_t real_bytes) {
  // Each of the four schedulers has a quarter of the registers.
  const std::int64_t registers = real_bytes == sizeof(float) ? tile_registers<float> : tile_registers<double>;
  const std::int64_t warps = registers_per_multiprocessor / 4 / (registers * warp_size) * 4;
  const std::int64_t by_shared =
      device.shared_per_multiprocessor / (round_up(shared_bytes, 128) + reserved_bytes);
  return std::max<std::int64_t>(
      std::min({warps * warp_size / threads, device.threads_per_multiprocessor / threads, by_shared,
                most_resident_blocks}),
      1);
}

std::int64_t lanes_along_line(std::int64_t threads, std::int64_t lines, std::int64_t across,
                              std::int64_t pairs, Packing packing, std::int64_t real_bytes) {
  // Neighbouring threads should cover about half a cache line, and beyond that a thread should keep to one
  // line.
  const bool whole_pairs = packing == Packing::makhoul || packing == Packing::makhoul_whole;
  const std::int64_t least = whole_pairs ? 4 : packing == Packing::single ? 8 : sector_bytes / real_bytes;
  const std::int64_t together = divide_up(least, across);
  const std::int64_t lanes =
      std::max(threads / std::max<std::int64_t>(lines, 1) / together, std::int64_t{1}) * together;
  return std::clamp<std::int64_t>(pairs, 1, lanes);
}

std::int64_t flat_table_bytes(std::int64_t tile_bytes, std::int64_t real_bytes) {
  // In float the second level costs instructions that are scarce. In double, room for more blocks is worth
  // more.
  return std::max(2 * kib, tile_bytes / (real_bytes == sizeof(float) ? 2 : 8)) + 64;
}

std::uint16_t pairs_in_batch(std::int64_t pairs) {
  if (pairs <= 2) return static_cast<std::uint16_t>(std::max<std::int64_t>(pairs, 1));
  return pairs == 5 ? 2 : 4;
}

std::int64_t tiles_in_turns(std::int64_t tiles, std::int64_t blocks, std::int64_t resident) {
  if (resident < 2) return tiles;
  return std::max(tiles * 75 / 100 / blocks, std::int64_t{1}) * blocks;
}

bool prefetch_pays(const DeviceLimits& device, std::int64_t resident, std::int64_t tile_bytes) {
  return resident == 1 && 5 * tile_bytes / 2 <= device.l2_bytes / device.multiprocessors;
}

}  // namespace qw::detail::gpu
