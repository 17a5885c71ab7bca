// Every transform of a line, as one complex DFT with exponent sign -1 between two cheap ends:
//
//   load by the fold -> twist -> pair -> DFT of `points` terms -> pair -> twist -> store by the fold, times
//   gain
#pragma once

#include <cstdint>
#include <optional>

#include "host/math/phase.hpp"
#include "host/plan/fold.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

bool operator==(const Fold& a, const Fold& b);

/// What happens between the user's line and one side of the DFT.
struct LineEnd {
  Fold fold;
  /// Multiplies term j by twist(j).
  std::optional<Phase> twist;
  /// Applies mirror_butterfly to terms k and points-k with the factor pair(k). This holds for any k from 0 to
  /// `points`, so either term of a pair may play k. The fold's side then has points+1 terms; on the DFT's
  /// side term `points` is term 0 again.
  std::optional<Phase> pair;

  bool operator==(const LineEnd&) const = default;
};

struct LineMethod {
  std::int64_t points = 1;
  /// 0 if `points` has no prime factor over 13. Otherwise the length of Bluestein's convolution.
  std::int64_t padded = 0;
  LineEnd entry;
  LineEnd exit;
  /// A factor that the result still lacks. The planner includes it in the scale of a pass.
  double gain = 1;

  bool operator==(const LineMethod&) const = default;
};

LineMethod line_method(const TransformAxis& axis, int sign, bool orthogonalize);

/// The method for the inverse in a filter. It finds each element in the term where line_method() for the
/// forward transform leaves it, so a tile need not be reordered between the two.
LineMethod returning_method(const TransformAxis& axis, bool orthogonalize);

/// The number of terms on the fold's side of an end.
inline std::int64_t fold_terms(const LineEnd& end, std::int64_t points) {
  return points + (end.pair ? 1 : 0);
}

/// A fold that does no more than view the line as a complex array. Distances count elements of the line.
struct PlainFold {
  std::int64_t first = 0;      // where the real part of term 0 is
  std::int64_t step = 1;       // from one term to the next
  std::int64_t imaginary = 0;  // from a real part to its imaginary part; 0 on a complex line
  bool conjugate = false;
};

std::optional<PlainFold> as_plain(const Fold& fold, std::int64_t terms);

/// The end that reads or writes `points` complex elements as they are, or their conjugates.
LineEnd complex_end(std::int64_t points, bool conjugate);

}  // namespace qw::detail
