// The DFT of a contiguous complex line as a matrix, so that the lanes can be its columns and then its rows.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "host/cpu/four_step_twiddles.hpp"
#include "host/cpu/panel_dft.hpp"

namespace qw::detail::cpu {

/// A column of the matrix is this many terms, `points / rows` apart.
struct MatrixShape {
  std::int64_t rows = 0;
  /// The columns' DFT is one butterfly, which fills whole vectors with its results.
  bool one_stage = false;
  double cost = 0;  // for each vector of points, in the units of dft_cost
};

/// The quickest shape, if there is any with a vector's worth each way.
template <class T>
std::optional<MatrixShape> matrix_shape(std::int64_t points, const Kernels<T>& kernels);

template <class T>
class MatrixDft {
 public:
  /// The most lines in one run.
  static constexpr std::int64_t most_lines = 32;

  MatrixDft(std::int64_t points, const MatrixShape& shape, const Kernels<T>& kernels);

  [[nodiscard]] std::int64_t scratch_reals(std::int64_t lines) const;

  /// The lines of each side are `stride` apart, and have no groups. They may be the same lines.
  void run(Lines<T> source, Lines<T> destination, std::int64_t lines, T* scratch) const;

 private:
  void prepare_opening();
  void run_in_two_passes(Lines<T> source, Lines<T> destination, T* scratch) const;

  const Kernels<T>& kernels_;
  std::int64_t rows_;
  std::int64_t columns_;
  PanelDft<T> along_rows_;
  std::int64_t pitch_;

  // With one stage down the columns:
  std::vector<Slot> column_slots_;
  AlignedVector<T> twiddles_;
  std::vector<Factor<T>> coarse_twiddles_;

  // With more:
  std::optional<PanelDft<T>> down_columns_;
  FourStepTwiddles<T> between_;
  std::int64_t panels_ = 1;
};

}  // namespace qw::detail::cpu
