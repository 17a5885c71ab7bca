// The load and the store. Both apply a line's fold, twist and pair step on the way, so that a real, sine or
// cosine transform makes no more trips through shared memory than a complex one.
#pragma once

#include <type_traits>

#include "columns.cuh"
#include "pairs.cuh"

namespace qw::detail::gpu {

/// The reals of a pair, in the order in which a packing moves them, `width` at a time.
template <int reals_in_access, int... reals>
struct Accesses {
  static constexpr int width = reals_in_access;
  static constexpr int accesses = pair_reals / width;
  /// Only then may some be absent.
  static constexpr bool is_in_order = std::is_same_v<Accesses, Accesses<width, 0, 1, 2, 3>>;
  template <int position>
  static constexpr int real = [] {
    constexpr int order[] = {reals...};
    return order[position];
  }();
};

template <class T, class Body>
__device__ __forceinline__ void with_accesses(Packing packing, const Body& body) {
  if (packing == Packing::terms) return body(Accesses<2, 0, 1, 2, 3>{});
  if (packing == Packing::single) return body(Accesses<1, 0, 1, 2, 3>{});
  if constexpr (sizeof(T) * pair_reals <= vector_bytes) {
    if (packing == Packing::makhoul_whole) return body(Accesses<4, 0, 3, 1, 2>{});
  }
  if (packing == Packing::makhoul) return body(Accesses<2, 0, 3, 1, 2>{});
  if (packing == Packing::ends) return body(Accesses<2, 0, 3, 2, 1>{});
  body(Accesses<2, 3, 0, 1, 2>{});
}

/// One thread's way along a line of an array, within one segment.
template <class T>
struct ArrayCursor {
  std::int64_t address[pair_reals];
  std::int64_t advance[pair_reals];
  T weight[pair_reals];
  std::uint32_t present;
  Packing packing;

  /// The address of real c in the next pair.
  __device__ __forceinline__ std::int64_t next(int c) { return take_address(address[c], advance[c]); }

  template <int count>
  __device__ __forceinline__ void load(Pairs<count, T>& pairs, const std::uint32_t (&j)[count]) {
    with_accesses<T>(packing, [&](auto order) {
      using Order = decltype(order);
      Vector<T, Order::width> values[count][Order::accesses] = {};
      for_each_access(order, j, [&](int i, int access, const T* at) {
        values[i][access] = *reinterpret_cast<const Vector<T, Order::width>*>(at);
      });
      pairs.for_each_real([&](int i, auto position) {
        constexpr int c = Order::template real<decltype(position)::value>;
        pairs.real(i, LoopIndex<c>{}) =
            values[i][position / Order::width].at[position % Order::width] * weight[c];
      });
    });
  }

  template <int count>
  __device__ __forceinline__ void store(Pairs<count, T>& pairs, const std::uint32_t (&j)[count]) {
    with_accesses<T>(packing, [&](auto order) {
      using Order = decltype(order);
      Vector<T, Order::width> values[count][Order::accesses];
      pairs.for_each_real([&](int i, auto position) {
        constexpr int c = Order::template real<decltype(position)::value>;
        values[i][position / Order::width].at[position % Order::width] =
            pairs.real(i, LoopIndex<c>{}) * weight[c];
      });
      for_each_access(order, j, [&](int i, int access, T* at) { store_global(at, values[i][access]); });
    });
  }

 private:
  /// Calls move(i, access, address) for each access of the pairs j[0], j[1], ..., repeats aside.
  template <int count, class Order, class Move>
  __device__ __forceinline__ void for_each_access(Order /*order*/, const std::uint32_t (&j)[count],
                                                  const Move& move) {
    unrolled<count>([&](auto i) {
      const bool repeats = i > 0 && j[i] == j[(i + count - 1) % count];
      unrolled<Order::accesses>([&](auto access) {
        constexpr int c = Order::template real<decltype(access)::value * Order::width>;
        T* at = static_cast<T*>(__cvta_global_to_generic(static_cast<std::size_t>(next(c))));
        if (!repeats && (!Order::is_in_order || present & (1U << c))) move(i, access, at);
      });
    });
  }
};

/// A thread's part of one line of a tile.
template <class T>
struct LinePart {
  ArrayCursor<T> in_array;
  PairedLine in_tile;
  std::uint32_t first;
  std::uint32_t end;
  std::uint32_t lanes;
  std::uint32_t mirror = 0;  // the index from which the places of mirrors count down

