// The stages of stage.cuh for one line whose length the compiler knows, so that every index is a constant or
// a shift, and there is no table but the twiddles.
#pragma once

#include <cstdint>

#include "../thread/constant_factors.cuh"
#include "../thread/radices.hpp"

namespace qw::detail::gpu {

/// Calls body(i) for this thread's share of the numbers below `count`.
template <int count, int threads, class Body>
__device__ __forceinline__ void share_out(const Body& body) {
  __builtin_assume(threadIdx.x < threads);
#pragma unroll
  for (std::uint32_t first = 0; first < count; first += threads) {
    if (first + threads <= count || first + threadIdx.x < count) body(first + threadIdx.x);
  }
}

template <class T, int points>
class FixedDft {
  static constexpr StageRadices radices = choose_radices(points);
  template <int stage>
  static constexpr int radix = stage < radices.count ? radices.at[stage] : 1;
  static constexpr int stages = radices.count;

  // The first stage leaves blocks of terms, which are an odd distance apart so that they start in different
  // banks.
  static constexpr int blocks = radix<0>;
  static constexpr int block_terms = points / blocks;
  static constexpr int block_pitch = block_terms | 1;

 public:
  static constexpr bool is_possible = stages > 0 || points == 1;
  static constexpr int first_butterflies = block_terms;
  /// With room for term `points`.
  static constexpr int slots = blocks * block_pitch + 1;

  /// Where term j is before the DFT.
  static __device__ __forceinline__ std::uint32_t natural(std::uint32_t j) {
    return j + j / block_terms * (block_pitch - block_terms);
  }

  /// Where term k is after it, unless k is `points`.
  static __device__ __forceinline__ std::uint32_t reversed(std::uint32_t k) {
    std::uint32_t place = 0;
    std::uint32_t rest = k / blocks;
    unrolled<(stages > 1 ? stages - 1 : 0)>([&](auto later) {
      constexpr int digit = radix<decltype(later)::value + 1>;
      place = place * digit + rest % digit;
      rest /= digit;
    });
    return k % blocks * block_pitch + place;
  }

  /// Runs the stages from `stage` on, each followed by a barrier. Their groups have `span` points.
  template <int threads, int stage = 0, int span = points>
  static __device__ __forceinline__ void run(Vector<T, 2>* terms) {
    if constexpr (stage < stages) {
      constexpr int size = radix<stage>;
      constexpr int butterflies = span / size;
      constexpr int pitch = stage == 0 ? block_pitch : butterflies;
      share_out<points / size, threads>([&](std::uint32_t i) {
        // After the first stage, neighbouring threads take the same butterfly of different blocks.
        const std::uint32_t within = stage == 0 ? i : i / blocks;
        const std::uint32_t j = within % butterflies;
        T* first = terms[stage == 0 ? j : i % blocks * block_pitch + within / butterflies * span + j].at;
        Complex<T> x[size];
        unrolled<size>([&](auto r) { x[r] = load_complex(first + 2 * r * pitch); });
        butterfly<size>(x);
        if constexpr (butterflies > 1) {
          Complex<T> w[stored_twiddles(size)];
          ConstantFactors<T, 1, 0, span, butterflies, stored_twiddles(size)>::read(w, j);
          apply_twiddles(x, w);
        }
        unrolled<size>([&](auto r) { store_shared(first + 2 * r * pitch, x[r]); });
      });
      __syncthreads();
      run<threads, stage + 1, butterflies>(terms);
    }
  }
};

}  // namespace qw::detail::gpu
