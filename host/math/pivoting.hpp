// Gaussian elimination with partial pivoting, for the lines of a tridiagonal pass whose diagonal does not
// dominate. It works in double whatever the data.
//
// Taken in the order 0, n-1, 1, n-2, ..., a cyclic system is a band with two diagonals on each side, and its
// upper factor has four. That factor is kept for a limited number of rows. For earlier ones the elimination
// is done again, so a line of any length needs no workspace.
#pragma once

#include <cmath>
#include <cstdint>

#include "host/math/tridiagonal.hpp"

namespace qw::detail {

/// The doubles that are kept for each row.
inline constexpr int band_reach = 4;

template <class T>
struct PivotedLine {
  const TridiagonalRow<T>* rows;
  std::int64_t length;
  double sum;
  double scale;
  const T* source;
  std::int64_t source_stride;
  T* destination;  // it may be the source
  std::int64_t destination_stride;

  /// `kept` has room for `capacity` rows of the factor.
  QW_INLINE void solve(double* kept, std::int64_t capacity) const {
    double later[band_reach] = {};
    for (std::int64_t end = length; end > 0; end -= capacity) {
      const std::int64_t begin = end > capacity ? end - capacity : 0;
      factor(begin, end, kept);
      for (std::int64_t place = end - 1; place >= begin; --place) {
        T& stored = destination[index_at(place) * destination_stride];
        double unknown = stored;
        for (int k = 0; k < band_reach; ++k) unknown -= kept[(place - begin) * band_reach + k] * later[k];
        for (int k = band_reach - 1; k > 0; --k) later[k] = later[k - 1];
        later[0] = unknown;
        stored = static_cast<T>(unknown);
      }
    }
  }

 private:
  /// From the column that is being eliminated on.
  struct Equation {
    double at[band_reach + 1];
    double right;
  };

  [[nodiscard]] QW_INLINE std::int64_t index_at(std::int64_t place) const {
    return place % 2 == 0 ? place / 2 : length - 1 - place / 2;
  }

  [[nodiscard]] QW_INLINE std::int64_t place_of(std::int64_t index) const {
    return 2 * index < length ? 2 * index : 2 * (length - 1 - index) + 1;
  }

  [[nodiscard]] QW_INLINE Equation equation(std::int64_t place, std::int64_t column, bool with_source) const {
    Equation result{};
    if (place >= length) return result;
    const std::int64_t j = index_at(place);
    const TridiagonalRow<T> stored = rows[j];
    const CondensedRows<double> row =
        condensed_row<double>({stored.lower, stored.upper, stored.excess, stored.mass}, sum,
                              with_source ? scale * source[j * source_stride] : 0);
    const std::int64_t before = place_of(j == 0 ? length - 1 : j - 1) - column;
    const std::int64_t after = place_of(j + 1 == length ? 0 : j + 1) - column;
    // Pivots are chosen among equations of one size, however unequal the cells.
    const double weight = 1 / (std::fabs(row.lower) + std::fabs(pivot_of(row)) + std::fabs(row.upper));
    for (int k = 0; k <= band_reach; ++k) {
      result.at[k] = (k == place - column ? pivot_of(row) : 0) - (k == before ? row.lower : 0) -
                     (k == after ? row.upper : 0);
      result.at[k] *= weight;
    }
    result.right = weight * row.right;
    return result;
  }

  static QW_INLINE void put_larger_first(Equation& first, Equation& second) {
    if (std::fabs(second.at[0]) <= std::fabs(first.at[0])) return;
    const Equation smaller = first;
    first = second;
    second = smaller;
  }

  /// What is left of an equation for the next column, given a pivot's equation that starts with 1.
  static QW_INLINE Equation reduced(const Equation& other, const Equation& pivot) {
    Equation result{};
    for (int k = 0; k < band_reach; ++k) result.at[k] = other.at[k + 1] - other.at[0] * pivot.at[k + 1];
    result.right = other.right - other.at[0] * pivot.right;
    return result;
  }

  /// Keeps the factor's rows from `begin` up to `end`. The first time, it leaves the right side in the
  /// destination.
  QW_INLINE void factor(std::int64_t begin, std::int64_t end, double* kept) const {
    const bool with_source = end == length;
    Equation pivot = equation(0, 0, with_source);
    Equation second = equation(1, 0, with_source);
    for (std::int64_t place = 0; place < end; ++place) {
      Equation third = equation(place + 2, place, with_source);
      put_larger_first(pivot, second);
      put_larger_first(pivot, third);
      const double inverse = 1 / pivot.at[0];
      for (int k = 0; k < band_reach; ++k) {
        pivot.at[k + 1] *= inverse;
        if (place >= begin) kept[(place - begin) * band_reach + k] = pivot.at[k + 1];
      }
      pivot.right *= inverse;
      if (with_source) destination[index_at(place) * destination_stride] = static_cast<T>(pivot.right);
      const Equation next = reduced(second, pivot);
      second = reduced(third, pivot);
      pivot = next;
    }
  }
};

}  // namespace qw::detail
