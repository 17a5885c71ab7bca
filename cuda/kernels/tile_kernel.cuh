// The tile kernel: a block loads a tile, runs the steps on it, and stores it.
#pragma once

#include "cuda/kernels/copy.cuh"
#include "cuda/kernels/fold.cuh"
#include "cuda/kernels/line_ends.cuh"
#include "cuda/kernels/stage.cuh"

namespace qw::detail::gpu {

template <Lines lines, class T>
__device__ __forceinline__ void run_any_stage(const TileLaunch<T>& launch, const TileOrigin& origin,
                                              const Step& step) {
  switch (step.size) {
    case 2: return run_stage<lines, 2>(launch, origin, step);
    case 3: return run_stage<lines, 3>(launch, origin, step);
    case 4: return run_stage<lines, 4>(launch, origin, step);
    case 5: return run_stage<lines, 5>(launch, origin, step);
    case 6: return run_stage<lines, 6>(launch, origin, step);
    case 7: return run_stage<lines, 7>(launch, origin, step);
    case 8: return run_stage<lines, 8>(launch, origin, step);
    case 9: return run_stage<lines, 9>(launch, origin, step);
    case 10: return run_stage<lines, 10>(launch, origin, step);
    case 11: return run_stage<lines, 11>(launch, origin, step);
    case 12: return run_stage<lines, 12>(launch, origin, step);
    case 13: return run_stage<lines, 13>(launch, origin, step);
    case 14: return run_stage<lines, 14>(launch, origin, step);
    case 15: return run_stage<lines, 15>(launch, origin, step);
    default: return run_stage<lines, 16>(launch, origin, step);
  }
}

template <Lines lines, class T>
__device__ __forceinline__ void load(const TileLaunch<T>& launch, const TileOrigin& origin) {
  if constexpr (lines == Lines::split) {
    fold_in(launch, origin);
  } else if (launch.source.mode == CopyMode::vectors) {
    copy_in<CopyMode::vectors>(launch, origin);
  } else if (launch.source.mode == CopyMode::complex) {
    copy_in<CopyMode::complex>(launch, origin);
  } else {
    copy_in<CopyMode::reals>(launch, origin);
  }
}

template <Lines lines, class T>
__device__ __forceinline__ void store(const TileLaunch<T>& launch, const TileOrigin& origin) {
  if constexpr (lines == Lines::split) {
    fold_out(launch, origin);
  } else if (launch.destination.mode == CopyMode::vectors) {
    copy_out<CopyMode::vectors>(launch, origin);
  } else if (launch.destination.mode == CopyMode::complex) {
    copy_out<CopyMode::complex>(launch, origin);
  } else {
    copy_out<CopyMode::reals>(launch, origin);
  }
}

template <Lines lines, class T>
__device__ __forceinline__ void run_step(const TileLaunch<T>& launch, const TileOrigin& origin, const Step& step) {
  if (step.action == Action::stage) return run_any_stage<lines>(launch, origin, step);
  switch (step.action) {
    case Action::twist_before: return run_twist<lines, false>(launch, origin, step);
    case Action::twist_after: return run_twist<lines, true>(launch, origin, step);
    case Action::pair_before: return run_pair<lines, false>(launch, origin, step);
    case Action::pair_after: return run_pair<lines, true>(launch, origin, step);
    default:
      if constexpr (lines == Lines::whole) run_patch(launch, step);
  }
}

template <class T, Lines lines>
__global__ void __launch_bounds__(max_tile_threads) transform_tiles(const __grid_constant__ TileLaunch<T> launch) {
  const TileOrigin origin = locate_tile(launch.grid, launch.columns);
  if (launch.source.count != 0) {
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
