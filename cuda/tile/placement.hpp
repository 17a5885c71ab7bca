// A fold, worked out for one line of a tile: which slot each element is copied to or from, and what must be
// patched so that the slots hold the terms.
#pragma once

#include <cstdint>
#include <vector>

#include "cuda/tile/layout.hpp"
#include "host/plan/fold.hpp"

namespace qw::detail::gpu {

struct Patches {
  std::vector<VirtualSlot> slots;
  std::vector<VirtualSlot> origins;
  std::vector<double> weights;

  void add(VirtualSlot slot, VirtualSlot origin, double weight) {
    slots.push_back(slot);
    origins.push_back(origin);
    weights.push_back(weight);
  }
};

struct FoldPlacement {
  std::vector<VirtualSlot> elements;  // of the real part, if the line is complex
  Patches patches;
};

/// `terms` are the slots of the terms' real parts. If `conjugated`, something else negates the imaginary
/// parts. On the way in, parts that the fold leaves out are patched to zero.
FoldPlacement place_fold(const Fold& fold, const std::vector<VirtualSlot>& terms, VirtualSlot imaginary,
                         std::int64_t elements, bool conjugated, bool loading);

/// Whether the imaginary parts come with a minus sign.
inline bool negates_imaginary(const Fold& fold) { return fold.runs[1][0].sign < 0; }

}  // namespace qw::detail::gpu
