// One end of a line, cut into segments, for vectors that run along the line.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/ends/phases.hpp"
#include "host/cpu/kernels/kernels.hpp"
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
class SegmentedEnd {
 public:
  /// `stride` is between the elements of a line, and `term_stride` between its terms.
  SegmentedEnd(const LineEnd& end, std::int64_t points, bool leaving, std::int64_t stride,
               std::int64_t term_stride, double scale, const Kernels<T>& kernels);
  SegmentedEnd(const SegmentedEnd&) = delete;
  SegmentedEnd& operator=(const SegmentedEnd&) = delete;
  SegmentedEnd(SegmentedEnd&&) noexcept = default;
  SegmentedEnd& operator=(SegmentedEnd&&) noexcept = default;
  ~SegmentedEnd() = default;

  /// Term k goes with term mirror_sum() - k, for k below couples().
  [[nodiscard]] std::int64_t mirror_sum() const { return mirror_sum_; }
  [[nodiscard]] std::int64_t couples() const { return mirror_sum_ / 2 + 1; }

  /// Runs some couples of one line, which may hold the terms too. `terms` and `mirrors` address those of
  /// couple `begin`, where term `points` counts as term 0.
  void run(std::int64_t begin, std::int64_t end, const Rows<T>& line, const Rows<T>& terms,
           const Rows<T>& mirrors) const;

  /// The same where `terms` addresses term 0.
  void run(std::int64_t begin, std::int64_t end, const Rows<T>& line, const Rows<T>& terms) const;

  /// Runs all of `count` lines, whose terms are interleaved and somewhere else.
  void run_whole(const Rows<T>& lines, const Rows<T>& terms, std::int64_t count) const;

  /// Asks for the memory that holds `count` terms of a line, from `first` on. They need not exist.
  void prefetch(std::int64_t first, std::int64_t count, const Rows<T>& line) const;

 private:
  struct Prepared : FoldSegment<T> {
    SegmentKernel<T> kernel = nullptr;
    std::int64_t least_couples = 1;  // that the kernel takes
  };

  /// Whether the parts of a complex line lie as the segment's form assumes.
  [[nodiscard]] bool has_form(const Prepared& segment, const Rows<T>& line) const {
    return !complex_ || line.imaginary == line.real + 1 || segment.form == Form::split;
  }

  SegmentKernel<T> singly_ = nullptr;
  int lanes_;
  bool complex_;
  std::int64_t mirror_sum_;
  std::int64_t term_stride_;
  std::vector<Prepared> segments_;
  VectorPhase<T> pair_;
  VectorPhase<T> twist_;
  VectorPhase<T> mirror_twist_;
  EndPhases<T> phases_;  // they point into the three above
};

}  // namespace qw::detail::cpu
