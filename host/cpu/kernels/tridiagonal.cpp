// The loops across the lines of a panel are plain ones, which the compiler turns into vectors for each
// instruction set. Highway compiles this file repeatedly by including it.
#include <cmath>

#include "host/cpu/kernels/highway.hpp"
#include "host/cpu/kernels/tridiagonal.hpp"
#include "host/cpu/tuning.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/cpu/kernels/tridiagonal.cpp"
#include <hwy/foreach_target.h>
// It must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qw::detail::cpu {
namespace {
namespace HWY_NAMESPACE {

/// CondensedRows for each line, member by member. Lines with walls leave out all that concerns their first
/// unknown.
template <class T, bool periodic>
struct Segments {
  using Lanes = T[TridiagonalPanel<T>::most_lines];
  Lanes lower, excess, right, first, reach, leak;

  [[nodiscard]] QW_INLINE CondensedRows<T> get(std::int64_t k, T upper) const {
    if constexpr (periodic) return {lower[k], upper, excess[k], right[k], first[k], reach[k], leak[k]};
    return {0, upper, excess[k], right[k]};
  }

  /// The coupling of the two ends decays along the line. It is dropped, far below rounding, before it turns
  /// subnormal and slow.
  QW_INLINE void set(std::int64_t k, const CondensedRows<T>& segment) {
    excess[k] = segment.excess;
    right[k] = segment.right;
    if constexpr (periodic) {
      constexpr T negligible = sizeof(T) == sizeof(float) ? 1e-15 : 1e-30;
      lower[k] = std::abs(segment.lower) < negligible * std::abs(segment.excess) ? 0 : segment.lower;
      reach[k] = std::abs(segment.reach) < negligible * std::abs(segment.leak) ? 0 : segment.reach;
      first[k] = segment.first;
      leak[k] = segment.leak;
    }
  }
};

/// Brings in a row of the source, or sends out one of the destination, and asks for the row that is `ahead`.
template <bool storing, class T, class Element>
QW_INLINE void move_row(Element* HWY_RESTRICT row, std::int64_t ahead, T* HWY_RESTRICT values,
                        std::int64_t lines) {
  for (std::int64_t k = 0; k < lines; k += cache_line_bytes / sizeof(T))
    __builtin_prefetch(row + ahead + k, storing);
  if constexpr (storing) {
    std::copy_n(values, lines, row);
  } else {
    std::copy_n(row, lines, values);
  }
}

template <bool periodic, class T>
void sweep(const TridiagonalPanel<T>& panel, const T* HWY_RESTRICT sums, T* HWY_RESTRICT values,
           T* HWY_RESTRICT after, T* HWY_RESTRICT before) {
  constexpr std::int64_t rows_ahead = 6;
  const std::int64_t length = panel.length;
  const std::int64_t lines = panel.lines;
  const std::int64_t pitch = panel.pitch;
  const T scale = panel.scale;
  const auto load = [&](std::int64_t j) QW_INLINE_LAMBDA {
    if (panel.source == nullptr) return;
    move_row<false>(panel.source + j * panel.source_stride,
                    std::min(rows_ahead, length - 1 - j) * panel.source_stride, values + j * pitch, lines);
  };
  const auto store = [&](std::int64_t j) QW_INLINE_LAMBDA {
    if (panel.destination == nullptr) return;
    move_row<true>(panel.destination + j * panel.destination_stride,
                   -std::min(rows_ahead, j) * panel.destination_stride, values + j * pitch, lines);
  };

  Segments<T, periodic> segments;
  load(0);
  for (std::int64_t k = 0; k < lines; ++k)
    segments.set(k, condensed_row(panel.rows[0], sums[k], scale * values[k]));
  for (std::int64_t j = 1, at = 0; j < length; ++j, at += pitch) {
    const TridiagonalRow<T> row = panel.rows[j];
    const T upper = panel.rows[j - 1].upper;
    load(j);
    for (std::int64_t k = 0; k < lines; ++k) {
      CondensedRows<T> segment = segments.get(k, upper);
      const Substitution<T> gone = eliminate(
          segment, condensed_row(row, sums[k], scale * values[at + pitch + k]), 1 / pivot_of(segment));
      segments.set(k, segment);
      values[at + k] = gone.value;
      after[at + k] = gone.after;
      if constexpr (periodic) before[at + k] = gone.before;
    }
  }

  T last[TridiagonalPanel<T>::most_lines];
  for (std::int64_t k = 0; k < lines; ++k)
    values[(length - 1) * pitch + k] = last[k] = last_unknown(segments.get(k, panel.rows[length - 1].upper));
  store(length - 1);
  for (std::int64_t j = length - 2, at = j * pitch; j >= 0; --j, at -= pitch) {
    for (std::int64_t k = 0; k < lines; ++k) {
      values[at + k] += after[at + k] * values[at + pitch + k];
      if constexpr (periodic) values[at + k] += before[at + k] * last[k];
    }
    store(j);
  }
}

template <class T>
void solve_any(const TridiagonalPanel<T>& panel) {
  (panel.before != nullptr ? sweep<true, T> : sweep<false, T>)(panel, panel.sums, panel.values, panel.after,
                                                               panel.before);
}

void solve_floats(const TridiagonalPanel<float>& panel) { solve_any(panel); }
void solve_doubles(const TridiagonalPanel<double>& panel) { solve_any(panel); }

}  // namespace HWY_NAMESPACE
}  // namespace
}  // namespace qw::detail::cpu
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qw::detail::cpu {
namespace {

HWY_EXPORT(solve_floats);
HWY_EXPORT(solve_doubles);

}  // namespace

void solve_panel(const TridiagonalPanel<float>& panel) { HWY_DYNAMIC_DISPATCH(solve_floats)(panel); }
void solve_panel(const TridiagonalPanel<double>& panel) { HWY_DYNAMIC_DISPATCH(solve_doubles)(panel); }

}  // namespace qw::detail::cpu
#endif
