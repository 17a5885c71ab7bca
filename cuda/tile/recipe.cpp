#include "cuda/tile/recipe.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

namespace qw::detail::gpu {

Coordinate along(VirtualSlot unit, std::int64_t length, const Position& step) {
  Coordinate coordinate{{}, step, {std::abs(step.offset[0]), std::abs(step.offset[1])}};
  coordinate.slots.resize(static_cast<std::size_t>(length));
  for (std::size_t i = 0; i < coordinate.slots.size(); ++i) coordinate.slots[i] = i * unit;
  return coordinate;
}

void sort_by_distance(Walk& walk, SideIndex side) {
  std::ranges::stable_sort(walk, {}, [side](const Coordinate& coordinate) {
    constexpr std::int64_t last = std::numeric_limits<std::int64_t>::max();
    const std::int64_t distance = coordinate.distance.at(side);
    return std::pair(coordinate.slots.size() == 1, distance == 0 ? last : distance);
  });
}

}  // namespace qw::detail::gpu
