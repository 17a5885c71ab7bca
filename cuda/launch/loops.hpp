// A batch as the nested loops of a kernel.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "cuda/device/elementwise_parameters.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail::gpu {

inline void add_loop(Loops& nest, const Dimension& dimension) {
  if (nest.rank == max_grid_rank) throw std::length_error("a pass has too many batch dimensions");
  nest.loops[nest.rank++] = {static_cast<std::uint64_t>(dimension.length), dimension.input_stride,
                             dimension.output_stride};
  std::ranges::copy(dimension.factor_strides, nest.loops[nest.rank - 1].factor_strides);
  nest.count *= static_cast<std::uint64_t>(dimension.length);
}

}  // namespace qw::detail::gpu
