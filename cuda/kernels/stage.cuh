// A butterfly stage: each thread takes `radix` points into registers, transforms them, applies their twiddles
// and puts them back where they were (decimation in frequency). The first stage of a tile may take them
// straight from global memory and the last may leave them there.
#pragma once

#include "cuda/kernels/contact.cuh"
#include "cuda/kernels/memory.cuh"

namespace qw::detail::gpu {

template <int radix, class T>
__device__ __forceinline__ void load_global(Complex<T> (&x)[radix], const Side<T>& side,
                                            std::int64_t offset) {
  const T* first = side.real + offset;
  unrolled<radix>([&](auto r) { x[r] = load_complex(first + r * side.stride); });
  if (side.conjugate) unrolled<radix>([&](auto r) { x[r] = conj(x[r]); });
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
__device__ __forceinline__ void store_tile(const Complex<T> (&x)[radix], const Step& step,
                                           std::uint32_t first) {
  if (has_interleaved_terms<lines>(step)) {
    unrolled<radix>([&](auto r) { store_complex(slot<T>(first + r * step.pitch), x[r]); });
  } else {
    unrolled<radix>([&](auto r) { *slot<T>(first + r * step.pitch) = x[r].re; });
    unrolled<radix>([&](auto r) { *slot<T>(first + step.imaginary + r * step.pitch) = x[r].im; });
  }
}

template <int radix, class T>
__device__ __forceinline__ void apply_twiddles(Complex<T> (&x)[radix], const TileLaunch<T>& launch,
                                               const Step& step, std::uint32_t index, bool first_too) {
  const auto* twiddles = table<Vector<T, vector_reals<T>>>(launch.tables, step.twiddles) + index;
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

/// The four-step twiddle of line t, w^(t (row + r rows / radix)), is a table entry for each r times one
/// number for the whole butterfly.
template <int radix, class T>
__device__ __forceinline__ void apply_line_twiddles(Complex<T> (&x)[radix], const TileLaunch<T>& launch,
                                                    const Step& step, const Contact& contact) {
  std::uint32_t line = contact.line;
  launch.columns.twiddle_divisor.take_digit(line);
  apply_twiddles(x, launch, step, twiddle_index<T>(line, radix), false);
  const auto common = look_up<T>(launch.tables, step.twist, std::uint64_t{line} * contact.row);
  unrolled<radix>([&](auto r) { x[r] = x[r] * common; });
}

/// Butterfly number i of a stage. `source` is where it starts in global memory, if the stage loads from
/// there.
template <Lines lines, int radix, class T>
__device__ __forceinline__ void run_butterfly(const TileLaunch<T>& launch, const TileOrigin& origin,
                                              const Step& step, std::uint32_t i, const ButterflyItem& item,
                                              std::int64_t source) {
  Complex<T> x[radix];
  if (step.flags & Step::from_global) {
    load_global(x, launch.source, source);
  } else {
    load_tile<lines>(x, step, item.slot);
  }

  butterfly<radix>(x);

  const bool line_twiddles = lines == Lines::split && (step.flags & Step::twiddle_line);
  if (!line_twiddles && !(step.flags & Step::to_global)) {
    if (step.twiddles != no_table) {
      apply_twiddles(x, launch, step, item.twiddle,
                     lines == Lines::whole && (step.flags & Step::twiddle_first));
    }
    return store_tile<lines>(x, step, item.slot);
  }
  const Contact destination = find_contact<lines, true>(launch, origin, i);
  if (!destination.exists) return;
  if (line_twiddles) {
    apply_line_twiddles(x, launch, step, destination);
    if (!(step.flags & Step::to_global)) return store_tile<lines>(x, step, item.slot);
  }
  store_global(x, launch.destination, destination.offset);
}

// The choice of radix is inside the loop. With a loop for each radix, ptxas moves the offsets of all the
// points out of it, and spills them.
template <Lines lines, class T>
__device__ __forceinline__ void run_stage(const TileLaunch<T>& launch, const TileOrigin& origin,
                                          const Step& step) {
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const ButterflyItem item = read(table<ButterflyItem>(launch.tables, step.items) + i);
    std::int64_t source = 0;
    if (step.flags & Step::from_global) {
      const Contact contact = find_contact<lines, false>(launch, origin, i);
      if (!contact.exists) continue;
      source = contact.offset;
    }
    const auto run = [&](auto radix) {
      run_butterfly<lines, decltype(radix)::value>(launch, origin, step, i, item, source);
    };
    switch (step.size) {
      case 2: run(Index<2>{}); break;
      case 3: run(Index<3>{}); break;
      case 4: run(Index<4>{}); break;
      case 5: run(Index<5>{}); break;
      case 6: run(Index<6>{}); break;
      case 7: run(Index<7>{}); break;
      case 8: run(Index<8>{}); break;
      case 9: run(Index<9>{}); break;
      case 10: run(Index<10>{}); break;
      case 11: run(Index<11>{}); break;
      case 12: run(Index<12>{}); break;
      case 13: run(Index<13>{}); break;
      case 14: run(Index<14>{}); break;
      case 15: run(Index<15>{}); break;
      default: run(Index<16>{});
    }
  }
}

}  // namespace qw::detail::gpu
