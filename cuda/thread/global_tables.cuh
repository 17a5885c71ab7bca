#pragma once

#include "global_tables.hpp"
#include "memory.cuh"

namespace qw::detail::gpu {

template <class Entry>
__device__ __forceinline__ const Entry* table(const unsigned char* tables, TableId id) {
  return reinterpret_cast<const Entry*>(tables + std::uint64_t{id} * table_unit);
}

template <class T>
__device__ __forceinline__ Complex<T> look_up(const unsigned char* tables, const GlobalFactors& factors,
                                              std::uint64_t index) {
  const auto* coarse = table<Complex<T>>(tables, factors.coarse);
  if (factors.fine == no_table) return read_only(coarse + index);
  const std::uint32_t low = static_cast<std::uint32_t>(index) & ((1U << factors.shift) - 1);
  return refine(read_only(coarse + (index >> factors.shift)),
                read_only(table<Complex<T>>(tables, factors.fine) + low));
}

}  // namespace qw::detail::gpu
