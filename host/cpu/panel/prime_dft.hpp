// DFTs in panels of a length with a large prime factor, as a cyclic convolution of a smooth length.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/panel/dft.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {

/// Whether a DFT needs a convolution, or is quicker as one.
template <class T>
bool is_convolution(const LineMethod& method, const Kernels<T>& kernels) {
  constexpr double products = 12;
  return method.padded != 0 || (method.points > largest_butterfly && suits_rader(method.points) &&
          2 * dft_cost(method.points - 1, kernels) + products < dft_cost(method.points, kernels));
}

/// Rader's method where it applies, since its convolution is half as long, and otherwise Bluestein's. Rader's
/// permutations cost nothing here: they only choose slots.
template <class T>
class PrimeDft {
 public:
  PrimeDft(const LineMethod& method, const Kernels<T>& kernels);

  /// The slots of the terms before the DFT (side 0) or after it.
  [[nodiscard]] const std::vector<TileSlot>& slots(std::size_t side) const { return slots_.at(side); }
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
  std::array<std::vector<TileSlot>, 2> slots_;
  std::vector<Twist<T>> chirp_in_;
  std::vector<Patch<T>> zeros_;
  std::vector<Twist<T>> filter_;
  std::vector<Twist<T>> chirp_out_;
};

}  // namespace qw::detail::cpu
