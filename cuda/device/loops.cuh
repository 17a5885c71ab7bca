#pragma once

#include <cstdint>

#include "elementwise_parameters.hpp"

namespace qw::detail::gpu {

struct LoopPosition {
  std::int64_t source = 0;
  std::int64_t destination = 0;
  std::int64_t factors[max_multiplier_factors] = {};
  std::int64_t index = 0;  // of the loop that was asked for
};

__device__ __forceinline__ LoopPosition locate(const Loops& nest, std::uint64_t flat, std::uint32_t wanted) {
  LoopPosition position;
#pragma unroll 1
  for (std::uint32_t d = 0; d < nest.rank; ++d) {
    const Loops::Loop& loop = nest.loops[d];
    const std::uint64_t rest = d + 1 == nest.rank ? 0 : flat / loop.length;
    const auto index = static_cast<std::int64_t>(flat - rest * loop.length);
    flat = rest;
    position.source += index * loop.source_stride;
    position.destination += index * loop.destination_stride;
    for (int f = 0; f < max_multiplier_factors; ++f) position.factors[f] += index * loop.factor_strides[f];
    if (d == wanted) position.index = index;
  }
  return position;
}

}  // namespace qw::detail::gpu
