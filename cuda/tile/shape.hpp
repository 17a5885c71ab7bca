// Shares a batch out between the inside of a tile and the grid.
#pragma once

#include <cstdint>
#include <vector>

#include "cuda/tile/recipe.hpp"

namespace qw::detail::gpu {

/// How near a dimension's neighbours are on the side where they are nearer. A repeated input does not count.
std::int64_t nearness(const Dimension& dimension);

/// The dimensions of a batch, nearest first.
std::vector<Dimension> by_nearness(std::vector<Dimension> batch);

/// A batch dimension, or the part of it, that is inside a tile.
struct Inside {
  Dimension dimension;
  bool cut = false;

  /// Adds it to the layout.
  [[nodiscard]] Coordinate place(Layout& layout) const;
};

/// Takes up to `lines` lines into the tile: whole dimensions from the front of `batch`, then part of one.
/// The rest are appended to the grid.
std::vector<Inside> take_lines(const std::vector<Dimension>& batch, std::int64_t lines, GridRecipe& recipe);

/// Appends a dimension to the grid, and returns its number.
std::uint32_t extend_grid(GridRecipe& recipe, const Dimension& tiles);

}  // namespace qw::detail::gpu
