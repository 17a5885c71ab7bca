#include "cuda/tile/sampling.hpp"

#include <algorithm>
#include <span>

namespace qw::detail::gpu {
namespace {

constexpr std::size_t sampled_requests = 8;

using WalkView = std::vector<const Coordinate*>;

WalkView view(const Walk& walk) {
  WalkView pointers;
  for (const Coordinate& coordinate : walk) pointers.push_back(&coordinate);
  return pointers;
}

/// Requests spread over a walk in which each thread takes `vector` neighbouring items, one request for each.
/// If there is a `flipped` coordinate, mirror columns run through it backwards.
Accesses::Fixed sample(const WalkView& walk, std::size_t vector, bool complex,
                       const Coordinate* flipped = nullptr) {
  std::size_t items = 1;
  for (const Coordinate* coordinate : walk) items *= coordinate->slots.size();
  const auto slot_of = [&](std::size_t item) {
    VirtualSlot slot = 0;
    bool mirror = false;
    for (const Coordinate* coordinate : walk) {
      const std::size_t length = coordinate->slots.size();
      const std::size_t index = item % length;
      item /= length;
      mirror = mirror || (coordinate->step.column == mirror_bit && index == 1);
      slot += coordinate->slots[mirror && coordinate == flipped ? length - 1 - index : index];
    }
    return slot;
  };

  Accesses::Fixed requests{{}, complex};
  const std::size_t warps = items / (warp_size * vector);
  const std::size_t samples = std::min(warps, sampled_requests);
  for (std::size_t s = 0; s < samples; ++s) {
    // An odd spacing meets every alignment of a warp in its row.
    const std::size_t warp = s * (warps / samples | 1) % warps;
    for (std::size_t lane = 0; lane < warp_size; ++lane) {
      requests.slots.push_back(slot_of((warp * warp_size + lane) * vector + s % vector));
    }
  }
  return requests;
}

}  // namespace

CopyShape copy_shape(const Walk& walk, SideIndex side) {
  CopyShape shape;
  const std::int64_t stride = walk.front().step.offset.at(side);
  bool cut = false;
  for (const Coordinate& coordinate : walk) {
    const std::int64_t length = std::ssize(coordinate.slots);
    if (length == 1) break;
    const std::int64_t offset = coordinate.step.offset.at(side);
    const bool cuts = coordinate.step.line != 0;
    if (cuts) shape.line_elements = shape.columns * shape.rows;
    if (shape.rows == 1 && !cut && offset == shape.columns * stride) {
      shape.columns *= length;
      shape.cut_columns = cuts;
      ++shape.row_start;
    } else {
      if (shape.rows == 1) shape.row_stride = offset;
      if (offset != shape.rows * shape.row_stride || (cut && !shape.cut_columns)) shape.even_rows = false;
      shape.rows *= length;
    }
    cut = cut || cuts;
  }
  if (!cut) shape.line_elements = shape.columns * shape.rows;
  return shape;
}

bool copies_vectors(const Recipe& recipe, SideIndex side, std::int64_t reals) {
  const Transfer& transfer = recipe.transfers.at(side);
  const CopyShape shape = copy_shape(transfer.walk, side);
  const auto whole = [&](std::int64_t count) { return count % reals == 0; };
  if (transfer.complex || transfer.walk.front().step.offset.at(side) != 1 || !whole(shape.columns))
    return false;
  if (shape.cut_columns && !whole(shape.line_elements * recipe.grid.last_lines)) return false;
  const auto whole_rows = [&](const Coordinate& rows) {
    return rows.slots.size() == 1 || whole(rows.step.offset.at(side));
  };
  const auto whole_tiles = [&](const GridDimension& tiles) {
    return tiles.tiles.value == 1 ||
           whole(side == source_side ? tiles.source_stride : tiles.destination_stride);
  };
  return std::ranges::all_of(std::span(transfer.walk).subspan(shape.row_start), whole_rows) &&
         std::ranges::all_of(std::span(recipe.grid.dimensions, recipe.grid.rank), whole_tiles);
}

std::size_t inner_lanes(const Transfer& transfer, SideIndex side) {
  const auto outer = std::ranges::find_if(transfer.walk, [&](const Coordinate& lanes) {
    return lanes.slots.size() == 1 || lanes.distance.at(side) >= transfer.rows.distance.at(side);
  });
  return static_cast<std::size_t>(outer - transfer.walk.begin());
}

Accesses sample_accesses(const Recipe& recipe, std::int64_t real_bytes) {
  Accesses accesses;
  for (const Work& work : recipe.work) {
    if (work.step.action == Action::multiply)
      accesses.fixed.push_back(sample(view(work.walk), 1, work.imaginary != 0));
    if (work.step.action != Action::stage) continue;
    const std::uint32_t global = work.step.flags & (Step::from_global | Step::to_global);
    if (global == 0) accesses.free.push_back({work.pitch, work.imaginary});
    if (global == Step::from_global || global == Step::to_global) {
      accesses.fixed.push_back(sample(view(work.walk), 1, recipe.layout.interleaves(work.imaginary)));
    }
  }
  for (const SideIndex side : {source_side, destination_side}) {
    const Transfer& transfer = recipe.transfers.at(side);
    WalkView walk = view(transfer.walk);
    if (transfer.way == Transfer::Way::copy) {
      const std::int64_t reals = vector_bytes / real_bytes;
      const std::int64_t vector = copies_vectors(recipe, side, reals) ? reals : 1;
      accesses.fixed.push_back(sample(walk, static_cast<std::size_t>(vector), transfer.complex));
    } else if (transfer.way == Transfer::Way::fold) {
      walk.insert(walk.begin() + static_cast<std::ptrdiff_t>(inner_lanes(transfer, side)), &transfer.rows);
      accesses.fixed.push_back(sample(walk, 1, false, transfer.fold.woven ? &transfer.rows : nullptr));
    }
  }
  return accesses;
}

}  // namespace qw::detail::gpu
