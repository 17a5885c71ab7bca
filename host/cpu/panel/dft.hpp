// The DFT of the lines in a panel, in place. It leaves its results in digit-reversed order, which costs
// nothing: whatever comes next looks up their slots.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "host/cpu/aligned.hpp"
#include "host/cpu/kernels/kernels.hpp"
#include "host/plan/fold_placement.hpp"

namespace qw::detail::cpu {

/// The time for each point of a DFT in panels, in rough units.
template <class T>
double dft_cost(std::int64_t points, const Kernels<T>& kernels);

std::vector<Slot> narrowed(const std::vector<TileSlot>& slots);

template <class T>
class PanelDft {
 public:
  /// If `following`, it takes its input where a DFT of the same length without that flag leaves its output.
  PanelDft(std::int64_t points, const Kernels<T>& kernels, bool following = false);

  /// The slot of each term before the DFT, and after it.
  [[nodiscard]] std::vector<TileSlot> input_slots() const;
  [[nodiscard]] std::vector<TileSlot> output_slots() const;

  /// The first slot after all the terms.
  [[nodiscard]] std::int64_t end_slot() const { return end_slot_; }

  /// Puts offsets, two for each term, in the order in which the first stage (side 0) or the last uses them.
  /// There are none if that stage cannot.
  [[nodiscard]] std::vector<WeightedOffset<T>> stage_offsets(
      std::size_t side, const std::vector<WeightedOffset<T>>& by_term) const;

  /// The terms come from `source` and go to `destination`, or are in the panels where either is null. Lines
  /// with no offsets are neighbouring complex numbers, which fill the lanes in zipped order.
  void run(const Panels<T>& panels, const PanelLines<T>* source = nullptr,
           const PanelLines<T>* destination = nullptr) const;

 private:
  struct Level {
    int radix = 1;
    std::int64_t pitch = 0;
    std::int64_t spacing = 1;
    std::vector<Butterfly> butterflies;  // by the digits before this one, then by those after it
    std::vector<Factor<T>> twiddles;
    AlignedVector<T> prime_table;
  };

  struct Ends {
    std::array<typename Kernels<T>::WithLines, 2> stages;
    std::array<const PanelLines<T>*, 2> lines;
  };

  [[nodiscard]] typename Kernels<T>::WithLines end_stage(std::size_t side, bool by_offsets) const;
  void run_from(std::size_t level, std::uint32_t block, std::uint32_t blocks, std::int64_t bytes,
                const Panels<T>& panels, const Ends& ends) const;

  const Kernels<T>* kernels_;
  std::int64_t points_;
  std::int64_t end_slot_ = 0;
  std::vector<Level> levels_;
  std::array<std::vector<Slot>, 2> copy_slots_;  // for an end that has no stage of its own
};

}  // namespace qw::detail::cpu
