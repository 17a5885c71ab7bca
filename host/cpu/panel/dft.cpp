#include "host/cpu/panel/dft.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/cpu/kernels/prime_table.hpp"
#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// The time of a stage for each point, by radix, with 16 and with 32 vector registers. A radix needs twice
/// its size.
constexpr std::array<double, largest_butterfly + 1> cost_with_16{0,  0,  8,  10, 10.5, 14, 14, 18, 14.5,
                                                                 19, 19, 28, 0,  32,   0,  0,  22};
constexpr std::array<double, largest_butterfly + 1> cost_with_32{0,  0,  8,  9.5, 10, 12, 12, 14, 12,
                                                                 15, 15, 19, 0,   22, 0,  0,  16};

struct PanelRadices {
  double cost = 0;
  std::vector<int> rising;
};

template <class T>
PanelRadices cheapest_radices(std::int64_t points, int largest, const Kernels<T>& kernels) {
  if (points == 1) return {};
  if (const std::int64_t prime = largest_prime_factor(points); prime > largest_butterfly) {
    PanelRadices rest = cheapest_radices(points / prime, largest, kernels);
    rest.cost += 10 + 1.7 * static_cast<double>(prime);
    rest.rising.push_back(static_cast<int>(prime));
    return rest;
  }
  PanelRadices best{HUGE_VAL, {}};
  for (int radix = largest; radix >= 2; --radix) {
    const auto index = static_cast<std::size_t>(radix);
    if (points % radix != 0 || kernels.radices.at(index).stage == nullptr) continue;
    PanelRadices rest = cheapest_radices(points / radix, radix, kernels);
    rest.cost += (kernels.registers >= 32 ? cost_with_32 : cost_with_16).at(index);
    rest.rising.push_back(radix);
    if (rest.cost < best.cost) best = std::move(rest);
  }
  return best;
}

/// All sums of one index of each level, the first level fastest.
template <class Iterator>
std::vector<TileSlot> slots_of(Iterator level, const Iterator& end) {
  std::vector<TileSlot> slots{0};
  for (; level != end; ++level) {
    const std::size_t below = slots.size();
    slots.resize(below * static_cast<std::size_t>(level->radix));
    for (std::size_t k = below; k < slots.size(); ++k)
      slots[k] = slots[k - below] + static_cast<TileSlot>(level->pitch);
  }
  return slots;
}

}  // namespace

template <class T>
double dft_cost(std::int64_t points, const Kernels<T>& kernels) {
  return cheapest_radices(points, largest_butterfly, kernels).cost;
}

std::vector<Slot> narrowed(const std::vector<TileSlot>& slots) {
  std::vector<Slot> narrow(slots.size());
  std::ranges::transform(slots, narrow.begin(), [](TileSlot slot) { return static_cast<Slot>(slot); });
  return narrow;
}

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
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    level->pitch =
        end_slot_ +
        (end_slot_ % aliasing_reals == 0 ? std::max<std::int64_t>(row, cache_line_bytes / sizeof(T)) : 0);
    end_slot_ = level->pitch * level->radix;
  }
  if (following) std::ranges::reverse(levels_);

  for (auto level = levels_.begin(); level != levels_.end(); ++level) {
    const std::vector<TileSlot> blocks = slots_of(std::make_reverse_iterator(level), levels_.rend());
    const std::vector<TileSlot> within = slots_of(levels_.rbegin(), std::make_reverse_iterator(level + 1));
    const std::int32_t each = level->radix - 1;
    level->spacing = points / level->radix;
    if (level->radix > largest_butterfly)
      level->prime_table = prime_table<T>(level->radix, panel_prime_block);
    level->butterflies.reserve(blocks.size() * within.size());
    for (const TileSlot block : blocks) {
      for (std::size_t j = 0; j < within.size(); ++j) {
        level->butterflies.push_back(
            {static_cast<Slot>(block + within[j]), static_cast<std::int32_t>(j) * each});
      }
    }
    if (within.size() == 1) break;
    const Roots<T> roots(std::ssize(within) * level->radix);
    for (std::int64_t j = 0; j < std::ssize(within); ++j) {
      for (int r = 1; r < level->radix; ++r) level->twiddles.push_back(roots(j * r));
    }
  }
  if (following) return;

  // The last stage's butterflies are in the order of their slots, and learn which results they hold.
  const std::vector<Slot> results = narrowed(output_slots());
  if (!levels_.empty()) {
    Level& last = levels_.back();
    for (std::int32_t k = 0; k < last.spacing; ++k)
      std::ranges::lower_bound(last.butterflies, results[static_cast<std::size_t>(k)], {}, &Butterfly::slot)
          ->index = k;
  }
  for (const std::size_t side : {0U, 1U}) {
    for (const Slot slot : side == 0 ? narrowed(input_slots()) : results)
      copy_slots_.at(side).insert(copy_slots_.at(side).end(), {slot, slot + kernels.lanes});
  }
}

