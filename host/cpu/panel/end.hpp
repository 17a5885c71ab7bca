// One end of the lines in a panel: its fold, and its twist or pair step.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/panel/dft.hpp"
#include "host/cpu/panel/task.hpp"

namespace qw::detail::cpu {

template <class T>
class PanelEnd {
 public:
  enum class Role : std::uint8_t {
    before_dft,
    before_real_dft,  // which has no slots for imaginary parts
    after_dft,
  };

  PanelEnd() = default;

  /// `terms` are the slots of terms 0 to `points`. It fills in the side, but for its stride.
  PanelEnd(const LineEnd& end, std::vector<TileSlot> terms, std::int64_t elements, Role role, int lanes,
           LineLayout& side);

  /// Where lanes are neighbouring reals, the step can read or write the lines itself, and with no step a
  /// stage of `dft` may.
  void use_offsets(const LineEnd& end, std::int64_t stride, double scale, const PanelDft<T>* dft);

  /// The offsets for that stage, or null.
  [[nodiscard]] const WeightedOffset<T>* stage_offsets() const {
    return has_step() || offsets_.empty() ? nullptr : offsets_.data();
  }

  /// Takes the lines to the DFT's terms, or back.
  void run(const Kernels<T>& kernels, const Copy& copy, const Panels<T>& panels,
           const PanelLines<T>& lines) const;

 private:
  [[nodiscard]] bool has_step() const { return !pairs_.empty() || !twists_.empty(); }
  void run_step(const Kernels<T>& kernels, const EndStep<T>& step, const Panels<T>& panels) const;

  std::int64_t points_ = 0;
  EndStep<T> step_;
  std::vector<Patch<T>> patches_;
  std::vector<Pair<T>> pairs_;
  std::vector<Twist<T>> twists_;
  std::vector<WeightedOffset<T>> offsets_;
};

}  // namespace qw::detail::cpu
