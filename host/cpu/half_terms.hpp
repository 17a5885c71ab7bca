// A real line of odd length is a complex DFT of all its points in the planner's method. But one side of that
// DFT is real and the other Hermitian, so each needs only half the terms, and a DFT that knows it half the
// arithmetic.
#pragma once

#include <optional>

#include "host/plan/pass.hpp"

namespace qw::detail::cpu {

/// The two ends around a real DFT. Each has (n + 1) / 2 terms: the reals two by two, or bins 0 to n / 2.
struct HalfTerms {
  LineEnd entry;
  LineEnd exit;
  bool inverse = false;  // the DFT is from the bins to the reals
};

/// None unless the line is such a one, with no window.
std::optional<HalfTerms> half_terms(const TileAxis& line);

}  // namespace qw::detail::cpu
