// The tile kernel: a block loads a tile, runs the steps on it, and stores it.
#pragma once

#include "cuda/kernels/copy.cuh"
#include "cuda/kernels/fold.cuh"
#include "cuda/kernels/line_ends.cuh"
#include "cuda/kernels/multiply.cuh"
#include "cuda/kernels/stage.cuh"

// Left to itself, ptxas spills a few bytes to get under the next step in occupancy.
#if CUDART_VERSION >= 12040
#define QW_REGISTER_LIMIT(count) __maxnreg__(count)
#else
#define QW_REGISTER_LIMIT(count) __launch_bounds__(max_tile_threads, 1)
#endif

namespace qw::detail::gpu {

template <Lines lines, class T>
__device__ __forceinline__ void load(const TileLaunch<T>& launch, const TileOrigin& origin) {
  if (launch.source.route == Route::points) {
    gather_points<lines>(launch, origin);
  } else if constexpr (lines == Lines::split) {
    fold<false>(launch, origin);
  } else {
    copy<false>(launch, origin);
  }
}

template <Lines lines, class T>
__device__ __forceinline__ void store(const TileLaunch<T>& launch, const TileOrigin& origin) {
  if (launch.destination.route == Route::points) {
    scatter_points<lines>(launch, origin);
  } else if constexpr (lines == Lines::split) {
    fold<true>(launch, origin);
  } else {
    copy<true>(launch, origin);
  }
}

template <Lines lines, class T>
__device__ __forceinline__ void run_step(const TileLaunch<T>& launch, const TileOrigin& origin,
                                         const Step& given) {
  if (given.action == Action::stage) return run_stage<lines>(launch, origin, given);
  const Step step = given;  // a stage has no registers to spare for such a copy, but these loops do
  switch (step.action) {
    case Action::twist_before: return run_twist<lines, false>(launch, origin, step);
    case Action::twist_after: return run_twist<lines, true>(launch, origin, step);
    case Action::pair_before: return run_pair<lines, false>(launch, origin, step);
    case Action::pair_after: return run_pair<lines, true>(launch, origin, step);
    default:
      if constexpr (lines == Lines::whole)
        step.action == Action::patch ? run_patch(launch, step) : run_multiply(launch, origin, step);
  }
}

template <class T, Lines lines>
__global__ void QW_REGISTER_LIMIT(tile_registers<T>)
    transform_tiles(const __grid_constant__ TileLaunch<T> launch) {
  const TileOrigin origin = locate_tile<lines>(launch.grid, launch.columns);
  if (launch.source.route != Route::stage) {
    load<lines>(launch, origin);
    __syncthreads();
  }
#pragma unroll 1
  for (std::uint32_t s = 0; s < launch.step_count; ++s) {
    const Step& step = launch.steps[s];
    run_step<lines>(launch, origin, step);
    if (step.flags & Step::to_global) return;
    __syncthreads();
  }
  store<lines>(launch, origin);
}

template <class T, Lines lines>
const void* tile_kernel() {
  return reinterpret_cast<const void*>(transform_tiles<T, lines>);
}

}  // namespace qw::detail::gpu
