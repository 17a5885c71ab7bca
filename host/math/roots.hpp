// Tables of roots of unity. Angles are reduced exactly, in integers; values are computed in a wider type and
// rounded once.
#pragma once

#include <cstdint>
#include <type_traits>
#include <vector>

#include "host/math/phase.hpp"
#include "host/math/scalar.hpp"

namespace qw::detail {

/// The type in which tables of T are computed.
template <class T>
using Wider = std::conditional_t<std::is_same_v<T, float>, double, long double>;

template <class T, class Wide>
Complex<T> narrow(const Complex<Wide>& value) {
  return {static_cast<T>(value.re), static_cast<T>(value.im)};
}

/// The roots of one period. Setting up takes about sqrt(period) sines, and each root one product.
template <class T>
class Roots {
 public:
  explicit Roots(std::int64_t period);

  /// exp(-2 pi i k / period), for any k. Exact on the axes.
  [[nodiscard]] Complex<Wider<T>> wide(std::int64_t k) const;

  Complex<T> operator()(std::int64_t k) const { return narrow<T>(wide(k)); }

 private:
  std::int64_t period_;
  int shift_;
  std::vector<Complex<Wider<T>>> coarse_;
  std::vector<Complex<Wider<T>>> fine_;
};

/// phase(j) for 0 <= j < count.
template <class T>
std::vector<Complex<T>> phase_table(const Phase& phase, std::int64_t count);

/// A long phase in little memory: phase(j) = refine(coarse[j >> shift], fine[j % 2^shift]).
template <class T>
struct TwoLevelTable {
  int shift = 0;
  std::vector<Complex<T>> coarse;
  std::vector<Complex<T>> fine;
};

/// `fine` gets `overhang` more entries, so that a run of consecutive indices can share one coarse factor.
template <class T>
TwoLevelTable<T> two_level_table(const Phase& phase, std::int64_t count, int overhang = 0);

}  // namespace qw::detail
