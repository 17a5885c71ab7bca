// A fold, worked out for one line of a tile: which slot each element is copied to or from, and what must be
// patched so that the slots hold the terms.
#pragma once

#include <cstdint>
#include <vector>

#include "host/plan/line_method.hpp"

namespace qw::detail {

/// The position of a real in a tile, in any terms in which positions add.
using TileSlot = std::uint64_t;

/// tile[slot] = weight * tile[origin], or zero if the weight is.
struct Patches {
  std::vector<TileSlot> slots;
  std::vector<TileSlot> origins;
  std::vector<double> weights;

  void add(TileSlot slot, TileSlot origin, double weight) {
    slots.push_back(slot);
    origins.push_back(origin);
    weights.push_back(weight);
  }
};

struct FoldPlacement {
  std::vector<TileSlot> elements;  // of the real part, if the line is complex
  Patches patches;
};

/// `terms` are the slots of the terms' real parts, and the line has `elements` elements. On the way in, parts
/// that the fold leaves out are patched to zero.
FoldPlacement place_fold(const LineEnd& end, const std::vector<TileSlot>& terms, TileSlot imaginary,
                         std::int64_t elements, bool loading);

inline bool has_step(const LineEnd& end) { return end.twist || end.pair; }

/// Whether the imaginary parts come with a minus sign that is left out of the patches. A complex line is
/// conjugated as it is copied, and a real one by its twist or pair step.
inline bool is_conjugated(const LineEnd& end) {
  return end.fold.pieces[Fold::imaginary][Fold::head].sign < 0 && (end.fold.complex || has_step(end));
}

}  // namespace qw::detail
