// The stages of a DFT. The planner chooses them for the library's kernel, and the compiler for a block's own.
#pragma once

#include <cstdint>

#include "../../host/math/constants.hpp"

namespace qw::detail::gpu {

/// Instructions for each point of a stage, by radix, with its share of the work that a butterfly does once.
inline constexpr double stage_costs[largest_butterfly + 1] = {
    0, 0, 29.0, 25.0, 22.0, 22.5, 21.5, 23.5, 20.5, 23.5, 22.0, 28.5, 21.5, 31.0, 24.0, 24.0, 21.0};

struct StageRadices {
  int at[16] = {};
  int count = 0;
  double cost = 0;
};

/// The cheapest way to complete `start` for `rest` more points, with falling radices, if any is cheaper than
/// `best`.
constexpr StageRadices cheapest_radices(std::int64_t rest, const StageRadices& start, StageRadices best) {
  if (start.cost >= best.cost) return best;
  if (rest == 1) return start;
  for (int radix = start.count == 0 ? int{largest_butterfly} : start.at[start.count - 1]; radix >= 2;
       --radix) {
    if (rest % radix != 0) continue;
    StageRadices longer = start;
    longer.at[longer.count++] = radix;
    longer.cost += stage_costs[radix];
    best = cheapest_radices(rest / radix, longer, best);
  }
  return best;
}

/// First to last, for a number of points that a tile can hold. There are none if it has a factor over 13.
constexpr StageRadices choose_radices(std::int64_t points) {
  StageRadices radices = cheapest_radices(points, {}, {{}, 0, 1000});
  // The last stage has no twiddles, so it takes the second largest.
  for (int i = 1; i + 1 < radices.count; ++i) {
    const int second = radices.at[i];
    radices.at[i] = radices.at[i + 1];
    radices.at[i + 1] = second;
  }
  return radices;
}

}  // namespace qw::detail::gpu
