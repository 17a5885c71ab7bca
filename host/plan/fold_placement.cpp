#include "host/plan/fold_placement.hpp"

#include <limits>

namespace qw::detail {

// An element goes to the slot of its first use, and later uses are copied from there. No fold weights the
// first use of an element that has two, so no patch reads a slot that another writes.
FoldPlacement place_fold(const LineEnd& end, const std::vector<TileSlot>& terms, TileSlot imaginary,
                         std::int64_t elements, bool loading) {
  const Fold& fold = end.fold;
  const bool conjugated = is_conjugated(end);
  constexpr TileSlot unplaced = std::numeric_limits<TileSlot>::max();
  FoldPlacement placement;
  placement.elements.assign(static_cast<std::size_t>(elements), unplaced);
  for (const int number : {0, 1}) {
    for (const int part : {0, 1}) {
      const FoldPiece& piece = fold.pieces[part][number];
      const TileSlot shift = part == 1 ? imaginary : 0;
      const double sign = conjugated && part == 1 ? -piece.sign : piece.sign;
      for (std::int64_t j = piece.begin; j < piece.end; ++j) {
        const std::int64_t element = piece.element(j);
        const TileSlot slot = terms[static_cast<std::size_t>(j)] + shift;
        TileSlot& home = placement.elements[static_cast<std::size_t>(element)];
        if (home == unplaced) home = slot;
        const TileSlot origin = fold.complex ? home + shift : home;
        const double weight = fold.is_edge(element) ? sign * fold.edge_weight : sign;
        if (origin != slot || weight != 1) placement.patches.add(slot, origin, weight);
      }
    }
  }
  if (!loading) return placement;
  for (const int part : {0, 1}) {
    for (std::size_t j = 0; j < terms.size(); ++j) {
      const TileSlot slot = terms[j] + (part == 1 ? imaginary : 0);
      if (fold.find(part, static_cast<std::int64_t>(j)) == nullptr) placement.patches.add(slot, slot, 0);
    }
  }
  return placement;
}

}  // namespace qw::detail
