#include "cuda/tuning.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>

#include "cuda/kernels/tile_launch.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::gpu {
namespace {

/// Tiles of short lines are filled to between half of this and this, so that several are resident at once and
/// one loads while another computes.
constexpr std::int64_t preferred_tile_bytes = std::int64_t{40} * 1024;
/// A problem too small to occupy every multiprocessor gets tiles down to this size.
constexpr std::int64_t smallest_tile_bytes = std::int64_t{10} * 1024;
/// The driver keeps this much shared memory for each resident block.
constexpr std::int64_t reserved_bytes = 1024;
constexpr std::int64_t points_per_thread = 16;

/// Instructions for each point of a stage, by radix, with its share of the work that a butterfly does once.
constexpr std::array<double, largest_butterfly + 1> stage_cost{
    0, 0, 29.0, 25.0, 22.0, 22.5, 21.5, 23.5, 20.5, 23.5, 22.0, 28.5, 21.5, 31.0, 24.0, 24.0, 21.0};
/// The same for a copy, which is needed where a stage cannot use global memory itself.
constexpr double copy_cost = 16;

struct Stages {
  double cost = std::numeric_limits<double>::infinity();
  std::vector<int> radices;
};

class StageSearch {
 public:
  StageSearch(std::int64_t points, std::int64_t sector_points)
      : points_(points), sector_points_(sector_points) {}

  std::vector<int> run() && {
    extend(points_, largest_butterfly, 0);
    return std::move(best_.radices);
  }

 private:
  /// Tries every set of radices that completes the current one, in falling order.
  void extend(std::int64_t rest, std::int64_t largest, double cost) {
    if (cost >= best_.cost) return;
    if (rest == 1) return consider(cost);
    for (std::int64_t radix = largest; radix >= 2; --radix) {
      if (rest % radix != 0) continue;
      current_.push_back(static_cast<int>(radix));
      extend(rest / radix, radix, cost + stage_cost.at(static_cast<std::size_t>(radix)));
      current_.pop_back();
    }
  }

  void consider(double cost) {
    std::vector<int> radices = current_;
    const auto direct = [&](int radix) { return points_ / radix % sector_points_ == 0; };
    const auto first = std::ranges::find_if(radices, direct);
    if (first == radices.end()) {
      cost += 2 * copy_cost;
    } else {
      std::rotate(radices.begin(), first, first + 1);
      const auto last = std::find_if(radices.rbegin(), radices.rend() - 1, direct);
      if (last == radices.rend() - 1) {
        cost += copy_cost;
      } else {
        std::rotate(radices.rbegin(), last, last + 1);
      }
    }
    if (cost < best_.cost) best_ = {cost, radices};
  }

  std::int64_t points_;
  std::int64_t sector_points_;
  std::vector<int> current_;
  Stages best_;
};

std::int64_t floor_power_of_two(std::int64_t n) {
  return static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(std::max<std::int64_t>(n, 1))));
}

std::int64_t resident_blocks(const DeviceLimits& device, std::int64_t bytes) {
  return device.shared_per_multiprocessor / (bytes + reserved_bytes);
}

/// Slots are 16-bit numbers.
std::int64_t usable_bytes(const DeviceLimits& device) {
  return std::min<std::int64_t>(device.shared_per_block, sizeof(float) << 16);
}

}  // namespace

Limits limits(const DeviceLimits& device) {
  Limits result;
  result.tile_bytes = usable_bytes(device) - usable_bytes(device) / 16;  // the rest is for padding
  result.min_width_bytes = sector_bytes;
  result.full_width_bytes = cache_line_bytes;
  result.max_fused_axes = 3;
  result.max_steps = max_steps;
  return result;
}

std::int64_t lines_per_tile(const DeviceLimits& device, std::int64_t line_bytes, std::int64_t wide,
                            std::int64_t total) {
  const std::int64_t spread = std::max(total / device.multiprocessors, smallest_tile_bytes / line_bytes);
  const std::int64_t preferred = floor_power_of_two(std::min(preferred_tile_bytes / line_bytes, spread));
  const std::int64_t fitting = limits(device).tile_bytes / line_bytes;
  return wide <= fitting ? std::max(preferred, wide) : floor_power_of_two(fitting);
}

std::int64_t padded_bytes_allowed(const DeviceLimits& device, std::int64_t bytes) {
  const std::int64_t allowed = std::min(bytes + bytes / 4 + cache_line_bytes, usable_bytes(device));
  if (resident_blocks(device, bytes) < 2) return allowed;
  return std::min(allowed, device.shared_per_multiprocessor / 2 - reserved_bytes);
}

int block_threads(const DeviceLimits& device, std::int64_t points, std::int64_t bytes) {
  // A thread may use 128 registers, so two resident blocks have half the most threads each.
  const std::int64_t most = resident_blocks(device, bytes) >= 2 ? max_tile_threads / 2 : max_tile_threads;
  // Room that holds no point (padding, a zero imaginary part) still costs residency, which threads make up
  // for.
  const std::int64_t wanted = std::max(divide_up(points, points_per_thread), bytes / 256);
  return static_cast<int>(std::min(round_up(wanted, warp_size), most));
}

std::vector<int> stage_radices(std::int64_t points, std::int64_t sector_points) {
  return StageSearch(points, sector_points).run();
}

}  // namespace qw::detail::gpu