  /// Places the line as a column of a split pass, and says whether that exists.
  __device__ __forceinline__ bool place_column(const Transfer& transfer, const ArraySegment<T>& segment,
                                               const Columns& columns, std::uint32_t first_column,
                                               std::uint32_t index) {
    const Column column = locate_column(columns, first_column, index);
    in_tile.column = index;
    if (!transfer.folded) {
      const std::int64_t offset = line_offset(transfer, column.line);
      unrolled<pair_reals>([&](auto c) { in_array.address[c] += offset; });
      return column.exists;
    }
    first += column.line < segment.begin_line;
    // A row is `lines` terms on. The caller adds one term for each.
    const std::int64_t term = column.line + std::int64_t{columns.lines - 1} * first;
    unrolled<pair_reals>([&](auto c) {
      in_array.address[c] += segment.step[c] * term;
      in_array.advance[c] *= columns.lines;
    });
    end += column.line < segment.end_line;
    in_tile.last += columns.paired && column.line == 0;
    const int towards_mirror = column.own_mirror ? 0 : index < columns.width ? 1 : -1;
    in_tile.mirror_start += towards_mirror * columns.mirror_distance;
    return column.exists;
  }
};

/// Calls body(segment, part) for each part of a line that this thread moves.
template <bool is_load, class T, class Body>
__device__ __forceinline__ void for_each_part(const TransformParameters<T>& parameters,
                                              const TileOrigin& origin, const Body& body) {
  const Transfer& transfer = is_load ? parameters.load : parameters.store;
  const Columns& columns = parameters.columns;
  const std::int64_t tile_offset = is_load ? origin.source : origin.destination;
  const std::uint32_t existing_lines = origin.lines;
#pragma unroll 1
  for (std::uint32_t s = transfer.first_segment; s < transfer.end_segment; ++s) {
    const ArraySegment<T>& segment = parameters.segments[s];
    const ThreadMap& thread_map = segment.thread_map;
    for_each_line(thread_map, [&](std::uint32_t index, std::uint32_t lane) {
      const LineInArray line = shared<LineInArray>(transfer.lines)[index];
      if (line.cut_index >= existing_lines) return;
      LinePart<T> part{{},
                       {line.start, line.start, transfer.last},
                       thread_map.begin + lane,
                       thread_map.end,
                       thread_map.lanes.value};
      ArrayCursor<T>& in_array = part.in_array;
      unrolled<pair_reals>([&](auto c) {
        in_array.address[c] = segment.first[c] + tile_offset + line.offset;
        in_array.advance[c] = segment.step[c] * part.lanes;
        in_array.weight[c] = segment.weight[c];
      });
      in_array.present = segment.present;
      in_array.packing = segment.packing;
      if (transfer.extras != absent) {
        const LineExtras<T> extras = shared<LineExtras<T>>(transfer.extras)[index];
        unrolled<pair_reals>([&](auto c) {
          in_array.weight[c] *= extras.weight;
          if (extras.part)
            in_array.address[c] += is_load ? parameters.source_imaginary : parameters.destination_imaginary;
        });
        if (columns.lines != 0 &&
            !part.place_column(transfer, segment, columns, origin.first_column, extras.column))
          return;
      }
      unrolled<pair_reals>([&](auto c) { in_array.address[c] += segment.step[c] * part.first; });
      part.mirror = thread_map.wraps ? 0 : part.in_tile.last;
      body(segment, part);
    });
  }
}

template <class T>
__device__ __forceinline__ void load_tile(const TransformParameters<T>& parameters,
                                          const TileOrigin& origin) {
  const Transfer& load = parameters.load;
  const auto load_part = [&](const ArraySegment<T>& segment, LinePart<T>& part) {
    in_batches<4>(part.first, part.end, part.lanes, segment.thread_map.batch, [&](const auto& j) {
      PairsFor<T, decltype(j)> pairs;
      part.in_array.load(pairs, j);
      pairs.before_dft(load.factors, part.in_tile, j);
      pairs.write(load.terms, part.in_tile, part.mirror, j);
    });
  };
  for_each_part<true>(parameters, origin, load_part);
}

template <class T>
__device__ __forceinline__ void store_tile(const TransformParameters<T>& parameters,
                                           const TileOrigin& origin) {
  const Transfer& store = parameters.store;
  const auto store_part = [&](const ArraySegment<T>& segment, LinePart<T>& part) {
    in_batches<4>(part.first, part.end, part.lanes, segment.thread_map.batch, [&](const auto& j) {
      PairsFor<T, decltype(j)> pairs;
      pairs.read(store.terms, part.in_tile, part.mirror, j);
      pairs.after_dft(store.factors, part.in_tile, j, store.reversed_bits);
      part.in_array.store(pairs, j);
    });
  };
  for_each_part<false>(parameters, origin, store_part);
}

}  // namespace qw::detail::gpu
