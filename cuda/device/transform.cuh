// The kernel that does every butterfly. A block takes one tile after another: it loads the tile, runs the
// steps on it, and stores it. If no other block fits beside it, it has L2 fetch its next tile meanwhile, to
// keep memory busy.
#pragma once

#include "../block/function_transfer.cuh"
#include "../block/origin.cuh"
#include "../block/pair_step.cuh"
#include "../block/product_step.cuh"
#include "../block/stage.cuh"
#include "../block/transfer.cuh"

// Left to itself, ptxas spills a few bytes to get under the next step in occupancy.
#if CUDART_VERSION >= 12040
#define QW_REGISTER_LIMIT(count) __maxnreg__(count)
#else
#define QW_REGISTER_LIMIT(count) __launch_bounds__(max_tile_threads, 1)
#endif

namespace qw::detail::gpu {

template <class T>
__device__ __forceinline__ void copy_image(const TransformParameters<T>& parameters) {
  const auto* image = table<uint4>(parameters.tables, parameters.image);
  constexpr int in_flight = 8;
#pragma unroll 1
  for (std::uint32_t first = threadIdx.x; first < parameters.image_vectors; first += in_flight * blockDim.x) {
    uint4 vectors[in_flight];
    const auto for_each_vector = [&](const auto& body) {
      unrolled<in_flight>([&](auto i) {
        if (const std::uint32_t index = first + i * blockDim.x; index < parameters.image_vectors)
          body(vectors[i], index);
      });
    };
    for_each_vector([&](uint4& vector, std::uint32_t index) { vector = __ldg(image + index); });
    for_each_vector([&](const uint4& vector, std::uint32_t index) {
      shared<uint4>(parameters.image_address)[index] = vector;
    });
  }
}

template <class T, class Functions>
__device__ __forceinline__ void run_steps(const TransformParameters<T>& parameters, const TileOrigin& origin,
                                          const TileOrigin& next_origin, const Functions& functions) {
#pragma unroll 1
  for (std::uint32_t s = 0; s < parameters.step_count; ++s) {
    const TileStep step = parameters.steps[s];
    if (step.kind() <= StepKind::returning_stage) {
      run_stage<T>(parameters.stages[step.record()], step.kind() == StepKind::returning_stage);
    } else if (step.kind() == StepKind::pair) {
      run_pair_step(parameters, origin, *shared<PairStep>(step.record() * vector_bytes), functions);
    } else {
      run_product_step<T>(parameters.tables, *shared<ProductStep>(step.record() * vector_bytes));
    }
    prefetch(parameters, next_origin, 2 + s);
    __syncthreads();
  }
}

template <class T, class Functions>
__device__ __forceinline__ void load(const TransformParameters<T>& parameters, const TileOrigin& origin,
                                     const Functions& functions) {
  if constexpr (Functions::has_source) {
    if (parameters.calls.source) return load_from_function(parameters, origin, functions);
  }
  load_tile(parameters, origin);
}

template <class T, class Functions>
__device__ __forceinline__ void store(const TransformParameters<T>& parameters, const TileOrigin& origin,
                                      const Functions& functions) {
  if constexpr (Functions::has_sink) {
    if (parameters.calls.sink) return store_to_function(parameters, origin, functions);
  }
  store_tile(parameters, origin);
}

/// `functions` are those of the caller's that may stand in for the arrays.
template <class T, class Functions>
__device__ __forceinline__ void transform_all_tiles(const TransformParameters<T>& parameters,
                                                    const Functions& functions) {
  const TileGrid& grid = parameters.grid;
  const std::uint32_t first =
      blockIdx.x < grid.resident ? blockIdx.x : blockIdx.x - grid.resident + grid.shared;
  // One thread finds the tiles for all, two ahead.
  const bool finds_tiles = threadIdx.x == blockDim.x - 1;
  const auto origin = [&](std::uint32_t turn) -> TileOrigin& {
    return shared<TileOrigin>(parameters.origins)[turn % kept_origins];
  };
  if (finds_tiles) origin(0) = locate_tile(parameters, first);
  copy_image(parameters);

#pragma unroll 1
  for (std::uint32_t turn = 0;; ++turn) {
    __syncthreads();
    if (parameters.columns.factor_count != 0) {
      fill_column_factors(parameters, origin(turn).first_column);
      if (parameters.load.folded) __syncthreads();
    }
    if (finds_tiles) {
#pragma unroll 1
      for (std::uint32_t ahead = turn == 0 ? 1 : 2; ahead <= 2; ++ahead)
        look_ahead(parameters, origin(turn).number + ahead * grid.resident, origin(turn + ahead));
    }
    load(parameters, origin(turn), functions);
    if (turn > 0) prefetch(parameters, origin(turn + 1), 1);
    __syncthreads();
    run_steps(parameters, origin(turn), origin(turn + 1), functions);
    store(parameters, origin(turn), functions);
    prefetch(parameters, origin(turn + 2), 0);
    if (origin(turn).number + grid.resident >= grid.shared) return;
  }
}

struct NoFunctions {
  static constexpr bool has_source = false;
  static constexpr bool has_multiplier = false;
  static constexpr bool has_sink = false;
};

template <class T>
__global__ void QW_REGISTER_LIMIT(tile_registers<T>)
    transform_tiles(const __grid_constant__ TransformParameters<T> parameters) {
  transform_all_tiles(parameters, NoFunctions{});
}

template <class T>
const void* transform_kernel() {
  return reinterpret_cast<const void*>(transform_tiles<T>);
}

}  // namespace qw::detail::gpu
