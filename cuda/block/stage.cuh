// A butterfly stage: each thread takes `radix` points into registers, transforms them, and puts them back
// where they were. Twiddles after the butterflies (decimation in frequency) take terms in order and leave
// them with their digits reversed. The same stages backwards, with the twiddles first, undo that order.
// butterfly() is in host/math/butterflies.inl, which the CPU compiles too.
#pragma once

#include "../thread/twiddles.hpp"
#include "tile.cuh"

namespace qw::detail::gpu {

template <int radix, class T>
__device__ __forceinline__ void twiddle(Complex<T> (&x)[radix], const SharedTable& table, std::uint32_t j) {
  constexpr int count = stored_twiddles(radix);
  constexpr std::uint32_t pitch = twiddle_pitch(radix) * sizeof(Complex<T>);
  Complex<T> w[count];
  const T* coarse = shared<T>(table.coarse + (j >> table.shift) * pitch);
  unrolled<count>([&](auto i) { w[i] = load_complex(coarse + 2 * i); });
  if (table.fine != absent) {
    const T* fine = shared<T>(table.fine + (j & ((1U << table.shift) - 1)) * pitch);
    unrolled<count>([&](auto i) { w[i] = refine(w[i], load_complex(fine + 2 * i)); });
  }
  apply_twiddles(x, w);
}

template <int radix, class T>
__device__ __forceinline__ void run_stage(const Stage& stage, bool twiddles_first) {
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < stage.count; i += blockDim.x) {
    std::uint32_t slow = i;
    const std::uint32_t fast = stage.fastest.take_digit(slow);
    const std::uint32_t group = stage.along_groups ? fast : slow;
    const std::uint32_t j = stage.along_groups ? slow : fast;
    SharedAddress at[radix];
    at[0] = address_of<T>(shared<Slot>(stage.groups)[group]) + j * stage.unit;
    unrolled<radix - 1>([&](auto r) { at[r + 1] = at[r] + stage.pitch; });

    Complex<T> x[radix];
    read_terms(x, at, stage.imaginary);
    const bool has_twiddles = stage.twiddles.coarse != absent;
    if (has_twiddles && twiddles_first) twiddle(x, stage.twiddles, j);
    butterfly<radix>(x);
    if (has_twiddles && !twiddles_first) twiddle(x, stage.twiddles, j);
    write_terms(x, at, stage.imaginary);
  }
}

template <class T>
__device__ __forceinline__ void run_stage(const Stage& stage, bool twiddles_first) {
  const std::uint32_t radix = stage.radix;
  if (radix == 16) return run_stage<16, T>(stage, twiddles_first);
  if (radix == 8) return run_stage<8, T>(stage, twiddles_first);
  switch (radix) {
    case 2: return run_stage<2, T>(stage, twiddles_first);
    case 3: return run_stage<3, T>(stage, twiddles_first);
    case 4: return run_stage<4, T>(stage, twiddles_first);
    case 5: return run_stage<5, T>(stage, twiddles_first);
    case 6: return run_stage<6, T>(stage, twiddles_first);
    case 7: return run_stage<7, T>(stage, twiddles_first);
    case 9: return run_stage<9, T>(stage, twiddles_first);
    case 10: return run_stage<10, T>(stage, twiddles_first);
    case 11: return run_stage<11, T>(stage, twiddles_first);
    case 12: return run_stage<12, T>(stage, twiddles_first);
    case 13: return run_stage<13, T>(stage, twiddles_first);
    case 14: return run_stage<14, T>(stage, twiddles_first);
    default: return run_stage<15, T>(stage, twiddles_first);
  }
}

}  // namespace qw::detail::gpu
