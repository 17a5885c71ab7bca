// In-place bit reversal. With an index written as (row, middle, column), where row and column have the same
// number of bits, its reverse is (column', middle', row'). So the square of all rows and columns at one
// middle trades places with the square at middle', transposed. A block reads both squares by rows and writes
// both by rows; the transposition happens in shared memory.
#include "cuda/device/kernels.hpp"
#include "cuda/device/loops.cuh"
#include "cuda/thread/memory.cuh"

namespace qw::detail::gpu {
namespace {

__device__ __forceinline__ std::uint32_t reversed(std::uint32_t index, std::uint32_t bits) {
  return bits == 0 ? 0 : __brev(index) >> (32 - bits);
}

}  // namespace

template <class T>
__global__ void __launch_bounds__(reversal_threads)
    reverse_bits_in_place(const __grid_constant__ BitReversalParameters<T> parameters) {
  constexpr std::uint32_t most = 1U << reversal_side_bits;
  __shared__ Vector<T, 2> squares[2][most][most + 1];

  const LoopPosition line = locate(parameters.loops, blockIdx.x, 0);
  const auto middle = static_cast<std::uint32_t>(line.index);
  const std::uint32_t opposite = reversed(middle, parameters.middle_bits);
  if (opposite < middle) return;

  const std::uint32_t bits = parameters.side_bits;
  const std::uint32_t other = opposite == middle ? 0 : 1;
  const auto for_each_element = [&](const auto& body) {
    for (std::uint32_t i = threadIdx.x; i < (other + 1) << (2 * bits); i += blockDim.x) {
      const std::uint32_t square = i >> (2 * bits);
      const std::uint32_t row = (i >> bits) & ((1U << bits) - 1);
      const std::uint32_t column = i & ((1U << bits) - 1);
      const std::int64_t high =
          (std::int64_t{row} << parameters.middle_bits) + (square == 0 ? middle : opposite);
      body(square, row, column, line.source + ((high << bits) + column) * parameters.stride);
    }
  };

  // A square is kept with its rows reversed, so that both walks over it take neighbouring entries.
  for_each_element([&](std::uint32_t square, std::uint32_t row, std::uint32_t column, std::int64_t offset) {
    squares[square][reversed(row, bits)][column] =
        parameters.interleaved ? *reinterpret_cast<const Vector<T, 2>*>(parameters.real + offset)
                               : Vector<T, 2>{{parameters.real[offset], parameters.imaginary[offset]}};
  });
  __syncthreads();
  for_each_element([&](std::uint32_t square, std::uint32_t row, std::uint32_t column, std::int64_t offset) {
    const Vector<T, 2> value = squares[other - square][column][reversed(row, bits)];
    if (parameters.interleaved) {
      *reinterpret_cast<Vector<T, 2>*>(parameters.real + offset) = value;
    } else {
      parameters.real[offset] = value.at[0];
      parameters.imaginary[offset] = value.at[1];
    }
  });
}

template <class T>
const void* bit_reversal_kernel() {
  return reinterpret_cast<const void*>(reverse_bits_in_place<T>);
}

template const void* bit_reversal_kernel<float>();
template const void* bit_reversal_kernel<double>();

}  // namespace qw::detail::gpu
