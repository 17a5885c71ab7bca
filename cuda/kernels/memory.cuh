// Typed access to tables, global memory and the tile.
#pragma once

#include <cstdint>

#include "cuda/kernels/tile_launch.hpp"
#include "host/math/scalar.hpp"

namespace qw::detail::gpu {

/// Values that move in one instruction.
template <class T, int count>
struct alignas(count * sizeof(T)) Vector {
  T at[count];
};

// The compiler splits some stores of an aligned structure into one for each member, so these name the
// instruction.

__device__ __forceinline__ void store_global(float* address, const Vector<float, 2>& v) {
  __stwb(reinterpret_cast<float2*>(address), {v.at[0], v.at[1]});
}

__device__ __forceinline__ void store_global(float* address, const Vector<float, 4>& v) {
  __stwb(reinterpret_cast<float4*>(address), {v.at[0], v.at[1], v.at[2], v.at[3]});
}

__device__ __forceinline__ void store_global(double* address, const Vector<double, 2>& v) {
  __stwb(reinterpret_cast<double2*>(address), {v.at[0], v.at[1]});
}

template <class T>
__device__ __forceinline__ void store_global(T* address, const Vector<T, 1>& v) {
  *address = v.at[0];
}

__device__ __forceinline__ void store_shared(float* address, const Complex<float>& value) {
  asm volatile(
      "st.shared.v2.f32 [%0], {%1, %2};" ::"r"(static_cast<std::uint32_t>(__cvta_generic_to_shared(address))),
      "f"(value.re), "f"(value.im)
      : "memory");
}

__device__ __forceinline__ void store_shared(double* address, const Complex<double>& value) {
  asm volatile(
      "st.shared.v2.f64 [%0], {%1, %2};" ::"r"(static_cast<std::uint32_t>(__cvta_generic_to_shared(address))),
      "d"(value.re), "d"(value.im)
      : "memory");
}

template <class T>
__device__ __forceinline__ Complex<T> load_complex(const T* address) {
  const auto pair = *reinterpret_cast<const Vector<T, 2>*>(address);
  return {pair.at[0], pair.at[1]};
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
    const auto bits = __ldg(reinterpret_cast<const std::uint16_t*>(entry));
    memcpy(&record, &bits, sizeof record);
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

/// The terms of a tile, whose imaginary parts are `imaginary` slots after their real parts.
template <class T, bool interleaved>
struct Terms {
  std::uint32_t imaginary;

  [[nodiscard]] __device__ __forceinline__ Complex<T> load(std::uint32_t index) const {
    return interleaved ? load_complex(slot<T>(index))
                       : Complex<T>{*slot<T>(index), slot<T>(index)[imaginary]};
  }

  __device__ __forceinline__ void store(std::uint32_t index, const Complex<T>& term) const {
    if constexpr (interleaved) {
      store_shared(slot<T>(index), term);
    } else {
      *slot<T>(index) = term.re;
      slot<T>(index)[imaginary] = term.im;
    }
  }
};

/// Calls body(terms) with the step's sort of terms.
template <Lines lines, class T, class Body>
__device__ __forceinline__ void with_terms(const Step& step, const Body& body) {
  if (has_interleaved_terms<lines>(step)) {
    body(Terms<T, true>{1});
  } else if constexpr (lines == Lines::whole) {
    body(Terms<T, false>{step.imaginary});
  }
}

}  // namespace qw::detail::gpu
