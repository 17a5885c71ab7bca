// The steps around the DFT that turn it into a real, sine or cosine transform. All work in place in the tile.
#pragma once

#include <type_traits>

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

/// The index of a term in its line. Only a split line is long enough for 64 bits, or for factors in two
/// levels.
template <Lines lines>
using TermIndex = std::conditional_t<lines == Lines::split, std::uint64_t, std::uint32_t>;

template <class T>
__device__ __forceinline__ Complex<T> look_up(const unsigned char* tables, const Factors& factors,
                                              std::uint32_t index) {
  return read(table<Complex<T>>(tables, factors.coarse) + index);
}

/// Calls body(item, index of its term) for this thread's share of a step.
template <Lines lines, class T, class Body>
__device__ __forceinline__ void for_each_term(const TileLaunch<T>& launch, const TileOrigin& origin,
                                              const Step& step, TableId list, const Body& body) {
  const auto* items = table<TermItem>(launch.tables, list);
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < step.count; i += blockDim.x) {
    const TermItem item = read(items + i);
    if constexpr (lines == Lines::split) {
      const Column column = locate_column(launch.columns, origin, item.column);
      if (column.exists) body(item, column.line + std::uint64_t{launch.columns.lines} * item.row);
    } else {
      body(item, item.row);
    }
  }
}

/// Multiplies term j by its twist, if it has one, with any conjugation on the side away from the DFT.
template <bool after_dft, bool twists, class T, class Index>
__device__ __forceinline__ Complex<T> twisted(const TileLaunch<T>& launch, const Step& step, Complex<T> term,
                                              Index j) {
  const T sign = step.flags & Step::conjugate ? T{-1} : T{1};
  if (!after_dft) term.im *= sign;
  if constexpr (twists) term = term * look_up<T>(launch.tables, step.twist, j);
  if (after_dft) term.im *= sign;
  return term;
}

template <Lines lines, bool after_dft, class T>
__device__ __forceinline__ void run_twist(const TileLaunch<T>& launch, const TileOrigin& origin,
                                          const Step& step) {
  with_terms<lines, T>(step, [&](auto terms) {
    for_each_term<lines>(launch, origin, step, step.items, [&](const TermItem& item, TermIndex<lines> j) {
      terms.store(item.slot, twisted<after_dft, true>(launch, step, terms.load(item.slot), j));
    });
  });
}

template <Lines lines, bool after_dft, bool twists, class T, class Terms>
__device__ __forceinline__ void pair_terms(const TileLaunch<T>& launch, const TileOrigin& origin,
                                           const Step& step, Terms terms) {
  const auto points = TermIndex<lines>{launch.columns.lines} * step.size;
  const TableId list = origin.first_column == 0 ? step.first_items : step.items;
  for_each_term<lines>(launch, origin, step, list, [&](const TermItem& item, TermIndex<lines> k) {
    const Complex<T> factor = look_up<T>(launch.tables, step.pair, k);
    Complex<T> a = terms.load(item.slot);
    Complex<T> b = terms.load(item.partner);
    if constexpr (after_dft) {
      if (k == 0) b = a;
      mirror_butterfly(a, b, factor);
    }
    // The first and last bins of a real signal are real, whatever their slots hold.
    if (!after_dft && !twists && k == 0) a.im = b.im = 0;
    a = twisted<after_dft, twists>(launch, step, a, k);
    b = twisted<after_dft, twists>(launch, step, b, points - k);
    if constexpr (!after_dft) mirror_butterfly(a, b, factor);
    terms.store(item.partner, b);
    terms.store(item.slot, a);
  });
}

template <Lines lines, bool after_dft, class T>
__device__ __forceinline__ void run_pair(const TileLaunch<T>& launch, const TileOrigin& origin,
                                         const Step& step) {
  with_terms<lines, T>(step, [&](auto terms) {
    if (step.twist.coarse != no_table) return pair_terms<lines, after_dft, true>(launch, origin, step, terms);
    pair_terms<lines, after_dft, false>(launch, origin, step, terms);
  });
}

}  // namespace qw::detail::gpu
