// One end of the lines in a panel: its fold, and its twist or pair step.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/panel_dft.hpp"
#include "host/cpu/panel_task.hpp"

namespace qw::detail::cpu {

template <class T>
class PanelEnd {
 public:
  PanelEnd() = default;

  /// `terms` are the slots of terms 0 to `points`. It fills in the side, but for its stride.
  PanelEnd(const LineEnd& end, std::vector<TileSlot> terms, std::int64_t elements, bool after_dft, int lanes,
           LineSide& side);

  /// Where lanes are neighbouring reals, the step can read or write the lines itself, and with no step a
  /// stage of `dft` may.
  void use_taps(const LineEnd& end, std::int64_t stride, double scale, const PanelDft<T>* dft);

  /// The taps for that stage, or null.
  [[nodiscard]] const Tap<T>* stage_taps() const {
    return has_step() || taps_.empty() ? nullptr : taps_.data();
  }

  /// Takes the lines to the DFT's terms, or back.
  void run(const Kernels<T>& kernels, const Copy& copy, const Panels<T>& panels, const Lines<T>& lines) const;

 private:
  [[nodiscard]] bool has_step() const { return !pairs_.empty() || !twists_.empty(); }
  void run_step(const Kernels<T>& kernels, const EndStep<T>& step, const Panels<T>& panels) const;

  std::int64_t points_ = 0;
  EndStep<T> step_;
  std::vector<Patch<T>> patches_;
  std::vector<Pair<T>> pairs_;
  std::vector<Twist<T>> twists_;
  std::vector<Tap<T>> taps_;
};

}  // namespace qw::detail::cpu
