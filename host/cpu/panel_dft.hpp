// The DFT of the lines in a panel, in place. It leaves its results in digit-reversed order, which costs
// nothing: whatever comes next looks up their slots.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/kernels.hpp"
#include "host/plan/placement.hpp"

namespace qw::detail::cpu {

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

  void run(const Panels<T>& panels) const { run_from(0, 0, 1, panels); }

 private:
  struct Level {
    int radix = 1;
    std::int64_t pitch = 0;
    std::vector<Butterfly> butterflies;  // by the digits before this one, then by those after it
    std::vector<Factor<T>> twiddles;
  };

  void run_from(std::size_t level, std::int64_t block, std::int64_t blocks, const Panels<T>& panels) const;

  const Kernels<T>* kernels_;
  std::int64_t points_;
  std::int64_t end_slot_ = 0;
  std::vector<Level> levels_;
};

}  // namespace qw::detail::cpu
