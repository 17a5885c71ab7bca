// Moves whole lines between global memory and the tile in the order of their addresses, so that any
// permutation happens on the chip. An element's slot is the sum of one table entry for its row and one for
// its column.
#pragma once

#include "cuda/kernels/memory.cuh"
#include "cuda/kernels/tile_origin.cuh"

namespace qw::detail::gpu {

/// One access of a copy: a real, a complex number, or a vector of reals.
template <Route route, class T>
class Access {
 public:
  static constexpr int columns = route == Route::vectors ? vector_reals<T> : 1;
  static constexpr int reals = route == Route::complex ? 2 : columns;
  using Values = Vector<T, reals>;

  Access() = default;

  __device__ __forceinline__ Access(const unsigned char* tables, const Side<T>& side, std::int64_t origin,
                                    std::uint32_t lines, std::uint32_t index) {
    if (index >= side.count) return;
    const std::uint32_t access = side.inner.take_digit(index);
    const Anchor row = read(table<Anchor>(tables, side.anchors) + index);
    if constexpr (columns == 1) {
      column_slots_.at[0] = read(table<std::uint16_t>(tables, side.slots) + access);
    } else {
      column_slots_ = read(table<Vector<std::uint16_t, columns>>(tables, side.slots) + access);
    }
    exists_ = (side.columns_are_lines ? access * columns : row.line) < lines;
    offset_ = origin + row.offset + access * (route == Route::vectors ? columns : side.stride);
    row_slot_ = row.slot;
  }

  [[nodiscard]] __device__ __forceinline__ bool exists() const { return exists_; }

  [[nodiscard]] __device__ __forceinline__ Values load_global(const Side<T>& side) const {
    if constexpr (route == Route::complex) {
      if (!side.interleaved) return {{side.real[offset_], side.imaginary[offset_]}};
    }
    return *reinterpret_cast<const Values*>(side.real + offset_);
  }

  __device__ __forceinline__ void store_global(const Side<T>& side, const Values& values) const {
    if constexpr (route == Route::complex) {
      if (!side.interleaved) {
        side.real[offset_] = values.at[0];
        side.imaginary[offset_] = values.at[1];
        return;
      }
    }
    *reinterpret_cast<Values*>(side.real + offset_) = values;
  }

  [[nodiscard]] __device__ __forceinline__ Values load_tile() const {
    if constexpr (route == Route::complex) return *reinterpret_cast<const Values*>(place(0));
    Values values;
    unrolled<columns>([&](auto c) { values.at[c] = *place(c); });
    return values;
  }

  __device__ __forceinline__ void store_tile(const Values& values) const {
    if constexpr (route == Route::complex) {
      *reinterpret_cast<Values*>(place(0)) = values;
    } else {
      unrolled<columns>([&](auto c) { *place(c) = values.at[c]; });
    }
  }

 private:
  [[nodiscard]] __device__ __forceinline__ T* place(int column) const {
    return slot<T>(row_slot_ + column_slots_.at[column]);
  }

  bool exists_ = false;
  std::int64_t offset_ = 0;
  std::uint32_t row_slot_ = 0;
  Vector<std::uint16_t, columns> column_slots_{};
};

template <Route route, class T>
__device__ __forceinline__ void copy_in(const TileLaunch<T>& launch, const TileOrigin& origin) {
  using Item = Access<route, T>;
  constexpr int in_flight = 4;  // loads that a thread issues before it waits for the first
  const Side<T>& side = launch.source;
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < side.count; i += in_flight * blockDim.x) {
    Item items[in_flight];
    typename Item::Values values[in_flight];
    unrolled<in_flight>([&](auto u) {
      items[u] = Item(launch.tables, side, origin.source, origin.lines, i + u * blockDim.x);
      if (items[u].exists()) values[u] = items[u].load_global(side);
    });
    unrolled<in_flight>([&](auto u) {
      if (!items[u].exists()) return;
      if constexpr (route == Route::complex) values[u].at[1] *= side.imaginary_scale;
      items[u].store_tile(values[u]);
    });
  }
}

template <Route route, class T>
__device__ __forceinline__ void copy_out(const TileLaunch<T>& launch, const TileOrigin& origin) {
  using Item = Access<route, T>;
  const Side<T>& side = launch.destination;
#pragma unroll 1
  for (std::uint32_t i = threadIdx.x; i < side.count; i += blockDim.x) {
    const Item item(launch.tables, side, origin.destination, origin.lines, i);
    if (!item.exists()) continue;
    auto values = item.load_tile();
    unrolled<Item::reals>([&](auto c) {
      values.at[c] *= route == Route::complex && c == 1 ? side.imaginary_scale : side.real_scale;
    });
    item.store_global(side, values);
  }
}

}  // namespace qw::detail::gpu
