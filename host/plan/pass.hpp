// The kinds of pass. Each reads its source once and writes its destination once, and describes geometry
// only: the schedule says which arrays it works on. Source and destination may be the same elements, so a
// tile is loaded whole before any of it is stored.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "host/math/functions.hpp"
#include "host/math/tridiagonal.hpp"
#include "host/plan/line_method.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

struct TileAxis {
  TransformAxis axis;  // with the strides of this pass's source and destination
  LineMethod method;

  bool operator==(const TileAxis&) const = default;
};

/// Transforms whole lines, along one axis or several in the order given. An axis whose folds are not complex
/// acts on each part of complex data; if all are such, the planner presents the data as real.
struct TilePass {
  std::vector<TileAxis> axes;
  Storage source = Storage::real;
  Storage destination = Storage::real;

  bool operator==(const TilePass&) const = default;
};

/// One digit of a mixed-radix index, and how far it moves in memory.
struct Digit {
  std::int64_t length = 1;
  std::int64_t stride = 0;

  bool operator==(const Digit&) const = default;
};

/// Where a split pass finds or leaves point `row` of short line `line`.
struct SplitSide {
  /// On the user's array: the point is term `line + lines * row` of this end, and `stride` separates
  /// elements.
  std::optional<LineEnd> end;
  /// Otherwise it is a complex number at `row * stride` plus the offset of `line`, read as these digits,
  /// least significant first.
  std::vector<Digit> line_digits;
  std::int64_t stride = 0;

  bool operator==(const SplitSide&) const = default;
};

/// One factor of a line too long for a tile (the four-step method): `lines` short DFTs of `length` points.
/// A `pair` step joins point `row` of `line` with point `length-1-row` of line `lines-line`, except on line
/// 0.
struct SplitPass {
  std::int64_t length = 1;  // has no prime factor over Limits::largest_prime
  std::int64_t lines = 1;
  SplitSide source;
  SplitSide destination;
  /// Unless the period is 0, result k is multiplied by exp(-2 pi i k (line / twiddle_divisor) / period).
  std::int64_t twiddle_period = 0;
  std::int64_t twiddle_divisor = 1;
  /// Result k goes to the row whose index is k with its bits reversed.
  bool bit_reversed = false;

  bool operator==(const SplitPass&) const = default;
};

/// Swaps, in place, each complex element of a line with the one whose index has the same bits in reverse.
struct BitReversalPass {
  int bits = 0;
  std::int64_t stride = 0;

  bool operator==(const BitReversalPass&) const = default;
};

/// Works term by term, with no DFT. A side with no line end is a plain complex array.
struct PointwisePass {
  enum class Action : std::uint8_t {
    chirp_in,   // entry end, times the chirp, then zeros up to method.padded terms
    filter,     // term k becomes conj(term * chirp_spectrum[k]), for method.padded terms
    chirp_out,  // conj(term) times the chirp, then the exit end
    separate,   // Z to A = (Z_k + conj Z_-k) / 2 and B = (Z_k - conj Z_-k) / 2i, for method.points terms
    combine,    // A and B to Z = A + i B
  };
  // For `separate` and `combine`, A and B are interleaved arrays that stand where the real and the imaginary
  // part of that side would.

  Action action = Action::filter;
  LineMethod method;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;

  bool operator==(const PointwisePass&) const = default;
};

/// What multiplies the elements of a spectrum. Each factor is an array, which every dimension steps through
/// by its own stride.
struct Multiplier {
  enum class Rule : std::uint8_t {
    product,
    reciprocal_sum,  // of real factors and then the run's shift; 0 where the sum is
  };

  Rule rule = Rule::product;
  bool complex = false;  // the factors are, and interleaved
  bool conjugate = false;
  /// With none, the one factor is Array::extra.
  std::vector<std::shared_ptr<const std::vector<double>>> tables;
  /// Where in each table the factor of the first element is.
  FactorOffsets starts{};
  /// The one table is real and even: along an Operation::dft axis, bin k has the factor of min(k, n - k). In
  /// a FilterPass that holds for the tile's axes. The planner cuts every other such axis into its two halves.
  bool mirrored = false;
  /// What makes an element, as the pass holds it, that of the spectrum in the caller's norm. Only a function
  /// cares.
  double unit = 1;

  [[nodiscard]] std::size_t factor_count() const { return tables.empty() ? 1 : tables.size(); }
  [[nodiscard]] Multiplier starting_at(const FactorOffsets& offsets) const {
    Multiplier later = *this;
    for (std::size_t f = 0; f < max_factors; ++f) later.starts[f] += offsets[f];
    return later;
  }
  bool operator==(const Multiplier&) const = default;
};

/// Transforms a tile, multiplies it, and transforms it back. The spectrum never leaves the chip, so
/// `forward` has no output strides and `inverse` no input strides.
struct FilterPass {
  TilePass forward;
  Multiplier multiplier;
  std::vector<FactorOffsets> factor_strides;  // of the forward pass's axes
  TilePass inverse;                           // the same axes in reverse order, by their returning_method()
  bool orthogonalize = false;

  bool operator==(const FilterPass&) const = default;
};

/// Multiplies an array in place. All its dimensions are in the batch.
struct MultiplyPass {
  Multiplier multiplier;
  bool complex = false;  // the array is, and interleaved

  bool operator==(const MultiplyPass&) const = default;
};

/// Copies reals, or adds them to the destination. All their dimensions are in the batch. A run that lacks the
/// source array leaves the pass out.
struct CopyPass {
  bool adds = false;

  bool operator==(const CopyPass&) const = default;
};

/// The whole of an exact convolution of 64-bit integers, which count as doubles here. The parts of the source
/// are the two sequences, and those of the destination the result and the workspace. On a GPU, Array::extra
/// receives 0, or else 1 and the result nothing, if it might not fit.
struct ExactPass {
  std::array<std::int64_t, 2> lengths{};
  int bits = 0;  // of the transforms' length

  bool operator==(const ExactPass&) const = default;
};

/// Solves (R + sum) u = source along each line, where R is tridiagonal, and the sum is that of an entry of
/// each table of eigenvalues and the run's shift. The batch's factor strides step through those tables.
struct TridiagonalPass {
  std::int64_t length = 1;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  std::shared_ptr<const std::vector<TridiagonalRow<double>>> rows;
  std::vector<std::shared_ptr<const std::vector<double>>> eigenvalues;  // at most two
  /// A line whose sum is larger than this has no dominant diagonal, and needs pivoting.
  double largest_dominant_sum = 0;
  /// Every row adds up to 0. Where the sum and the shift are 0 too, the source and u lose their means.
  bool conservative = false;

  bool operator==(const TridiagonalPass&) const = default;
};

struct Pass {
  std::variant<TilePass, SplitPass, BitReversalPass, PointwisePass, FilterPass, MultiplyPass, CopyPass,
               ExactPass, TridiagonalPass>
      work;
  /// The other dimensions: none of length 1, merged where possible, by rising magnitude of output stride.
  std::vector<Dimension> batch;
  /// Multiplies what is stored. It is 1 in a bit reversal and a multiplication.
  double scale = 1;
  /// Multiplies what a tile, a filter or the first pass of a split line loads. It is a power of two.
  double input_scale = 1;
  /// The functions of the caller's that stand in for its arrays, and which of those have complex elements.
  FunctionCalls calls{};
  FunctionCalls complex_calls{};

  bool operator==(const Pass&) const = default;
};

}  // namespace qw::detail
