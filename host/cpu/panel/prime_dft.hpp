// DFTs in panels of a length with a large prime factor, as a cyclic convolution of a smooth length.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/panel/dft.hpp"

namespace qw::detail::cpu {

/// Whether a DFT needs a convolution, or is quicker as one.
template <class T>
bool is_convolution(const LineMethod& method, const Kernels<T>& kernels);

/// For each point, as a convolution or not.
template <class T>
double dft_cost(const LineMethod& method, const Kernels<T>& kernels);

/// Rader's method where it applies, since its convolution is half as long, and otherwise Bluestein's. Rader's
/// permutations cost nothing here: they only choose slots.
template <class T>
class PrimeDft {
 public:
  PrimeDft(const LineMethod& method, const Kernels<T>& kernels);

  /// The slots of the terms before the DFT, and after it.
  [[nodiscard]] const std::vector<TileSlot>& input_slots() const { return input_slots_; }
  [[nodiscard]] const std::vector<TileSlot>& output_slots() const { return output_slots_; }
  [[nodiscard]] std::int64_t end_slot() const { return first_.end_slot() + 2 * kernels_.lanes; }

  void run(const Panels<T>& panels) const;

 private:
  void prepare_rader(std::int64_t points);
  void prepare_bluestein(const LineMethod& method);
  void set_filter(const std::vector<Factor<T>>& spectrum);

  const Kernels<T>& kernels_;
  bool rader_;
  PanelDft<T> first_;
  PanelDft<T> second_;  // it leaves term k where the first took term -k
  std::vector<TileSlot> input_slots_;
  std::vector<TileSlot> output_slots_;
  std::vector<Twist<T>> chirp_in_;
  std::vector<Patch<T>> zeros_;
  std::vector<Twist<T>> filter_;
  std::vector<Twist<T>> chirp_out_;
};

}  // namespace qw::detail::cpu