template <class T>
std::vector<TileSlot> PanelDft<T>::input_slots() const {
  return slots_of(levels_.rbegin(), levels_.rend());
}

template <class T>
std::vector<TileSlot> PanelDft<T>::output_slots() const {
  return slots_of(levels_.begin(), levels_.end());
}

template <class T>
typename Kernels<T>::WithLines PanelDft<T>::end_stage(std::size_t side, bool by_offsets) const {
  if (levels_.size() < 2 - side) return nullptr;
  const int size = (side == 0 ? levels_.front() : levels_.back()).radix;
  if (size > largest_butterfly) return nullptr;
  const auto& radix = kernels_->radices[static_cast<std::size_t>(size)];
  return (by_offsets ? radix.weighted : radix.zipped)[side];
}

template <class T>
std::vector<WeightedOffset<T>> PanelDft<T>::stage_offsets(
    std::size_t side, const std::vector<WeightedOffset<T>>& by_term) const {
  std::vector<WeightedOffset<T>> offsets;
  if (end_stage(side, true) == nullptr) return offsets;
  const std::int64_t spacing = (side == 0 ? levels_.front() : levels_.back()).spacing;
  offsets.reserve(by_term.size());
  for (std::int64_t j = 0; j < spacing; ++j) {
    for (std::int64_t term = j; term < points_; term += spacing)
      offsets.insert(offsets.end(), by_term.begin() + 2 * term, by_term.begin() + 2 * term + 2);
  }
  return offsets;
}

template <class T>
void PanelDft<T>::run(const Panels<T>& panels, const PanelLines<T>* source,
                      const PanelLines<T>* destination) const {
  Ends ends{{}, {source, destination}};
  for (const std::size_t side : {0U, 1U}) {
    const PanelLines<T>* lines = ends.lines[side];
    if (lines != nullptr && (lines->offsets != nullptr || lines->imaginary == lines->real + 1))
      ends.stages[side] = end_stage(side, lines->offsets != nullptr);
  }
  const auto copy = [&](std::size_t side) {
    return Copy{copy_slots_[side].data(), points_, 2, kernels_->lanes, true, true};
  };
  if (source != nullptr && ends.stages[0] == nullptr) kernels_->load(copy(0), panels, *source);
  run_from(0, 0, 1, panels.count * points_ * 2 * kernels_->lanes * std::int64_t{sizeof(T)}, panels, ends);
  if (destination != nullptr && ends.stages[1] == nullptr) kernels_->store(copy(1), panels, *destination);
}

// Depth first while a block of `bytes` is too large for the nearest cache, and then stage by stage.
template <class T>
void PanelDft<T>::run_from(std::size_t level, std::uint32_t block, std::uint32_t blocks, std::int64_t bytes,
                           const Panels<T>& panels, const Ends& ends) const {
  for (; level < levels_.size(); ++level) {
    const Level& now = levels_[level];
    const bool last = level + 1 == levels_.size();
    const std::int64_t count = blocks == 1 ? now.spacing : static_cast<std::uint32_t>(now.spacing) / blocks;
    const PanelStage<T> stage{now.butterflies.data() + block * count,
                              count,
                              now.pitch,
                              last ? nullptr : now.twiddles.data(),
                              now.spacing,
                              now.radix,
                              now.prime_table.data()};
    if (level == 0 && ends.stages[0] != nullptr) {
      ends.stages[0](stage, panels, *ends.lines[0]);
    } else if (last && ends.stages[1] != nullptr) {
      ends.stages[1](stage, panels, *ends.lines[1]);
    } else if (now.radix > largest_butterfly) {
      kernels_->prime_stage(stage, panels);
    } else {
      kernels_->radices[static_cast<std::size_t>(now.radix)].stage(stage, panels);
    }
    if (bytes <= near_bytes || level + 2 >= levels_.size()) continue;
    const auto radix = static_cast<std::uint32_t>(now.radix);
    for (std::uint32_t r = 0; r < radix; ++r)
      run_from(level + 1, block * radix + r, blocks * radix, bytes / radix, panels, ends);
    return;
  }
}

template double dft_cost(std::int64_t, const Kernels<float>&);
template double dft_cost(std::int64_t, const Kernels<double>&);
template class PanelDft<float>;
template class PanelDft<double>;

}  // namespace qw::detail::cpu
