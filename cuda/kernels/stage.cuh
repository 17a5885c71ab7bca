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

template <Lines lines, bool storing, class T>
__device__ __forceinline__ Contact find_contact(const TileLaunch<T>& launch, const TileOrigin& origin,
                                                std::uint32_t item) {
  const Side<T>& side = storing ? launch.destination : launch.source;
  const Anchor anchor = read(table<Anchor>(launch.tables, side.contacts) + item);
  Contact contact{anchor.line < origin.lines, anchor.offset + (storing ? origin.destination : origin.source),
                  0, anchor.index};
  if constexpr (lines == Lines::split) {
    const Column column = locate_column(launch.columns, origin, anchor.column);
    // The mirror of line 0 is there only to be paired with it.
    const bool spare = column.duplicate || column.line == launch.columns.lines;
    contact.exists = contact.exists && column.exists && !(storing && spare);
    contact.line = column.line;
    contact.offset += line_offset(side, column.line);
  }
  return contact;
}

/// Calls body(r, address) for each point of a butterfly. One running address takes fewer registers than one for
/// each point, which is what the compiler keeps if it can see that a load and a later store share theirs.
template <int radix, class Address, class Stride, class Body>
__device__ __forceinline__ void for_each_point(Address address, Stride stride, const Body& body) {
  unrolled<radix>([&](auto r) {
    body(r, address);
    address += stride;
  });
}

template <int radix, class T>
__device__ __forceinline__ void load_global(Complex<T> (&x)[radix], const Side<T>& side, std::int64_t offset) {
  if (side.interleaved) {
    for_each_point<radix>(side.real + offset, side.stride, [&](auto r, const T* at) { x[r] = load_complex(at); });
  } else {
    for_each_point<radix>(side.real + offset, side.stride, [&](auto r, const T* at) { x[r].re = *at; });
    for_each_point<radix>(side.imaginary + offset, side.stride, [&](auto r, const T* at) { x[r].im = *at; });
  }
  if (side.imaginary_scale < 0) unrolled<radix>([&](auto r) { x[r] = conj(x[r]); });
}

template <int radix, class T>
__device__ __forceinline__ void store_global(const Complex<T> (&x)[radix], const Side<T>& side,
                                             std::int64_t offset) {
  const auto scaled = [&](int r) { return Complex<T>{x[r].re * side.real_scale, x[r].im * side.imaginary_scale}; };
  if (side.interleaved) {
    for_each_point<radix>(side.real + offset, side.stride, [&](auto r, T* at) { store_complex(at, scaled(r)); });
  } else {
    for_each_point<radix>(side.real + offset, side.stride, [&](auto r, T* at) { *at = scaled(r).re; });
    for_each_point<radix>(side.imaginary + offset, side.stride, [&](auto r, T* at) { *at = scaled(r).im; });
  }
}

template <Lines lines, int radix, class T>
__device__ __forceinline__ void load_tile(Complex<T> (&x)[radix], const Step& step, std::uint32_t first) {
  if (has_interleaved_terms<lines>(step)) {
    for_each_point<radix>(first, step.pitch, [&](auto r, std::uint32_t at) { x[r] = load_complex(slot<T>(at)); });
  } else {
    for_each_point<radix>(first, step.pitch, [&](auto r, std::uint32_t at) { x[r].re = *slot<T>(at); });
    for_each_point<radix>(first + step.imaginary, step.pitch, [&](auto r, std::uint32_t at) { x[r].im = *slot<T>(at); });
  }
}

template <Lines lines, int radix, class T>
__device__ __forceinline__ void store_tile(const Complex<T> (&x)[radix], const Step& step, std::uint32_t first) {
  if (has_interleaved_terms<lines>(step)) {
    for_each_point<radix>(first, step.pitch, [&](auto r, std::uint32_t at) { store_complex(slot<T>(at), x[r]); });
  } else {
    for_each_point<radix>(first, step.pitch, [&](auto r, std::uint32_t at) { *slot<T>(at) = x[r].re; });
    for_each_point<radix>(first + step.imaginary, step.pitch, [&](auto r, std::uint32_t at) { *slot<T>(at) = x[r].im; });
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
