#include "host/cpu/panel_dft.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ranges>

#include "host/cpu/tuning.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// The time of a stage for each point, by radix, with 16 and with 32 vector registers. A radix needs twice
/// its size.
constexpr std::array<double, largest_butterfly + 1> cost_with_16{0,  0,  8,  10, 10.5, 14, 14, 18,  14.5,
                                                                 19, 19, 28, 0,  32,   0,  0,  20.5};
constexpr std::array<double, largest_butterfly + 1> cost_with_32{0,  0,  8,  9.5, 10, 12, 12, 14, 12,
                                                                 15, 15, 19, 0,   22, 0,  0,  16};

struct Radices {
  double cost = 0;
  std::vector<int> rising;
};

template <class T>
Radices cheapest_radices(std::int64_t points, int largest, const Kernels<T>& kernels) {
  if (points == 1) return {};
  Radices best{HUGE_VAL, {}};
  for (int radix = largest; radix >= 2; --radix) {
    const auto index = static_cast<std::size_t>(radix);
    if (points % radix != 0 || kernels.stages.at(index) == nullptr) continue;
    Radices rest = cheapest_radices(points / radix, radix, kernels);
    rest.cost += (kernels.registers >= 32 ? cost_with_32 : cost_with_16).at(index);
    rest.rising.push_back(radix);
    if (rest.cost < best.cost) best = std::move(rest);
  }
  return best;
}

/// All sums of one index of each level, the first level fastest.
template <class Levels>
std::vector<TileSlot> slots_of(const Levels& levels) {
  std::vector<TileSlot> slots{0};
  for (const auto& level : levels) {
    const std::size_t below = slots.size();
    slots.resize(below * static_cast<std::size_t>(level.radix));
    for (std::size_t k = below; k < slots.size(); ++k)
      slots[k] = slots[k - below] + static_cast<TileSlot>(level.pitch);
  }
  return slots;
}

}  // namespace

template <class T>
PanelDft<T>::PanelDft(std::int64_t points, const Kernels<T>& kernels, bool following)
    : kernels_(&kernels), points_(points) {
  // The largest radix comes last, where it has no twiddles to hold.
  for (const int radix : cheapest_radices(points, largest_butterfly, kernels).rising)
    levels_.emplace_back().radix = radix;
  // A butterfly's points must not share a cache set, or the low bits of their addresses.
  constexpr std::int64_t aliasing_reals = 1024 / sizeof(T);
  const std::int64_t row = 2 * kernels.lanes;
  end_slot_ = row;
  for (Level& level : std::views::reverse(levels_)) {
    level.pitch =
        end_slot_ +
        (end_slot_ % aliasing_reals == 0 ? std::max<std::int64_t>(row, cache_line_bytes / sizeof(T)) : 0);
    end_slot_ = level.pitch * level.radix;
  }
  if (following) std::ranges::reverse(levels_);

  for (auto level = levels_.begin(); level != levels_.end(); ++level) {
    const std::vector<TileSlot> blocks =
        slots_of(std::views::reverse(std::ranges::subrange(levels_.begin(), level)));
    const std::vector<TileSlot> within =
        slots_of(std::views::reverse(std::ranges::subrange(level + 1, levels_.end())));
    const std::int32_t each = level->radix - 1;
    level->butterflies.reserve(blocks.size() * within.size());
    for (const TileSlot block : blocks) {
      for (std::size_t j = 0; j < within.size(); ++j) {
        level->butterflies.push_back(
            {static_cast<Slot>(block + within[j]), static_cast<std::int32_t>(j) * each});
      }
    }
    if (within.size() == 1) continue;
    const Roots<T> roots(std::ssize(within) * level->radix);
    for (std::int64_t j = 0; j < std::ssize(within); ++j) {
      for (int r = 1; r < level->radix; ++r) level->twiddles.push_back(roots(j * r));
    }
  }
}

template <class T>
std::vector<TileSlot> PanelDft<T>::input_slots() const {
  return slots_of(std::views::reverse(levels_));
}

template <class T>
std::vector<TileSlot> PanelDft<T>::output_slots() const {
  return slots_of(levels_);
}

// Depth first while a block is too large for the nearest cache, and then stage by stage.
template <class T>
void PanelDft<T>::run_from(std::size_t level, std::int64_t block, std::int64_t blocks,
                           const Panels<T>& panels) const {
  const std::int64_t block_bytes =
      points_ * 2 * kernels_->lanes * static_cast<std::int64_t>(sizeof(T)) / blocks;
  for (; level < levels_.size(); ++level) {
    const Level& stage = levels_[level];
    const std::int64_t count =
        blocks == 1 ? std::ssize(stage.butterflies) : std::ssize(stage.butterflies) / blocks;
    kernels_->stages[static_cast<std::size_t>(stage.radix)](
        {stage.butterflies.data() + block * count, count, stage.pitch,
         stage.twiddles.empty() ? nullptr : stage.twiddles.data()},
        panels);
    if (block_bytes <= near_bytes) continue;
    for (int r = 0; r < stage.radix; ++r)
      run_from(level + 1, block * stage.radix + r, blocks * stage.radix, panels);
    return;
  }
}

template class PanelDft<float>;
template class PanelDft<double>;

}  // namespace qw::detail::cpu
