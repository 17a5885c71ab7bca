// Moves the columns of a split pass between the user's array and the tile, by the formula of a fold.
// A lane is one part of one column. Threads keep a lane and walk down its rows, and neighbouring threads take
// the lanes whose elements are neighbours.
#pragma once

#include "cuda/kernels/memory.cuh"
#include "cuda/kernels/tile_origin.cuh"

namespace qw::detail::gpu {

template <class T>
class Lane {
 public:
  __device__ __forceinline__ Lane(const TileLaunch<T>& launch, const Side<T>& side, const TileOrigin& origin,
                                  bool storing, std::uint32_t walk)
      : side_(side), columns_(launch.columns), row_slots_(table<std::uint16_t>(launch.tables, side.slots)) {
    const std::uint32_t inner = side.inner.take_digit(walk);
    first_step_ = side.row_phases.take_digit(walk);
    const Anchor anchor =
        read(table<Anchor>(launch.tables, side.anchors) + (walk * side.inner.value + inner));
    const Column column = locate_column(columns_, origin, anchor.column);
    exists_ = anchor.line < origin.lines && column.exists && !(storing && column.duplicate);
    // After a pair step, the mirror of line 0 has one term of its own: the last.
    const bool past_end = storing && column.line == columns_.lines;
    first_term_ = past_end ? std::int64_t{columns_.lines} * columns_.rows : column.line;
    upwards_ = side.fold.woven && anchor.column >= mirror_bit;
    slot_ = anchor.slot;
    head_ = side.fold.runs[anchor.index][0];
    tail_ = side.fold.runs[anchor.index][1];
    line_ = (anchor.index == 0 ? side.real : side.imaginary) + anchor.offset +
            (storing ? origin.destination : origin.source);
  }

  [[nodiscard]] __device__ __forceinline__ bool exists() const { return exists_; }
  [[nodiscard]] __device__ __forceinline__ std::uint32_t first_step() const { return first_step_; }

  /// One real of the tile, and its element of the array. The weight is 0 if it has none.
  struct Link {
    T* in_tile;
    T* in_array;
    T weight;
  };

  [[nodiscard]] __device__ __forceinline__ Link link(std::uint32_t step) const {
    const std::uint32_t row = upwards_ ? columns_.rows - 1 - step : step;
    const std::int64_t term = first_term_ + std::int64_t{columns_.lines} * row;
    const bool in_head = head_.contains(term);
    const std::int64_t element = in_head ? head_.element(term) : tail_.element(term);
    T weight = in_head                ? static_cast<T>(head_.sign)
               : tail_.contains(term) ? static_cast<T>(tail_.sign)
                                      : T{0};
    if (side_.fold.is_edge(element)) weight *= side_.edge_weight;
    return {slot<T>(slot_ + read(row_slots_ + row)), line_ + element * side_.stride, weight};
  }

 private:
  const Side<T>& side_;
  const Columns& columns_;
  const std::uint16_t* row_slots_;
  bool exists_;
  bool upwards_;  // so that terms j and points-1-j are fetched together
  std::uint32_t first_step_;
  std::uint32_t slot_;
  std::int64_t first_term_;
  Run head_;
  Run tail_;
  T* line_;
};

template <class T>
__device__ __forceinline__ void fold_in(const TileLaunch<T>& launch, const TileOrigin& origin) {
  constexpr int in_flight = 4;  // loads that a thread issues before it waits for the first
  const Side<T>& side = launch.source;
  const std::uint32_t rows = launch.columns.rows;
  const std::uint32_t stride = side.row_phases.value;
#pragma unroll 1
  for (std::uint32_t walk = threadIdx.x; walk < side.count; walk += blockDim.x) {
    const Lane<T> lane(launch, side, origin, false, walk);
    if (!lane.exists()) continue;
#pragma unroll 1
    for (std::uint32_t step = lane.first_step(); step < rows; step += in_flight * stride) {
      typename Lane<T>::Link links[in_flight];
      T values[in_flight] = {};
      unrolled<in_flight>([&](auto u) {
        if (step + u * stride >= rows) return;
        links[u] = lane.link(step + u * stride);
        if (links[u].weight != 0) values[u] = *links[u].in_array;
      });
      unrolled<in_flight>([&](auto u) {
        if (step + u * stride < rows) *links[u].in_tile = values[u] * links[u].weight;
      });
    }
  }
}

template <class T>
__device__ __forceinline__ void fold_out(const TileLaunch<T>& launch, const TileOrigin& origin) {
  const Side<T>& side = launch.destination;
#pragma unroll 1
  for (std::uint32_t walk = threadIdx.x; walk < side.count; walk += blockDim.x) {
    const Lane<T> lane(launch, side, origin, true, walk);
    if (!lane.exists()) continue;
#pragma unroll 1
    for (std::uint32_t step = lane.first_step(); step < launch.columns.rows; step += side.row_phases.value) {
      const auto link = lane.link(step);
      if (link.weight != 0) *link.in_array = *link.in_tile * (link.weight * side.real_scale);
    }
  }
}

}  // namespace qw::detail::gpu
