// The load and the store, with a function of the caller's in place of the array. It is called once for each
// element, so a segment lists as present only the first real of a pair that has a given element.
#pragma once

#include "transfer.cuh"

namespace qw::detail::gpu {

/// Calls regular(j) with batches of pairs that have four different reals, and then single(j) with each that
/// is left.
template <class T, class Regular, class Single>
__device__ __forceinline__ void in_function_batches(const Transfer& transfer, const LinePart<T>& part,
                                                    const Regular& regular, const Single& single) {
  constexpr int batch = 4;
  std::uint32_t first = part.first;
  if (part.in_array.present == 0xF && transfer.other_part == 0) {
#pragma unroll 1
    for (; first + (batch - 1) * part.lanes < part.end; first += batch * part.lanes) {
      std::uint32_t j[batch];
      unrolled<batch>([&](auto i) { j[i] = first + i * part.lanes; });
      regular(j);
    }
  }
  in_batches<1>(first, part.end, part.lanes, 1, single);
}

/// The line of imaginary parts beside one of real parts, where a sine or cosine transform has complex data.
__device__ __forceinline__ PairedLine other_part(const Transfer& transfer, PairedLine line) {
  line.start += transfer.other_part;
  line.mirror_start += transfer.other_part;
  return line;
}

template <class T, class Functions>
__device__ __forceinline__ void load_from_function(const TransformParameters<T>& parameters,
                                                   const TileOrigin& origin, const Functions& functions) {
  constexpr bool complex = Functions::has_complex_source;
  const Transfer& load = parameters.load;
  for_each_part<true>(parameters, origin, [&](const ArraySegment<T>& segment, LinePart<T>& part) {
    ArrayCursor<T>& array = part.in_array;
    const auto finish = [&](auto& pairs, const PairedLine& line, const auto& j) {
      pairs.before_dft(load.factors, line, j);
      pairs.write(load.terms, line, part.mirror, j);
    };
    const auto regular = [&](const auto& j) {
      PairsFor<T, decltype(j)> pairs;
      pairs.for_each_real([&](int i, auto c) {
        if constexpr (!complex) {
          pairs.real(i, c) = functions.produce(array.next(c)).re;
        } else if constexpr (decltype(c)::value % 2 == 0) {
          pairs.term(i, c) = functions.produce(array.next(c));
        }
      });
      pairs.for_each_real([&](int i, auto c) { pairs.real(i, c) *= array.weight[c]; });
      finish(pairs, part.in_tile, j);
    };
    const auto single = [&](const std::uint32_t(&j)[1]) {
      Complex<T> elements[pair_reals] = {};
      unrolled<pair_reals>([&](auto c) {
        const std::int64_t address = array.next(c);
        if (array.present & (1U << c) && !(complex && load.complex && c % 2 != 0))
          elements[c] = functions.produce(address);
      });
      if (complex && load.complex)
        unrolled<2>([&](auto term) { elements[2 * term + 1].re = elements[2 * term].im; });
#pragma unroll 1
      for (int round = 0; round < (complex && load.other_part != 0 ? 2 : 1); ++round) {
        Pairs<1, T> pairs;
        pairs.for_each_real([&](int i, auto c) {
          pairs.real(i, c) = round == 0 ? elements[c].re : elements[c].im * load.other_sign;
        });
        pairs.permute(segment.source, array.weight);
        pairs.for_each_real([&](int i, auto c) { pairs.real(i, c) *= array.weight[c]; });
        finish(pairs, round == 0 ? part.in_tile : other_part(load, part.in_tile), j);
      }
    };
    in_function_batches(load, part, regular, single);
  });
}

template <class T, class Functions>
__device__ __forceinline__ void store_to_function(const TransformParameters<T>& parameters,
                                                  const TileOrigin& origin, const Functions& functions) {
  constexpr bool complex = Functions::has_complex_sink;
  const Transfer& store = parameters.store;
  for_each_part<false>(parameters, origin, [&](const ArraySegment<T>& /*segment*/, LinePart<T>& part) {
    ArrayCursor<T>& array = part.in_array;
    const auto results = [&](const PairedLine& line, const auto& j) {
      PairsFor<T, decltype(j)> pairs;
      pairs.read(store.terms, line, part.mirror, j);
      pairs.after_dft(store.factors, line, j);
      pairs.for_each_real([&](int i, auto c) { pairs.real(i, c) *= array.weight[c]; });
      return pairs;
    };
    const auto regular = [&](const auto& j) {
      auto pairs = results(part.in_tile, j);
      pairs.for_each_real([&](int i, auto c) {
        if constexpr (!complex) {
          functions.consume(array.next(c), {pairs.real(i, c), 0});
        } else if constexpr (decltype(c)::value % 2 == 0) {
          functions.consume(array.next(c), pairs.term(i, c));
        }
      });
    };
    const auto single = [&](const std::uint32_t(&j)[1]) {
      Pairs<1, T> pairs = results(part.in_tile, j);
      Pairs<1, T> others{};
      if (complex && store.other_part != 0) others = results(other_part(store, part.in_tile), j);
      pairs.for_each_real([&](int i, auto c) {
        const std::int64_t address = array.next(c);
        const bool whole = complex && store.complex;
        if (array.present & (1U << c) && !(whole && c % 2 != 0))
          functions.consume(
              address,
              whole ? pairs.term(i, c) : Complex<T>{pairs.real(i, c), others.real(i, c) * store.other_sign});
      });
    };
    in_function_batches(store, part, regular, single);
  });
}

}  // namespace qw::detail::gpu
