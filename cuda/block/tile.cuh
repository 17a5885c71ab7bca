// The tile and its tables in shared memory, and how threads share out its lines.
#pragma once

#include <cstdint>

#include "../thread/memory.cuh"
#include "steps.hpp"

namespace qw::detail::gpu {

template <class Entry>
__device__ __forceinline__ Entry* shared(SharedAddress address) {
  extern __shared__ __align__(16) unsigned char shared_memory[];
  return reinterpret_cast<Entry*>(shared_memory + address);
}

template <class T>
__device__ __forceinline__ SharedAddress address_of(Slot slot) {
  return slot * static_cast<std::uint32_t>(sizeof(T));
}

/// Reads terms whose imaginary parts are `imaginary` bytes after their real parts.
template <int count, class T>
__device__ __forceinline__ void read_terms(Complex<T> (&x)[count], const SharedAddress (&at)[count],
                                           std::uint32_t imaginary) {
  if (imaginary == sizeof(T)) {
    unrolled<count>([&](auto i) { x[i] = load_complex(shared<T>(at[i])); });
  } else {
    unrolled<count>([&](auto i) { x[i] = {*shared<T>(at[i]), *shared<T>(at[i] + imaginary)}; });
  }
}

template <int count, class T>
__device__ __forceinline__ void write_terms(const Complex<T> (&x)[count], const SharedAddress (&at)[count],
                                            std::uint32_t imaginary) {
  if (imaginary == sizeof(T)) {
    unrolled<count>([&](auto i) { store_shared(shared<T>(at[i]), x[i]); });
  } else {
    unrolled<count>([&](auto i) {
      *shared<T>(at[i]) = x[i].re;
      *shared<T>(at[i] + imaginary) = x[i].im;
    });
  }
}

/// Adds to the start of its line the place of each term.
template <int count>
__device__ __forceinline__ void place_terms(SharedAddress (&at)[count], const TermMap& map,
                                            const std::uint32_t (&j)[count]) {
  unrolled<count>([&](auto i) { at[i] += j[i] * map.unit; });
  if (map.multiplier == 0) return;
  unrolled<count>([&](auto i) {
    const auto word = static_cast<std::uint32_t>((std::uint64_t{j[i]} * map.multiplier + map.addend) >> 32);
    at[i] += shared<std::uint32_t>(0)[word];
  });
}

/// Entries index[0], index[1], ... of a column's factors.
template <int count, class T>
__device__ __forceinline__ void read_factors(Complex<T> (&w)[count], const SharedFactors& factors,
                                             std::uint32_t column, const std::uint32_t (&index)[count]) {
  const T* coarse = shared<T>(factors.coarse + column * factors.coarse_pitch);
  if (factors.fine == absent) {
    unrolled<count>([&](auto i) { w[i] = load_complex(coarse + 2 * index[i]); });
    return;
  }
  const T* fine = shared<T>(factors.fine + column * factors.fine_pitch);
  const std::uint32_t mask = (1U << factors.shift) - 1;
  unrolled<count>([&](auto i) {
    w[i] = refine(load_complex(coarse + 2 * (index[i] >> factors.shift)),
                  load_complex(fine + 2 * (index[i] & mask)));
  });
}

/// Calls body(line, lane) for each line in which this thread has a part.
template <class Body>
__device__ __forceinline__ void for_each_line(const ThreadMap& thread_map, const Body& body) {
#pragma unroll 1
  for (std::uint32_t worker = threadIdx.x; worker < thread_map.workers; worker += blockDim.x) {
    std::uint32_t rest = worker;
    const std::uint32_t beside = thread_map.across.take_digit(rest);
    const std::uint32_t lane = thread_map.lanes.take_digit(rest);
    body(rest * thread_map.across.value + beside, lane);
  }
}

/// Calls body(j) with arrays of the indices from `first` to `end` in steps of `stride`, `batch` at a time, so
/// that their latencies overlap. The last batch is filled up with its last index, so the body must not mind
/// repeats.
template <int most, class Body>
__device__ __forceinline__ void in_batches(std::uint32_t first, std::uint32_t end, std::uint32_t stride,
                                           std::uint32_t batch, const Body& body) {
  if constexpr (most > 1) {
    if (batch < most) return in_batches<most / 2>(first, end, stride, batch, body);
  }
#pragma unroll 1
  for (; first < end; first += most * stride) {
    std::uint32_t j[most] = {first};
    unrolled<most - 1>([&](auto i) { j[i + 1] = j[i] + stride < end ? j[i] + stride : j[i]; });
    body(j);
  }
}

}  // namespace qw::detail::gpu
