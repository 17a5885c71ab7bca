// A butterfly stage: each thread takes `radix` points into registers, transforms them, applies their twiddles
// and puts them back where they were (decimation in frequency). The first stage of a tile may take them
// straight from global memory and the last may leave them there.
#pragma once

#include "cuda/kernels/contact.cuh"
#include "cuda/kernels/memory.cuh"

namespace qw::detail::gpu {

template <int radix, class T>
__device__ __forceinline__ void load_global(Complex<T> (&x)[radix], const Side<T>& side, std::int64_t offset) {
  const T* first = side.real + offset;
  unrolled<radix>([&](auto r) { x[r] = load_complex(first + r * side.stride); });
  if (side.imaginary_scale < 0) unrolled<radix>([&](auto r) { x[r] = conj(x[r]); });
}

template <int radix, class T>
__device__ __forceinline__ void store_global(const Complex<T> (&x)[radix], const Side<T>& side,
                                             std::int64_t offset) {
  T* first = side.real + offset;
  unrolled<radix>([&](auto r) {
    store_complex(first + r * side.stride, {x[r].re * side.real_scale, x[r].im * side.imaginary_scale});
  });
}

template <Lines lines, int radix, class T>
__device__ __forceinline__ void load_tile(Complex<T> (&x)[radix], const Step& step, std::uint32_t first) {
  if (has_interleaved_terms<lines>(step)) {
    unrolled<radix>([&](auto r) { x[r] = load_complex(slot<T>(first + r * step.pitch)); });
  } else {
    unrolled<radix>([&](auto r) { x[r].re = *slot<T>(first + r * step.pitch); });
    unrolled<radix>([&](auto r) { x[r].im = *slot<T>(first + step.imaginary + r * step.pitch); });
  }
}

template <Lines lines, int radix, class T>
__device__ __forceinline__ void store_tile(const Complex<T> (&x)[radix], const Step& step, std::uint32_t first) {
  if (has_interleaved_terms<lines>(step)) {
    unrolled<radix>([&](auto r) { store_complex(slot<T>(first + r * step.pitch), x[r]); });
  } else {
    unrolled<radix>([&](auto r) { *slot<T>(first + r * step.pitch) = x[r].re; });
    unrolled<radix>([&](auto r) { *slot<T>(first + step.imaginary + r * step.pitch) = x[r].im; });
  }
}

template <int radix, class T>
__device__ __forceinline__ void apply_twiddles(Complex<T> (&x)[radix],
                                               const Vector<T, vector_reals<T>>* twiddles, bool first_too) {
  constexpr int per_load = twiddles_per_load<T>;
  unrolled<twiddle_loads<T>(radix)>([&](auto load) {
    constexpr int first = decltype(load)::value * per_load;
    if (per_load == 1 && first == 0 && !first_too) return;
    const auto loaded = read(twiddles + load * warp_size);
    unrolled<per_load>([&](auto i) {
      constexpr int r = first + decltype(i)::value;
      if constexpr (r < radix) {
        if (r > 0 || first_too) x[r] = x[r] * Complex<T>{loaded.at[2 * i], loaded.at[2 * i + 1]};
      }
    });
  });
}

/// The four-step twiddle of line t, w^(t (row + r rows / radix)), is a table entry for each r times one number for
/// the whole butterfly.
template <int radix, class T>
__device__ __forceinline__ void apply_line_twiddles(Complex<T> (&x)[radix], const TileLaunch<T>& launch,
                                                    const Step& step, const Contact& contact) {
  std::uint32_t line = contact.line;
  launch.columns.twiddle_divisor.take_digit(line);
  apply_twiddles(x, table<Vector<T, vector_reals<T>>>(launch.tables, step.twiddles) + twiddle_index<T>(line, radix), false);
  const auto common = look_up<T>(launch.tables, step.twist, std::uint64_t{line} * contact.row);
  unrolled<radix>([&](auto r) { x[r] = x[r] * common; });
}

template <Lines lines, int radix, class T>
__device__ __forceinline__ void run_stage(const TileLaunch<T>& launch, const TileOrigin& origin, const Step& step) {
  const auto* items = table<ButterflyItem>(launch.tables, step.items);
  const auto* twiddles = table<Vector<T, vector_reals<T>>>(launch.tables, step.twiddles);
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const ButterflyItem item = read(items + i);
    Complex<T> x[radix];
    if (step.flags & Step::from_global) {
      const Contact source = find_contact<lines, false>(launch, origin, i);
      if (!source.exists) continue;
      load_global(x, launch.source, source.offset);
    } else {
      load_tile<lines>(x, step, item.slot);
    }

    butterfly<radix>(x);

    const bool line_twiddles = lines == Lines::split && (step.flags & Step::twiddle_line);
    if (!line_twiddles && !(step.flags & Step::to_global)) {
      if (step.twiddles != no_table) {
        apply_twiddles(x, twiddles + item.twiddle, lines == Lines::whole && (step.flags & Step::twiddle_first));
      }
      store_tile<lines>(x, step, item.slot);
      continue;
    }
    const Contact destination = find_contact<lines, true>(launch, origin, i);
    if (!destination.exists) continue;
    if (line_twiddles) apply_line_twiddles(x, launch, step, destination);
    if (!line_twiddles || (step.flags & Step::to_global)) {
      store_global(x, launch.destination, destination.offset);
    } else {
      store_tile<lines>(x, step, item.slot);
    }
  }
}

}  // namespace qw::detail::gpu
