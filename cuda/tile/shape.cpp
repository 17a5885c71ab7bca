#include "cuda/tile/shape.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::gpu {

std::int64_t nearness(const Dimension& dimension) {
  const std::int64_t output = std::abs(dimension.output_stride);
  return dimension.input_stride == 0 ? output : std::min(std::abs(dimension.input_stride), output);
}

std::vector<Dimension> by_nearness(std::vector<Dimension> batch) {
  std::ranges::stable_sort(batch, {}, nearness);
  return batch;
}

Coordinate Inside::place(Layout& layout) const {
  Coordinate coordinate =
      along(layout.add(dimension.length), dimension.length,
            {.offset = {dimension.input_stride, dimension.output_stride}, .line = cut ? 1 : 0});
  coordinate.factor_strides = dimension.factor_strides;
  return coordinate;
}

std::uint32_t extend_grid(GridRecipe& recipe, const Dimension& tiles) {
  Grid& grid = recipe.grid;
  // Far more than any device's memory holds: such a plan is refused when it runs.
  const std::int64_t length = std::min<std::int64_t>(tiles.length, std::int64_t{1} << 31);
  if (grid.rank == max_grid_rank) throw std::length_error("a pass has too many batch dimensions");
  grid.dimensions[grid.rank] = {Divisor(length), tiles.input_stride, tiles.output_stride};
  recipe.factor_strides.push_back(tiles.factor_strides);
  return grid.rank++;
}

std::vector<Inside> take_lines(const std::vector<Dimension>& batch, std::int64_t lines, GridRecipe& recipe) {
  Grid& grid = recipe.grid;
  std::vector<Inside> inside;
  for (const Dimension& dimension : batch) {
    if (lines <= 1) {
      extend_grid(recipe, dimension);
    } else if (dimension.length <= lines) {
      inside.push_back({dimension});
      lines /= dimension.length;
    } else {
      const std::int64_t tiles = divide_up(dimension.length, lines);
      inside.push_back({in_steps_of(dimension, 1, lines), true});
      grid.cut = extend_grid(recipe, in_steps_of(dimension, lines, tiles));
      grid.lines = static_cast<std::uint32_t>(lines);
      grid.last_lines = static_cast<std::uint32_t>(dimension.length - (tiles - 1) * lines);
      lines = 1;
    }
  }
  return inside;
}

}  // namespace qw::detail::gpu
