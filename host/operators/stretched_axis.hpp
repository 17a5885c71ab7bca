// The axis of a Poisson problem that is solved by elimination: one with cell widths, or with the caller's
// rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <quarterwave/poisson.hpp>

#include "host/plan/pass.hpp"

namespace qw::detail {

bool is_stretched(const PoissonAxis& axis);

class StretchedAxis {
 public:
  /// Refuses widths or rows that do not suit an axis of `length` points. `epsilon` is the solver's.
  StretchedAxis(const PoissonAxis& axis, std::size_t dimension, std::int64_t length, double epsilon);

  [[nodiscard]] std::size_t dimension() const { return dimension_; }

  /// With which a wall's values enter the right side of the row beside it.
  [[nodiscard]] double wall_weight(Side side) const { return side == Side::low ? low_weight_ : high_weight_; }

  /// The largest sum of a row's magnitudes, and the least that is not 0.
  [[nodiscard]] double norm() const { return norm_; }
  [[nodiscard]] double weakest_row() const { return weakest_row_; }

  /// Whether constants are its null vectors, so that a mean can be removed.
  [[nodiscard]] bool is_conservative() const { return conservative_; }

  /// With less than this added to the diagonal, the rows cannot be singular.
  [[nodiscard]] double largest_dominant_sum() const { return largest_dominant_sum_; }

  /// Whether the rows are singular to rounding, with a sum within `uncertainty` of this one on their
  /// diagonal.
  [[nodiscard]] bool is_singular_with(double sum, double uncertainty) const;

  /// For `scale` times the operator. It has no strides or eigenvalues yet.
  [[nodiscard]] TridiagonalPass pass(double scale) const;

 private:
  void take_widths(const PoissonAxis& axis, std::int64_t length);
  void take_rows(const PoissonAxis& axis, std::int64_t length, double epsilon);
  [[nodiscard]] bool find_masses();
  void weigh_rows();

  std::size_t dimension_;
  std::vector<TridiagonalRow<double>> rows_;
  double low_weight_ = 0;
  double high_weight_ = 0;
  double norm_ = 0;
  double weakest_row_ = 0;
  double largest_dominant_sum_ = 0;
  bool conservative_ = false;
};

}  // namespace qw::detail
