// The matrix of a line's transform, for lines so short that a product with it is quicker than a DFT.
#pragma once

#include <cstdint>
#include <vector>

#include "host/math/roots.hpp"
#include "host/plan/pass.hpp"

namespace qw::detail::cpu {

/// The sums of a longer line would round more than a DFT does.
inline constexpr std::int64_t longest_matrix_line = 96;

/// It takes the reals of the input to those of the output, so a complex element is two of them.
template <class T>
class LineMatrix {
 public:
  /// Each column is the line's method applied to a unit vector, in the wider type.
  LineMatrix(const TileAxis& line, double scale);

  /// 0 outside the matrix.
  Wider<T> operator()(std::int64_t output, std::int64_t input) const {
    return output < outputs_ && input < inputs_
               ? entries_[static_cast<std::size_t>(input * outputs_ + output)]
               : 0;
  }

  /// Whether the method reads that real at all.
  [[nodiscard]] bool reads(std::int64_t input) const;

 private:
  std::int64_t inputs_;
  std::int64_t outputs_;
  std::vector<Wider<T>> entries_;
};

inline std::int64_t input_reals(const TileAxis& line) {
  return input_length(line.axis) * (line.method.entry.fold.complex ? 2 : 1);
}

inline std::int64_t output_reals(const TileAxis& line) {
  return output_length(line.axis) * (line.method.exit.fold.complex ? 2 : 1);
}

/// Inputs j and `sum - j` have the same entries in the even rows and opposite ones in the odd rows, or the
/// same holds of outputs and columns. A real with no mirror in the line has zeros where they would be
/// opposite.
struct MirrorSymmetry {
  enum Of : std::uint8_t { none, inputs, outputs };

  Of of = none;
  std::int64_t sum = 0;
};

MirrorSymmetry mirror_symmetry(const TransformAxis& axis);

}  // namespace qw::detail::cpu
