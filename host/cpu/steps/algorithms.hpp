// The algorithms for a contiguous line. Each offers its best plan and what that costs, and the cheapest is
// written into a list of steps. All can work in place.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <vector>

#include "host/cpu/steps/stages.hpp"
#include "host/plan/pass.hpp"

namespace qw::detail::cpu {

/// What an algorithm has to work with.
template <class T>
struct Setting {
  std::vector<const StepKernels<T>*> widths;  // widest first
  std::int64_t lines = 1;                     // that will be run at a time

  /// Of so many steps, for each line.
  [[nodiscard]] double steps_cost(std::size_t steps) const {
    return step_cost * static_cast<double>(steps) / static_cast<double>(lines);
  }

  /// The widest vectors that so many complex numbers fill.
  [[nodiscard]] const StepKernels<T>& filled_by(std::int64_t numbers) const {
    return **std::ranges::find_if(widths, [&](const StepKernels<T>* each) { return each->width <= numbers; });
  }
};

template <class T>
struct Candidate {
  double cost = HUGE_VAL;  // for one line; it stays so where the algorithm does not apply
  std::function<void(StepList<T>&, Location from, Location to, const DftOptions&)> write;

  void keep_cheaper(Candidate other) {
    if (other.cost < cost) *this = std::move(other);
  }
};

/// The cheapest DFT of at least two complex points, among the three that follow.
template <class T>
Candidate<T> complex_dft(std::int64_t points, const Setting<T>& setting);

template <class T>
Candidate<T> cooley_tukey(std::int64_t points, const Setting<T>& setting);

template <class T>
Candidate<T> bluestein(std::int64_t points, const Setting<T>& setting);

template <class T>
Candidate<T> four_step(std::int64_t points, const Setting<T>& setting);

/// From an odd number of reals to bins 0 to points / 2, or if `inverse` back.
template <class T>
Candidate<T> odd_real_dft(std::int64_t points, bool inverse, const Setting<T>& setting);

/// The whole of a sine or cosine transform of type I. It multiplies by `load_scale` first.
template <class T>
Candidate<T> type_1_dft(const TileAxis& line, double load_scale, const Setting<T>& setting);

/// The whole of any transform of a few points, with no options but the scale.
template <class T>
Candidate<T> matrix_product(const TileAxis& line, const Setting<T>& setting);

/// The pair step between a DFT of `points` terms and the bins of twice as many reals. It comes before the DFT
/// if `packing`, and then writes one term more. It takes the options' sign and scale.
template <class T>
Candidate<T> pair_step(std::int64_t points, bool packing, const Setting<T>& setting);

}  // namespace qw::detail::cpu
