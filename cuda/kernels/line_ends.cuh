// The steps around the DFT that turn it into a real, sine or cosine transform. All work in place in the tile.
#pragma once

#include "cuda/kernels/memory.cuh"
#include "cuda/kernels/tile_origin.cuh"

namespace qw::detail::gpu {

/// Zeros, signs, weights and symmetric extensions: what a fold does beyond moving elements.
template <class T>
__device__ __forceinline__ void run_patch(const TileLaunch<T>& launch, const Step& step) {
  const auto* items = table<PatchItem<T>>(launch.tables, step.items);
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const PatchItem<T> item = read(items + i);
    *slot<T>(item.slot) = item.weight == 0 ? T{0} : item.weight * *slot<T>(item.origin);
  }
}

template <class T>
__device__ __forceinline__ Complex<T> twisted(const TileLaunch<T>& launch, const Step& step, Complex<T> term,
                                              std::uint64_t index) {
  const std::uint32_t order = step.flags & (Step::conjugate | Step::after_dft);
  if (order == Step::conjugate) term = conj(term);
  if (step.twist.coarse != no_table) term = term * look_up<T>(launch.tables, step.twist, index);
  return order == (Step::conjugate | Step::after_dft) ? conj(term) : term;
}

/// Calls body(item, index of its term in the line) for this thread's share of a step.
template <class T, class Body>
__device__ __forceinline__ void for_each_term(const TileLaunch<T>& launch, const TileOrigin& origin,
                                              const Step& step, TableId list, const Body& body) {
  const auto* items = table<TermItem>(launch.tables, list);
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const TermItem item = read(items + i);
    std::uint64_t index = item.row;
    if (launch.columns.rows != 0) {
      const Column column = locate_column(launch.columns, origin, item.column);
      if (!column.exists) continue;
      index = column.line + std::uint64_t{launch.columns.lines} * item.row;
    }
    body(item, index);
  }
}

template <class T>
__device__ __forceinline__ void run_twist(const TileLaunch<T>& launch, const TileOrigin& origin,
                                          const Step& step) {
  for_each_term(launch, origin, step, step.items, [&](const TermItem& item, std::uint64_t j) {
    store_term(item.slot, step.imaginary, twisted(launch, step, load_term<T>(item.slot, step.imaginary), j));
  });
}

template <class T>
__device__ __forceinline__ void run_pair(const TileLaunch<T>& launch, const TileOrigin& origin,
                                         const Step& step) {
  const std::uint64_t points = std::uint64_t{launch.columns.lines} * step.size;
  const TableId list = origin.first_column == 0 ? step.first_items : step.items;
  for_each_term(launch, origin, step, list, [&](const TermItem& item, std::uint64_t k) {
    const Complex<T> factor = look_up<T>(launch.tables, step.pair, k);
    Complex<T> a = load_term<T>(item.slot, step.imaginary);
    Complex<T> b = load_term<T>(item.partner, step.imaginary);
    const bool twists = step.twist.coarse != no_table || (step.flags & Step::conjugate);
    const auto twist_both = [&] {
      if (!twists) return;
      a = twisted(launch, step, a, k);
      b = twisted(launch, step, b, points - k);
    };
    if (step.flags & Step::after_dft) {
      if (k == 0) b = a;
      mirror_butterfly(a, b, factor);
      twist_both();
    } else {
      twist_both();
      mirror_butterfly(a, b, factor);
    }
    store_term(item.partner, step.imaginary, b);
    store_term(item.slot, step.imaginary, a);
  });
}

}  // namespace qw::detail::gpu
