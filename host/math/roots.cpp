#include "host/math/roots.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace qw::detail {
namespace {

/// About half the bits of `count`.
int half_bits(std::int64_t count) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count))) / 2;
}

}  // namespace

// The tables cover the first octant, in units of a quarter turn / period.
template <class T>
Roots<T>::Roots(std::int64_t period) : period_(period), shift_(half_bits(period / 2)) {
  const auto root = [&](std::int64_t units) {
    const Wider<T> angle =
        std::numbers::pi_v<Wider<T>> * static_cast<Wider<T>>(units) / static_cast<Wider<T>>(2 * period);
    return Complex<Wider<T>>{std::cos(angle), std::sin(angle)};
  };
  for (std::int64_t i = 0; i <= (period / 2) >> shift_; ++i) coarse_.push_back(root(i << shift_));
  for (std::int64_t i = 0; i < std::int64_t{1} << shift_; ++i) fine_.push_back(root(i));
}

template <class T>
Complex<Wider<T>> Roots<T>::wide(std::int64_t k) const {
  if (k < 0 || k >= period_) k = (k % period_ + period_) % period_;
  std::int64_t units = 4 * k;
  const bool below = units > 2 * period_;
  if (below) units = 4 * period_ - units;
  const bool left = units > period_;
  if (left) units = 2 * period_ - units;
  const bool steep = 2 * units > period_;
  if (steep) units = period_ - units;

  const auto index = static_cast<std::size_t>(units);
  Complex<Wider<T>> root = coarse_[index >> shift_] * fine_[index & (fine_.size() - 1)];
  if (steep) std::swap(root.re, root.im);
  return {left ? -root.re : root.re, below ? root.im : -root.im};
}

template <class T>
std::vector<Complex<T>> phase_table(const Phase& phase, std::int64_t count) {
  const Roots<T> roots(phase.period);
  std::vector<Complex<T>> table;
  table.reserve(static_cast<std::size_t>(count));
  for (std::int64_t j = 0; j < count; ++j) table.push_back(roots(phase.step * j + phase.offset));
  return table;
}

template <class T>
TwoLevelTable<T> two_level_table(const Phase& phase, std::int64_t count, int overhang) {
  const Roots<T> roots(phase.period);
  TwoLevelTable<T> table;
  table.shift = half_bits(count);
  const std::int64_t span = std::int64_t{1} << table.shift;
  for (std::int64_t j = 0; j < count; j += span) table.coarse.push_back(roots(phase.step * j + phase.offset));
  for (std::int64_t j = 0; j < span + overhang; ++j) {
    table.fine.push_back(narrow<T>(roots.wide(phase.step * j) - Complex<Wider<T>>{1, 0}));
  }
  return table;
}

template class Roots<float>;
template class Roots<double>;
template std::vector<Complex<float>> phase_table(const Phase&, std::int64_t);
template std::vector<Complex<double>> phase_table(const Phase&, std::int64_t);
template TwoLevelTable<float> two_level_table(const Phase&, std::int64_t, int);
template TwoLevelTable<double> two_level_table(const Phase&, std::int64_t, int);

}  // namespace qw::detail
