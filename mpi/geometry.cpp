#include "mpi/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "host/math/factors.hpp"

namespace qw::mpi::detail {
namespace {

/// The cuts along each of some lengths that make the largest part small.
class GridSearch {
 public:
  GridSearch(Extents lengths, bool square) : lengths_(std::move(lengths)), square_(square) {}

  struct ProcessGrid {
    double cost = 1;
    Extents cuts;
  };

  const ProcessGrid& best(std::size_t first, std::int64_t count) {
    const auto [entry, is_new] = memo_.try_emplace({first, count});
    if (!is_new || first == lengths_.size()) return entry->second;
    ProcessGrid& grid = entry->second;
    grid.cost = std::numeric_limits<double>::infinity();
    const std::int64_t length = lengths_[first];
    // Of the cuts that leave the same number for the other dimensions, only the most can be best.
    for (std::int64_t cuts = std::min(count, length); cuts > 0; cuts = count / (count / cuts + 1)) {
      const ProcessGrid& rest = best(first + 1, count / cuts);
      const double logarithm = std::log2(static_cast<double>(cuts));
      // Each cut of a later dimension means shorter rows, and more messages.
      const double dislike = square_                 ? 1e-3 * logarithm * logarithm
                             : first > 0 && cuts > 1 ? 0.05 * static_cast<double>(first)
                                                     : 0;
      const double cost = static_cast<double>(divide_up(length, cuts)) * (1 + dislike) * rest.cost;
      if (cost >= grid.cost) continue;
      grid = {cost, rest.cuts};
      grid.cuts.insert(grid.cuts.begin(), cuts);
    }
    return grid;
  }

 private:
  Extents lengths_;
  bool square_;
  std::map<std::pair<std::size_t, std::int64_t>, ProcessGrid> memo_;
};

}  // namespace

Box whole_box(const Extents& shape) { return {Extents(shape.size()), shape}; }

Box empty_box(std::size_t rank) { return whole_box(Extents(rank)); }

Extents extents_of(const Box& box) {
  Extents extents = box.end;
  for (std::size_t d = 0; d < extents.size(); ++d) extents[d] -= box.begin[d];
  return extents;
}

std::int64_t volume_of(const Box& box) { return static_cast<std::int64_t>(box.size()); }

bool same_box(const Box& a, const Box& b) { return a.begin == b.begin && a.end == b.end; }

bool meet(const Box& a, const Box& b) {
  for (std::size_t d = 0; d < a.begin.size(); ++d) {
    if (std::max(a.begin[d], b.begin[d]) >= std::min(a.end[d], b.end[d])) return false;
  }
  return true;
}

Box intersection(const Box& a, const Box& b) {
  if (!meet(a, b)) return empty_box(a.begin.size());
  Box both = a;
  for (std::size_t d = 0; d < a.begin.size(); ++d) {
    both.begin[d] = std::max(a.begin[d], b.begin[d]);
    both.end[d] = std::min(a.end[d], b.end[d]);
  }
  return both;
}

Box part_of(Box box, std::size_t dimension, std::int64_t index, std::int64_t count) {
  const std::int64_t first = box.begin[dimension];
  const std::int64_t length = box.end[dimension] - first;
  const auto start = [&](std::int64_t part) {
    return first + part * (length / count) + std::min(part, length % count);
  };
  box.begin[dimension] = start(index);
  box.end[dimension] = start(index + 1);
  return volume_of(box) == 0 ? empty_box(box.begin.size()) : box;
}

BoxLayout split(const Box& box, const DimensionList& dimensions, std::int64_t count, bool square) {
  BoxLayout parts{box};
  if (volume_of(box) > 0) {
    Extents lengths;
    for (const std::size_t d : dimensions) lengths.push_back(box.end[d] - box.begin[d]);
    const Extents cuts = GridSearch(lengths, square).best(0, count).cuts;
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      for (const Box& part : std::exchange(parts, {})) {
        for (std::int64_t index = 0; index < cuts[i]; ++index)
          parts.push_back(part_of(part, dimensions[i], index, cuts[i]));
      }
    }
  }
  parts.resize(static_cast<std::size_t>(count), empty_box(box.begin.size()));
  return parts;
}

bool is_whole(const BoxLayout& layout, const Extents& shape, std::size_t dimension) {
  return std::ranges::all_of(layout, [&](const Box& box) {
    return volume_of(box) == 0 || box.end[dimension] - box.begin[dimension] == shape[dimension];
  });
}

std::int64_t largest_volume(const BoxLayout& layout) {
  return volume_of(*std::ranges::max_element(layout, {}, volume_of));
}

BoxLayout resized(BoxLayout layout, std::size_t dimension, std::int64_t length) {
  for (Box& box : layout) {
    if (volume_of(box) > 0) box.end[dimension] = length;
  }
  return layout;
}

}  // namespace qw::mpi::detail
