// The tile kernel: a block loads a tile, runs the steps on it, and stores it.
#pragma once

#include "cuda/kernels/copy.cuh"
#include "cuda/kernels/fold.cuh"
#include "cuda/kernels/line_ends.cuh"
#include "cuda/kernels/stage.cuh"

namespace qw::detail::gpu {

template <class T>
__device__ __forceinline__ void run_any_stage(const TileLaunch<T>& launch, const TileOrigin& origin,
                                              const Step& step) {
  switch (step.size) {
    case 2: return run_stage<2>(launch, origin, step);
    case 3: return run_stage<3>(launch, origin, step);
    case 4: return run_stage<4>(launch, origin, step);
    case 5: return run_stage<5>(launch, origin, step);
    case 6: return run_stage<6>(launch, origin, step);
    case 7: return run_stage<7>(launch, origin, step);
    case 8: return run_stage<8>(launch, origin, step);
    case 9: return run_stage<9>(launch, origin, step);
    case 10: return run_stage<10>(launch, origin, step);
    case 11: return run_stage<11>(launch, origin, step);
    case 12: return run_stage<12>(launch, origin, step);
    case 13: return run_stage<13>(launch, origin, step);
    case 14: return run_stage<14>(launch, origin, step);
    case 15: return run_stage<15>(launch, origin, step);
    default: return run_stage<16>(launch, origin, step);
  }
}

template <class T>
__device__ __forceinline__ void run_step(const TileLaunch<T>& launch, const TileOrigin& origin,
                                         const Step& step) {
  if (step.action == Action::stage) return run_any_stage(launch, origin, step);
  switch (step.action) {
    case Action::copy_in:
      if (launch.source.mode == CopyMode::vectors) return copy_in<CopyMode::vectors>(launch, origin);
      if (launch.source.mode == CopyMode::complex) return copy_in<CopyMode::complex>(launch, origin);
      return copy_in<CopyMode::reals>(launch, origin);
    case Action::copy_out:
      if (launch.destination.mode == CopyMode::vectors) return copy_out<CopyMode::vectors>(launch, origin);
      if (launch.destination.mode == CopyMode::complex) return copy_out<CopyMode::complex>(launch, origin);
      return copy_out<CopyMode::reals>(launch, origin);
    case Action::fold_in: return fold_in(launch, origin);
    case Action::fold_out: return fold_out(launch, origin);
    case Action::patch: return run_patch(launch, step);
    case Action::twist: return run_twist(launch, origin, step);
    default: return run_pair(launch, origin, step);
  }
}

template <class T>
__global__ void __launch_bounds__(max_tile_threads)
    transform_tiles(const __grid_constant__ TileLaunch<T> launch) {
  const TileOrigin origin = locate_tile(launch.grid, launch.columns);
#pragma unroll 1
  for (std::uint32_t s = 0; s < launch.step_count; ++s) {
    if (s > 0) __syncthreads();
    const Step& step = launch.steps[s];
    run_step(launch, origin, step);
  }
}

template <class T>
const void* tile_kernel() {
  return reinterpret_cast<const void*>(transform_tiles<T>);
}

}  // namespace qw::detail::gpu
