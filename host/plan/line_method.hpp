// The method for one axis of a transform: its reduction to a complex DFT, within its windows.
#pragma once

#include <cstdint>
#include <optional>

#include "host/math/factors.hpp"
#include "host/math/reductions.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

bool operator==(const Fold& a, const Fold& b);
bool operator==(const LineEnd& a, const LineEnd& b);
bool operator==(const LineMethod& a, const LineMethod& b);

using reductions::complex_end;

/// Its DFT is a convolution if that has a prime factor over `largest_prime`.
LineMethod line_method(const TransformAxis& axis, int sign, bool orthogonalize,
                       std::int64_t largest_prime = largest_smooth_prime);

/// The method for the inverse in a filter. It finds each element in the term where line_method() for the
/// forward transform leaves it, so a tile need not be reordered between the two.
LineMethod returning_method(const TransformAxis& axis, bool orthogonalize, std::int64_t largest_prime);

/// A fold that does no more than view the line as a complex array. Distances count elements of the line.
struct PlainFold {
  std::int64_t first = 0;      // where the real part of term 0 is
  std::int64_t step = 1;       // from one term to the next
  std::int64_t imaginary = 0;  // from a real part to its imaginary part; 0 on a complex line
  bool conjugate = false;
};

std::optional<PlainFold> as_plain(const Fold& fold, std::int64_t terms);

}  // namespace qw::detail
