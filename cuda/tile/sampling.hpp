// The order in which a recipe's transfers will touch the tile.
#pragma once

#include "cuda/tile/recipe.hpp"

namespace qw::detail::gpu {

/// A copy as rows of evenly spaced elements.
struct CopyShape {
  std::size_t row_start = 0;  // the first coordinate that is not along a row
  std::int64_t columns = 1;
  std::int64_t rows = 1;
  bool even_rows = true;  // they are `row_stride` apart, and those that a last tile lacks come last
  std::int64_t row_stride = 0;
  bool cut_columns = false;  // the dimension that the grid cuts is the slowest along a row
  /// The elements from one line of that dimension to the next; all of them if there is none.
  std::int64_t line_elements = 0;
};

CopyShape copy_shape(const Walk& walk, SideIndex side);

/// Whether a copy moves vectors of `reals` reals, given a pointer that is aligned for them.
bool copies_vectors(const Recipe& recipe, SideIndex side, std::int64_t reals);

/// The number of a fold's lane coordinates that are nearer than its rows.
std::size_t inner_lanes(const Transfer& transfer, SideIndex side);

/// A sample of what a recipe asks of shared memory, from which its layout is chosen.
Accesses sample_accesses(const Recipe& recipe, std::int64_t real_bytes);

}  // namespace qw::detail::gpu
