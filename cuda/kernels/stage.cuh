// A butterfly stage: each thread takes `radix` points into registers, transforms them, applies their twiddles
// and puts them back where they were (decimation in frequency). The first stage of a tile may take them
// straight from global memory and the last may leave them there.
#pragma once

#include "cuda/kernels/memory.cuh"
#include "cuda/kernels/tile_origin.cuh"

namespace qw::detail::gpu {

template <class T>
__device__ __forceinline__ std::int64_t line_offset(const Side<T>& side, std::uint32_t line) {
  std::int64_t offset = 0;
#pragma unroll 1
  for (std::uint32_t d = 0; d < side.digit_count; ++d) {
    offset += side.digits[d].length.take_digit(line) * side.digits[d].stride;
  }
  return offset;
}

/// Where a butterfly meets one side, if it does.
struct Contact {
  bool exists;
  std::int64_t offset;
  std::uint32_t line;
  std::uint32_t row;
};

template <bool storing, class T>
__device__ __forceinline__ Contact find_contact(const TileLaunch<T>& launch, const TileOrigin& origin,
                                                std::uint32_t item) {
  const Side<T>& side = storing ? launch.destination : launch.source;
  const Anchor anchor = read(table<Anchor>(launch.tables, side.contacts) + item);
  Contact contact{anchor.line < origin.lines, anchor.offset + (storing ? origin.destination : origin.source),
                  0, anchor.index};
  if (launch.columns.rows != 0) {
    const Column column = locate_column(launch.columns, origin, anchor.column);
    // The mirror of line 0 is there only to be paired with it.
    const bool spare = column.duplicate || column.line == launch.columns.lines;
    contact.exists = contact.exists && column.exists && !(storing && spare);
    contact.line = column.line;
    contact.offset += line_offset(side, column.line);
  }
  return contact;
}

template <int radix, class T>
__device__ __forceinline__ void load_global(Complex<T> (&x)[radix], const Side<T>& side,
                                            std::int64_t offset) {
  const T* real = side.real + offset;
  if (side.interleaved) {
    unrolled<radix>([&](auto r) { x[r] = load_complex(real + r * side.stride); });
  } else {
    const T* imaginary = side.imaginary + offset;
    unrolled<radix>([&](auto r) { x[r] = {real[r * side.stride], imaginary[r * side.stride]}; });
  }
  if (side.imaginary_scale < 0) unrolled<radix>([&](auto r) { x[r] = conj(x[r]); });
}

template <int radix, class T>
__device__ __forceinline__ void store_global(const Complex<T> (&x)[radix], const Side<T>& side,
                                             std::int64_t offset) {
  const auto scaled = [&](int r) {
    return Complex<T>{x[r].re * side.real_scale, x[r].im * side.imaginary_scale};
  };
  T* real = side.real + offset;
  if (side.interleaved) {
    unrolled<radix>([&](auto r) { store_complex(real + r * side.stride, scaled(r)); });
  } else {
    T* imaginary = side.imaginary + offset;
    unrolled<radix>([&](auto r) {
      real[r * side.stride] = scaled(r).re;
      imaginary[r * side.stride] = scaled(r).im;
    });
  }
}

template <int radix, class T>
__device__ __forceinline__ void load_tile(Complex<T> (&x)[radix], const Step& step, std::uint32_t first) {
  if (step.imaginary == 1) {
    unrolled<radix>([&](auto r) { x[r] = load_complex(slot<T>(first + r * step.pitch)); });
  } else {
    unrolled<radix>([&](auto r) {
      x[r] = {*slot<T>(first + r * step.pitch), *slot<T>(first + step.imaginary + r * step.pitch)};
    });
  }
}

template <int radix, class T>
__device__ __forceinline__ void store_tile(const Complex<T> (&x)[radix], const Step& step,
                                           std::uint32_t first) {
  if (step.imaginary == 1) {
    unrolled<radix>([&](auto r) { store_complex(slot<T>(first + r * step.pitch), x[r]); });
  } else {
    unrolled<radix>([&](auto r) {
      *slot<T>(first + r * step.pitch) = x[r].re;
      *slot<T>(first + step.imaginary + r * step.pitch) = x[r].im;
    });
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

template <int radix, class T>
__device__ __forceinline__ void run_stage(const TileLaunch<T>& launch, const TileOrigin& origin,
                                          const Step& step) {
  const auto* items = table<ButterflyItem>(launch.tables, step.items);
  const auto* twiddles = table<Vector<T, vector_reals<T>>>(launch.tables, step.twiddles);
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const ButterflyItem item = read(items + i);
    Complex<T> x[radix];
    if (step.flags & Step::from_global) {
      const Contact source = find_contact<false>(launch, origin, i);
      if (!source.exists) continue;
      load_global(x, launch.source, source.offset);
    } else {
      load_tile(x, step, item.slot);
    }

    butterfly<radix>(x);

    Contact destination{};
    std::uint32_t twiddle = item.twiddle;
    if (step.flags & (Step::to_global | Step::twiddle_line)) {
      destination = find_contact<true>(launch, origin, i);
      if (!destination.exists) continue;
    }
    if (step.flags & Step::twiddle_line) {
      // w^(t (row + r rows / radix)) is one factor for the thread times a table entry for each r.
      launch.columns.twiddle_divisor.take_digit(destination.line);
      twiddle = twiddle_index<T>(destination.line, radix);
      const auto common =
          look_up<T>(launch.tables, step.twist, std::uint64_t{destination.line} * destination.row);
      unrolled<radix>([&](auto r) { x[r] = x[r] * common; });
    }
    if (step.twiddles != no_table) apply_twiddles(x, twiddles + twiddle, step.flags & Step::twiddle_first);

    if (step.flags & Step::to_global) {
      store_global(x, launch.destination, destination.offset);
    } else {
      store_tile(x, step, item.slot);
    }
  }
}

}  // namespace qw::detail::gpu
