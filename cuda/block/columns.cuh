// The columns of a tile in a split pass: which short lines they are, and their factors.
#pragma once

#include "../thread/global_tables.cuh"
#include "tile.cuh"
#include "tile_program.hpp"

namespace qw::detail::gpu {

struct Column {
  std::uint32_t line;
  bool exists;
  bool own_mirror;  // the mirrors of its terms are in the same line
};

/// After a pair step line 0 is its own mirror, and so is the middle line, which takes the column to spare.
__device__ __forceinline__ Column locate_column(const Columns& columns, std::uint32_t first_column,
                                                std::uint32_t column) {
  const bool mirror = column >= columns.width;
  const std::uint32_t line = first_column + (mirror ? column - columns.width : column);
  if (columns.paired && line == 0)
    return {mirror ? columns.lines / 2 : 0, !mirror || columns.lines % 2 == 0, true};
  const std::uint32_t opposite = columns.lines - 1 + columns.paired - line;
  return {mirror ? opposite : line, line < columns.count && !(mirror && opposite == line), opposite == line};
}

__device__ __forceinline__ std::int64_t line_offset(const Transfer& transfer, std::uint32_t line) {
  const LineDigit* digits = shared<LineDigit>(transfer.digits);
  std::int64_t offset = 0;
#pragma unroll 1
  for (std::uint32_t d = 0; d < transfer.digit_count; ++d)
    offset += digits[d].length.take_digit(line) * digits[d].stride;
  return offset;
}

/// A column's factors are in two levels, so there are only about twice the square root of its length to find.
template <class T>
__device__ __forceinline__ void fill_column_factors(const TransformParameters<T>& parameters,
                                                    std::uint32_t first_column) {
  const Columns& columns = parameters.columns;
#pragma unroll 1
  for (std::uint32_t f = 0; f < columns.factor_count; ++f) {
    const ColumnFactors& factors = columns.factors[f];
    const SharedFactors& in_tile = factors.in_tile;
    const std::uint32_t count = factors.entries.value * (columns.width << columns.mirrored);
#pragma unroll 1
    for (std::uint32_t i = threadIdx.x; i < count; i += blockDim.x) {
      std::uint32_t column = i;
      std::uint32_t entry = factors.entries.take_digit(column);
      const Column found = locate_column(columns, first_column, column);
      if (!found.exists) continue;
      const bool fine = entry >= factors.coarse_count;
      if (fine) entry -= factors.coarse_count;
      const bool is_product = factors.four_step && !fine && entry + 1 == factors.coarse_count;
      const std::uint64_t row = is_product ? factors.last_row : fine ? entry : entry << in_tile.shift;
      std::uint32_t line = found.line;
      if (factors.four_step) columns.divisor.take_digit(line);
      Complex<T> value = look_up<T>(parameters.tables, factors.source,
                                    factors.four_step ? line * row : line + columns.lines * row);
      if (fine) value.re -= 1;
      const SharedAddress table =
          fine ? in_tile.fine + column * in_tile.fine_pitch : in_tile.coarse + column * in_tile.coarse_pitch;
      store_shared(shared<T>(table) + 2 * entry, value);
    }
  }
}

}  // namespace qw::detail::gpu
