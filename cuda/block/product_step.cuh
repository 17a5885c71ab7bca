// The three products of Bluestein's method: by the chirp, by its spectrum, and by the chirp again.
#pragma once

#include <type_traits>

#include "../thread/global_tables.cuh"
#include "tile.cuh"

namespace qw::detail::gpu {

template <class T>
__device__ __forceinline__ void run_product_step(const unsigned char* tables, const ProductStep step) {
  const auto* factors = table<Complex<T>>(tables, step.factors);
  const T sign = step.conjugates ? T{-1} : T{1};
  for_each_line(step.thread_map, [&](std::uint32_t index, std::uint32_t lane) {
    const SharedAddress line = address_of<T>(shared<Slot>(step.lines)[index]);
    const std::uint32_t lanes = step.thread_map.lanes.value;
    in_batches<4>(lane, step.factor_count, lanes, 4, [&](const auto& j) {
      constexpr int count = std::extent_v<std::remove_reference_t<decltype(j)>>;
      Complex<T> w[count];
      SharedAddress at[count];
      unrolled<count>([&](auto i) {
        w[i] = read_only(factors + j[i]);
        at[i] = line;
      });
      place_terms(at, step.terms, j);
      Complex<T> x[count];
      read_terms(x, at, step.terms.imaginary);
      unrolled<count>([&](auto i) { x[i] = Complex<T>{x[i].re, x[i].im * sign} * w[i]; });
      write_terms(x, at, step.terms.imaginary);
    });
#pragma unroll 2
    for (std::uint32_t j = step.factor_count + lane; j < step.thread_map.end; j += lanes) {
      SharedAddress at[] = {line};
      place_terms(at, step.terms, {j});
      const Complex<T> zero[] = {{0, 0}};
      write_terms(zero, at, step.terms.imaginary);
    }
  });
}

}  // namespace qw::detail::gpu
