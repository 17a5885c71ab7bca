// Exact convolution. A block takes one tile of one array of residues, and runs radix-2 stages on it in shared
// memory.
#include "cuda/device/kernels.hpp"
#include "cuda/device/modular_parameters.hpp"

namespace qw::detail::gpu {
namespace {

/// Rows for the bits of the launch's stages, and columns for the lowest bits of the index.
class ResidueTile {
 public:
  __device__ __forceinline__ explicit ResidueTile(const ModularParameters& parameters)
      : parameters_(parameters),
        size_(1U << parameters.tile_bits),
        column_bits_(parameters.tile_bits - parameters.stage_count),
        array_(blockIdx.x >> (parameters.bits - parameters.tile_bits)) {
    const std::uint32_t tile = blockIdx.x - (array_ << (parameters.bits - parameters.tile_bits));
    const std::uint32_t side_bits = parameters.low_bit - column_bits_;
    first_ = (tile >> side_bits << (parameters.low_bit + parameters.stage_count)) +
             ((tile & ((1U << side_bits) - 1)) << column_bits_);
  }

  [[nodiscard]] __device__ __forceinline__ std::uint32_t array() const { return array_; }

  /// Calls body(place in the tile, index in the array) for this thread's share.
  template <class Body>
  __device__ __forceinline__ void for_each(const Body& body) const {
    for (std::uint32_t i = threadIdx.x; i < size_; i += blockDim.x) body(i, index_of(i));
  }

  [[nodiscard]] __device__ __forceinline__ Residue* residues(std::uint32_t array) const {
    return parameters_.residues + (std::uint64_t{array} << parameters_.bits);
  }

  __device__ __forceinline__ void load(Residue* tile, std::uint32_t array) const {
    for_each([&](std::uint32_t i, std::uint32_t index) { tile[i] = residues(array)[index]; });
    __syncthreads();
  }

  template <bool inverse>
  __device__ __forceinline__ void run_stages(Residue* tile) const {
    const Field field = parameters_.fields.at[array_ % prime_count];
    const Residue* roots = parameters_.roots[inverse][array_ % prime_count];
#pragma unroll 1
    for (std::uint32_t s = 0; s < parameters_.stage_count; ++s) {
      const std::uint32_t stage = inverse ? s : parameters_.stage_count - 1 - s;
      const std::uint32_t span = 1U << (column_bits_ + stage);
      for (std::uint32_t b = threadIdx.x; b < size_ / 2; b += blockDim.x) {
        const std::uint32_t i = 2 * b - (b & (span - 1));
        field.butterfly<inverse>(tile[i], tile[i + span],
                                 field.twiddle(roots, index_of(i) >> (parameters_.low_bit + stage + 1)));
      }
      __syncthreads();
    }
  }

 private:
  [[nodiscard]] __device__ __forceinline__ std::uint32_t index_of(std::uint32_t i) const {
    return first_ + (i >> column_bits_ << parameters_.low_bit) + (i & ((1U << column_bits_) - 1));
  }

  const ModularParameters& parameters_;
  std::uint32_t size_;
  std::uint32_t column_bits_;
  std::uint32_t array_;
  std::uint32_t first_;
};

/// Here the arrays are the two sequences.
__device__ __forceinline__ void reduce(const ModularParameters& parameters, const ResidueTile& tile) {
  const std::uint32_t which = tile.array();
  Magnitudes own{};
  tile.for_each([&](std::uint32_t /*i*/, std::uint32_t index) {
    const std::int64_t value = index < parameters.lengths[which] ? parameters.sequences[which][index] : 0;
    own.add(value);
    for (int p = 0; p < prime_count; ++p)
      tile.residues(which * prime_count + p)[index] = parameters.fields.at[p].residue(value);
  });
  if (own.largest == 0) return;
  atomicMax(&parameters.magnitudes[which].largest, own.largest);
  atomicAdd(&parameters.magnitudes[which].low, own.low);
  atomicAdd(&parameters.magnitudes[which].high, own.high);
}

__device__ __forceinline__ void combine(const ModularParameters& parameters, const ResidueTile& tile) {
  const bool fits = convolution_fits(parameters.magnitudes[0], parameters.magnitudes[1]);
  if (parameters.status != nullptr && blockIdx.x == 0 && threadIdx.x == 0) *parameters.status = fits ? 0 : 1;
  tile.for_each([&](std::uint32_t /*i*/, std::uint32_t index) {
    if (fits && index < parameters.lengths[0] + parameters.lengths[1] - 1)
      parameters.result[index] = parameters.fields.combined(tile.residues(0)[index], tile.residues(1)[index],
                                                            tile.residues(2)[index]);
  });
}

}  // namespace

__global__ void __launch_bounds__(modular_threads)
    transform_residues(const __grid_constant__ ModularParameters parameters) {
  __shared__ Residue shared[2][1 << modular_tile_bits];
  const ResidueTile tile(parameters);
  if (parameters.action == ModularAction::reduce) return reduce(parameters, tile);
  if (parameters.action == ModularAction::combine) return combine(parameters, tile);
  if (parameters.action == ModularAction::clear) {
    if (threadIdx.x < 2) parameters.magnitudes[threadIdx.x] = {};
    return;
  }
  tile.load(shared[0], tile.array());
  if (parameters.action != ModularAction::inverse) tile.run_stages<false>(shared[0]);
  if (parameters.action == ModularAction::convolve) {
    tile.load(shared[1], tile.array() + prime_count);
    tile.run_stages<false>(shared[1]);
    const Field field = parameters.fields.at[tile.array()];
    tile.for_each([&](std::uint32_t i, std::uint32_t /*index*/) {
      shared[0][i] = field.times(shared[0][i], shared[1][i]);
    });
    __syncthreads();
  }
  if (parameters.action != ModularAction::forward) tile.run_stages<true>(shared[0]);
  tile.for_each(
      [&](std::uint32_t i, std::uint32_t index) { tile.residues(tile.array())[index] = shared[0][i]; });
}

const void* modular_kernel() { return reinterpret_cast<const void*>(transform_residues); }

}  // namespace qw::detail::gpu
