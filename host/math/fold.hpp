// A fold says where the parts of a complex sequence lie in a line of the user's array.
//
// Every reordering that the real, sine and cosine transforms need (pairing neighbours, Makhoul's even/odd
// order, symmetric and Hermitian extension, reversal, alternating signs, zero padding) is affine in at most
// two pieces. So it is data, and a back end needs one load step and one store step for all kinds.
#pragma once

#include <cstdint>

#include "portable.hpp"

namespace qw::detail {

/// For begin <= j < end, one part of term j is `sign` times element `first + step * j` of the line.
struct FoldPiece {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  std::int64_t first = 0;
  std::int64_t step = 0;
  std::int32_t sign = 1;

  QW_INLINE constexpr bool contains(std::int64_t j) const { return begin <= j && j < end; }
  QW_INLINE constexpr bool empty() const { return begin >= end; }
  QW_INLINE constexpr std::int64_t element(std::int64_t j) const { return first + step * j; }
};

/// A part that no piece contains is loaded as zero, and is not stored. A load may use an element twice;
/// a store writes each element once.
struct Fold {
  static constexpr int real = 0;
  static constexpr int imaginary = 1;
  static constexpr int head = 0;
  static constexpr int tail = 1;

  FoldPiece pieces[2][2];  // [real or imaginary][head or tail]

  /// The line is complex, and each part of a term comes from that part of an element.
  bool complex = false;
  /// Neighbouring elements belong to terms j and points-1-j, so a tile that owns both uses whole cache lines.
  bool woven = false;

  /// These elements (-1: none) are also multiplied by `edge_weight`, which makes a transform orthogonal.
  std::int64_t edges[2] = {-1, -1};
  double edge_weight = 1;

  QW_INLINE constexpr bool is_edge(std::int64_t element) const {
    return element == edges[0] || element == edges[1];
  }

  /// What multiplies an element that `piece` holds.
  [[nodiscard]] constexpr double weight(const FoldPiece& piece, std::int64_t element) const {
    return is_edge(element) ? piece.sign * edge_weight : piece.sign;
  }

  /// The piece that holds `part` of term j, or null.
  QW_INLINE constexpr const FoldPiece* find(int part, std::int64_t j) const {
    if (pieces[part][head].contains(j)) return &pieces[part][head];
    return pieces[part][tail].contains(j) ? &pieces[part][tail] : nullptr;
  }
};

}  // namespace qw::detail
