// Typed access to tables, global memory and the tile.
#pragma once

#include <cstdint>

#include "cuda/kernels/tile_launch.hpp"
#include "host/math/scalar.hpp"

namespace qw::detail::gpu {

/// Reals that move in one instruction.
template <class T, int count>
struct alignas(count * sizeof(T)) Vector {
  T at[count];
};

template <class T>
__device__ __forceinline__ Complex<T> load_complex(const T* address) {
  const auto pair = *reinterpret_cast<const Vector<T, 2>*>(address);
  return {pair.at[0], pair.at[1]};
}

template <class T>
__device__ __forceinline__ void store_complex(T* address, const Complex<T>& value) {
  *reinterpret_cast<Vector<T, 2>*>(address) = {{value.re, value.im}};
}

// Tables never change while a kernel runs, so they come through the read-only cache.

__device__ __forceinline__ Complex<float> read(const Complex<float>* entry) {
  const float2 value = __ldg(reinterpret_cast<const float2*>(entry));
  return {value.x, value.y};
}

__device__ __forceinline__ Complex<double> read(const Complex<double>* entry) {
  const double2 value = __ldg(reinterpret_cast<const double2*>(entry));
  return {value.x, value.y};
}

__device__ __forceinline__ Vector<float, 4> read(const Vector<float, 4>* entry) {
  const float4 value = __ldg(reinterpret_cast<const float4*>(entry));
  return {{value.x, value.y, value.z, value.w}};
}

__device__ __forceinline__ Vector<double, 2> read(const Vector<double, 2>* entry) {
  const double2 value = __ldg(reinterpret_cast<const double2*>(entry));
  return {{value.x, value.y}};
}

/// The same for a small record, in one access.
template <class Record>
__device__ __forceinline__ Record read(const Record* entry) {
  Record record;
  if constexpr (sizeof(Record) == 2) {
    record = __ldg(entry);
  } else if constexpr (sizeof(Record) == 4) {
    const auto bits = __ldg(reinterpret_cast<const ushort2*>(entry));
    memcpy(&record, &bits, sizeof record);
  } else if constexpr (sizeof(Record) == 8) {
    const auto bits = __ldg(reinterpret_cast<const ushort4*>(entry));
    memcpy(&record, &bits, sizeof record);
  } else {
    const auto bits = __ldg(reinterpret_cast<const longlong2*>(entry));
    memcpy(&record, &bits, sizeof record);
  }
  return record;
}

template <class Entry>
__device__ __forceinline__ const Entry* table(const unsigned char* tables, TableId id) {
  return reinterpret_cast<const Entry*>(tables + std::uint64_t{id} * table_unit);
}

template <class T>
__device__ __forceinline__ Complex<T> look_up(const unsigned char* tables, const Factors& factors,
                                              std::uint64_t index) {
  const auto* coarse = table<Complex<T>>(tables, factors.coarse);
  if (factors.fine == no_table) return read(coarse + index);
  const std::uint32_t low = static_cast<std::uint32_t>(index) & ((1U << factors.shift) - 1);
  return refine(read(coarse + (index >> factors.shift)), read(table<Complex<T>>(tables, factors.fine) + low));
}

/// A slot of this block's tile.
template <class T>
__device__ __forceinline__ T* slot(std::uint32_t index) {
  extern __shared__ __align__(16) unsigned char tile_storage[];
  return reinterpret_cast<T*>(tile_storage + index * static_cast<std::uint32_t>(sizeof(T)));
}

template <Lines lines>
__device__ __forceinline__ bool has_interleaved_terms(const Step& step) {
  return lines == Lines::split || step.imaginary == 1;
}

template <Lines lines, class T>
__device__ __forceinline__ Complex<T> load_term(const Step& step, std::uint32_t index) {
  if (has_interleaved_terms<lines>(step)) return load_complex(slot<T>(index));
  return {*slot<T>(index), *slot<T>(index + step.imaginary)};
}

template <Lines lines, class T>
__device__ __forceinline__ void store_term(const Step& step, std::uint32_t index, const Complex<T>& term) {
  if (has_interleaved_terms<lines>(step)) {
    store_complex(slot<T>(index), term);
  } else {
    *slot<T>(index) = term.re;
    *slot<T>(index + step.imaginary) = term.im;
  }
}

}  // namespace qw::detail::gpu
