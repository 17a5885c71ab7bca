// The DFT of lines in panels whose input or output is real, in half the arithmetic of a complex one. It is
// the method of steps/four_step.cpp, which derives it, but here the transposition only chooses slots.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "host/cpu/panel/dft.hpp"
#include "host/plan/pass.hpp"

namespace qw::detail::cpu {

/// A line's transform as such a DFT. A real side has only the real parts of its terms. If the other side is
/// real, it has only terms 0 to points / 2.
struct SymmetricMethod {
  LineEnd entry;
  LineEnd exit;
  std::int64_t points = 0;
  bool real_input = false;
  bool real_output = false;
  bool odd = false;  // the input is, and the output is multiplied by i
  double gain = 1;   // that the result has and the line's own method lacks
  std::int64_t rows = 1;
  double cost = 0;  // of a line, in the units of dft_cost()
};

/// None unless the line has one, which is quicker than its complex DFT.
template <class T>
std::optional<SymmetricMethod> symmetric_method(const TileAxis& line, const Kernels<T>& kernels);

template <class T>
class SymmetricDft {
 public:
  SymmetricDft(const SymmetricMethod& method, const Kernels<T>& kernels);

  /// The slots of the terms before the DFT, and after it.
  [[nodiscard]] const std::vector<TileSlot>& input_slots() const { return input_slots_; }
  [[nodiscard]] const std::vector<TileSlot>& output_slots() const { return output_slots_; }
  [[nodiscard]] std::int64_t end_slot() const { return second_.end() + 2 * kernels_.lanes; }

  void run(const Panels<T>& panels) const;

 private:
  /// The DFTs down the columns of a matrix, each in a part of the panel. Two real columns are one complex
  /// one.
  struct Columns {
    PanelDft<T> dft;
    std::int64_t start;
    std::int64_t count;

    [[nodiscard]] std::int64_t end() const { return start + count * dft.end_slot(); }
    void run(const Panels<T>& panels) const;
  };

  void prepare_transposition(const SymmetricMethod& method);

  const Kernels<T>& kernels_;
  Columns first_;
  Columns second_;
  typename Kernels<T>::Transposition transposition_;
  std::vector<TileSlot> input_slots_;
  std::vector<TileSlot> output_slots_;
  std::vector<Patch<T>> before_;
  std::vector<Transposed<T>> transposed_;
  std::vector<Patch<T>> after_;
};

}  // namespace qw::detail::cpu
