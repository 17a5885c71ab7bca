// Elimination in a tridiagonal system, which may be cyclic. Row j is
//
//   (lower + upper + excess - sum mass) u[j] - lower u[j-1] - upper u[j+1] = -mass f[j],
//
// where `sum` comes from the other axes and the shift. The diagonal itself is never formed. For a diffusion
// operator every quantity below is then a sum of positive terms, so nothing cancels, however unequal the
// cells (the idea of Grassmann, Taksar and Heyman), and a singular system ends in an exact zero.
//
// Consecutive rows condense to one equation, and two neighbouring equations to one. That is associative: row
// by row it is the Thomas algorithm, and as a tree it shares a line among threads.
#pragma once

#include "host/math/portable.hpp"

namespace qw::detail {

/// The first row's `lower` and the last row's `upper` are 0 unless the line is periodic.
template <class T>
struct alignas(16) TridiagonalRow {
  T lower;
  T upper;
  T excess;
  T mass;  // they add up to 1
};

template <class T, class From>
TridiagonalRow<T> rounded_row(const TridiagonalRow<From>& row) {
  return {static_cast<T>(row.lower), static_cast<T>(row.upper), static_cast<T>(row.excess),
          static_cast<T>(row.mass)};
}

/// Rows in which only the last unknown s is left. With b the unknown before them and a the one after,
///
///   (lower + upper + excess) s - lower b - upper a = right,
///
/// and their first unknown is first + reach s + (1 - reach - leak) b.
template <class T>
struct CondensedRows {
  T lower;
  T upper;
  T excess;
  T right;
  T first = 0;
  T reach = 1;
  T leak = 0;
};

/// An unknown that has been eliminated, in terms of the two that were left on either side of it.
template <class T>
struct Substitution {
  T value;
  T before;
  T after;

  QW_INLINE T operator()(T unknown_before, T unknown_after) const {
    return value + before * unknown_before + after * unknown_after;
  }
};

template <class T>
QW_INLINE CondensedRows<T> condensed_row(const TridiagonalRow<T>& row, T sum, T source) {
  return {row.lower, row.upper, row.excess - sum * row.mass, -row.mass * source};
}

template <class T>
QW_INLINE T pivot_of(const CondensedRows<T>& rows) {
  return rows.lower + rows.upper + rows.excess;
}

/// Joins rows to the next, given that their `upper` multiplies the last unknown of those, as it does if
/// that is one row. `inverse` is 1 / pivot_of(rows).
template <class T>
QW_INLINE Substitution<T> eliminate(CondensedRows<T>& rows, const CondensedRows<T>& next, T inverse) {
  const Substitution<T> gone{rows.right * inverse, rows.lower * inverse, rows.upper * inverse};
  const T lost = rows.excess * inverse;
  rows = {next.lower * gone.before,
          next.upper,
          next.excess + next.lower * lost,
          next.right + next.lower * gone.value,
          rows.first + rows.reach * gone.value,
          rows.reach * gone.after,
          rows.leak + rows.reach * lost};
  return gone;
}

/// Puts the first unknown of `next` into the last of `rows`.
template <class T>
QW_INLINE void look_through(CondensedRows<T>& rows, const CondensedRows<T>& next) {
  rows.excess += rows.upper * next.leak;
  rows.right += rows.upper * next.first;
  rows.upper *= next.reach;
}

/// Joins rows to the next, however many those are.
template <class T>
QW_INLINE Substitution<T> join_rows(CondensedRows<T>& rows, const CondensedRows<T>& next) {
  look_through(rows, next);
  return eliminate(rows, next, 1 / pivot_of(rows));
}

/// The last unknown of a whole line, which is its own neighbour on both sides. Where any would do, it is 0.
template <class T>
QW_INLINE T last_unknown(CondensedRows<T> line) {
  look_through(line, CondensedRows<T>(line));
  return line.excess == 0 ? 0 : line.right / line.excess;
}

}  // namespace qw::detail
