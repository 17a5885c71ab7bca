// Boxes, and ways to share an array out as boxes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <quarterwave/mpi.hpp>

namespace qw::mpi::detail {

using namespace qw::detail;  // NOLINT(google-build-using-namespace): this component is a part of those
                             // internals

using Extents = std::vector<std::int64_t>;
/// Positions in a shape.
using DimensionList = std::vector<std::size_t>;
/// A box for each rank. All have the array's rank, and the empty ones are all zeros.
using BoxLayout = std::vector<Box>;

Box whole_box(const Extents& shape);
Box empty_box(std::size_t rank);
Extents extents_of(const Box& box);
std::int64_t volume_of(const Box& box);
bool same_box(const Box& a, const Box& b);
bool meet(const Box& a, const Box& b);
Box intersection(const Box& a, const Box& b);

/// Part `index` of `count` along one dimension. Their lengths differ by one at most.
Box part_of(Box box, std::size_t dimension, std::int64_t index, std::int64_t count);

/// Cuts a box into a grid of `count` parts at most, along some of these dimensions, and fills up with empty
/// boxes. The largest part is about as small as it can be. If `square`, the cuts are shared evenly among the
/// dimensions; otherwise the earlier ones get all that they can take.
BoxLayout split(const Box& box, const DimensionList& dimensions, std::int64_t count, bool square = false);

/// Whether every box that is not empty spans a dimension.
bool is_whole(const BoxLayout& layout, const Extents& shape, std::size_t dimension);

std::int64_t largest_volume(const BoxLayout& layout);

/// The layout of an array whose whole dimension has another length.
BoxLayout resized(BoxLayout layout, std::size_t dimension, std::int64_t length);

}  // namespace qw::mpi::detail
