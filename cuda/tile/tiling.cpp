#include "cuda/tile/tiling.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::gpu {

std::int64_t nearness(const Dimension& dimension) {
  const std::int64_t output = std::abs(dimension.output_stride);
  return dimension.input_stride == 0 ? output : std::min(std::abs(dimension.input_stride), output);
}

Tiling cut_into_tiles(std::vector<Dimension> batch, std::int64_t lines, std::int64_t real_bytes) {
  std::ranges::stable_sort(batch, {}, nearness);
  Tiling tiling;
  for (const Dimension& dimension : batch) {
    if (lines <= 1) {
      tiling.outside.push_back(dimension);
    } else if (dimension.length <= lines) {
      tiling.inside.push_back(dimension);
      lines /= dimension.length;
    } else {
      // Tiles are as equal as they can be while they start at whole sectors.
      const std::int64_t tiles = divide_up(dimension.length, lines);
      const std::int64_t in_sector =
          divide_up(sector_bytes, std::max<std::int64_t>(nearness(dimension), 1) * real_bytes);
      lines = std::min(lines, round_up(divide_up(dimension.length, tiles), in_sector));
      tiling.inside.push_back(in_steps_of(dimension, 1, lines));
      tiling.outside.push_back(in_steps_of(dimension, lines, tiles));
      tiling.last_lines = dimension.length - (tiles - 1) * lines;
      lines = 1;
    }
  }
  return tiling;
}

TileGrid grid_of(const Tiling& tiling, std::int64_t real_bytes, Tables& tables) {
  // No device's memory holds more tiles than this. Such a plan is refused when it runs.
  constexpr std::int64_t too_many = std::int64_t{1} << 31;
  TileGrid grid;
  std::vector<TileDimension> far;
  std::int64_t count = 1;
  for (const Dimension& dimension : tiling.outside) {
    const std::int64_t tiles = std::min(dimension.length, too_many);
    TileDimension& made = grid.rank < near_dimensions ? grid.near[grid.rank] : far.emplace_back();
    made = {Divisor(tiles), dimension.input_stride * real_bytes, dimension.output_stride * real_bytes};
    std::ranges::copy(dimension.factor_strides, made.factor_strides);
    ++grid.rank;
    count = std::min(count * tiles, too_many);
  }
  if (!far.empty()) grid.far = tables.add(far);
  grid.count = static_cast<std::uint32_t>(count);
  if (tiling.is_cut()) {
    grid.cut = 0;
    grid.lines = static_cast<std::uint32_t>(tiling.inside.back().length);
    grid.last_lines = static_cast<std::uint32_t>(tiling.last_lines);
  }
  return grid;
}

PrefetchRegion prefetch_region_of(std::vector<Dimension> dimensions, std::int64_t element_reals,
                                  std::int64_t offset_bits, std::int64_t real_bytes) {
  PrefetchRegion region;
  for (Dimension& dimension : dimensions) {
    const std::int64_t stride = dimension.input_stride * real_bytes;
    if (stride < 0) region.start += stride * (dimension.length - 1);
    dimension = {stride == 0 ? 1 : dimension.length, std::abs(stride), std::abs(stride)};
  }
  dimensions = simplify(std::move(dimensions));
  // A gap of less than a sector may as well be fetched.
  std::int64_t run = element_reals * real_bytes;
  auto outer = dimensions.begin();
  for (; outer != dimensions.end() && outer->input_stride < run + sector_bytes; ++outer)
    run += (outer->length - 1) * outer->input_stride;
  std::vector<Dimension> rest(outer, dimensions.end());
  if (rest.size() > 2) return {};
  rest.resize(2);

  const std::int64_t starts =
      offset_bits * real_bytes | region.start | rest[0].input_stride | rest[1].input_stride;
  const std::int64_t run_lines =
      divide_up(run, cache_line_bytes) +
      (starts % std::min<std::int64_t>(std::bit_ceil<std::uint64_t>(run), cache_line_bytes) == 0 ? 0 : 1);
  const std::int64_t lines = run_lines * rest[0].length * rest[1].length;
  if (lines > std::numeric_limits<std::uint16_t>::max()) return {};
  region.lines = static_cast<std::uint32_t>(lines);
  region.run_lines = SmallDivisor(run_lines);
  region.runs = SmallDivisor(rest[0].length);
  region.last_byte = static_cast<std::uint32_t>(run - real_bytes);
  region.run_stride = rest[0].input_stride;
  region.plane_stride = rest[1].input_stride;
  return region;
}

}  // namespace qw::detail::gpu
