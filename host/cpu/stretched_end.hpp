// One end of a line, cut into stretches, for vectors that run along the line.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/kernels.hpp"
#include "host/cpu/phases.hpp"
#include "host/plan/line_method.hpp"

namespace qw::detail::cpu {

/// Evenly spaced lines of elements, or of terms.
template <class T>
struct Rows {
  T* real = nullptr;
  T* imaginary = nullptr;
  std::int64_t pitch = 0;
};

template <class T>
class StretchedEnd {
 public:
  /// `stride` is between the elements of a line, and `term_stride` between its terms.
  StretchedEnd(const LineEnd& end, std::int64_t points, bool leaving, std::int64_t stride,
               std::int64_t term_stride, double scale, const Kernels<T>& kernels);

  /// Term k goes with term mirror_sum() - k, for k below couples().
  [[nodiscard]] std::int64_t mirror_sum() const { return mirror_sum_; }
  [[nodiscard]] std::int64_t couples() const { return mirror_sum_ / 2 + 1; }

  /// Runs some couples of `count` lines. `terms` and `mirrors` address those of couple `begin`, where term
  /// `points` counts as term 0.
  void run(std::int64_t begin, std::int64_t end, const Rows<T>& lines, const Rows<T>& terms,
           const Rows<T>& mirrors, std::int64_t count) const;

  /// The same where `terms` addresses term 0 of whole lines of them.
  void run(std::int64_t begin, std::int64_t end, const Rows<T>& lines, const Rows<T>& terms,
           std::int64_t count) const;

  /// Asks for the memory that holds `count` terms of a line, from `first` on. They need not exist.
  void prefetch(std::int64_t first, std::int64_t count, const Rows<T>& line) const;

 private:
  void (*kernel_)(const Stretch<T>&, const StretchRun<T>&);
  bool leaving_;
  bool paired_;
  bool complex_;
  std::int64_t mirror_sum_;
  std::int64_t term_stride_;
  T scale_;
  std::vector<Stretch<T>> stretches_;
  VectorPhase<T> pair_;
  VectorPhase<T> twist_;
  VectorPhase<T> mirror_twist_;
};

}  // namespace qw::detail::cpu
