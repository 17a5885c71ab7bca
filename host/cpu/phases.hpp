// Long phases, in the form that vectors of consecutive terms read.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/kernels.hpp"
#include "host/math/roots.hpp"
#include "host/plan/line_method.hpp"

namespace qw::detail::cpu {

template <class T>
class VectorPhase {
 public:
  VectorPhase() = default;

  /// For indices below `count`. A vector may start at the last of them.
  VectorPhase(const Phase& phase, std::int64_t count, int lanes) {
    TwoLevelTable<T> table = two_level_table<T>(phase, count, lanes);
    shift_ = table.shift;
    coarse_ = std::move(table.coarse);
    for (const Factor<T>& fine : table.fine) {
      fine_real_.push_back(fine.re);
      fine_imaginary_.push_back(fine.im);
    }
  }

  [[nodiscard]] PhaseView<T> view() const {
    return {coarse_.empty() ? nullptr : coarse_.data(), fine_real_.data(), fine_imaginary_.data(), shift_};
  }

 private:
  int shift_ = 0;
  std::vector<Factor<T>> coarse_;
  std::vector<T> fine_real_;
  std::vector<T> fine_imaginary_;
};

/// The phases of a line's end.
template <class T>
class EndPhases {
 public:
  EndPhases(const LineEnd& end, std::int64_t points, int lanes) : points_(points) {
    if (end.pair) pair_ = {*end.pair, points, lanes};
    if (!end.twist) return;
    const auto [step, offset, period] = *end.twist;
    twist_ = {*end.twist, points, lanes};
    if (end.pair) mirror_twist_ = {{-step, offset + step * points, period}, points, lanes};
  }

  [[nodiscard]] TermEnd<T> view() const {
    return {points_, twist_.view(), mirror_twist_.view(), pair_.view()};
  }

 private:
  std::int64_t points_;
  VectorPhase<T> twist_;
  VectorPhase<T> mirror_twist_;
  VectorPhase<T> pair_;
};

}  // namespace qw::detail::cpu
