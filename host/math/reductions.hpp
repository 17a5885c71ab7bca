// Every transform of a line, as one complex DFT with exponent sign -1 between two cheap ends:
//
//   load by the fold -> twist -> pair -> DFT of `points` terms -> pair -> twist -> store by the fold, times
//   gain
//
// docs/transforms.md defines the transforms; here w = exp(-2 pi i / n).
//
// Even real lengths use a DFT of n/2 points, z_j = x_2j + i x_2j+1, and a pair step. Odd ones use n points
// with no imaginary part: two lines could share them, but then one batch item's NaN would reach its
// neighbour. The sine and cosine transforms only reorder and twist around those, so they are as stable as the
// DFT; the auxiliary array with a running sum of older texts loses accuracy in proportion to sqrt n.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>

#include "fold.hpp"
#include "operation.hpp"
#include "phase.hpp"

namespace qw::detail {

/// What happens between the user's line and one side of the DFT.
struct LineEnd {
  Fold fold;
  /// Multiplies term j by twist(j).
  std::optional<Phase> twist;
  /// Applies mirror_butterfly to terms k and points-k with the factor pair(k). This holds for any k from 0 to
  /// `points`, so either term of a pair may play k. The fold's side then has points+1 terms; on the DFT's
  /// side term `points` is term 0 again.
  std::optional<Phase> pair;
};

struct LineMethod {
  std::int64_t points = 1;
  /// 0 if `points` has no prime factor over 13. Otherwise the length of Bluestein's convolution.
  std::int64_t padded = 0;
  LineEnd entry;
  LineEnd exit;
  /// A factor that the result still lacks. The planner includes it in the scale of a pass.
  double gain = 1;
};

/// The number of terms on the fold's side of an end.
constexpr std::int64_t fold_terms(const LineEnd& end, std::int64_t points) {
  return points + (end.pair ? 1 : 0);
}

/// All are constant expressions, since qw::block::Transform has its method chosen by the compiler.
namespace reductions {

inline constexpr double root_two = 1.41421356237309504880;

/// A real sequence made of a line's elements, in at most two pieces.
struct Sequence {
  FoldPiece head;
  FoldPiece tail;
};

constexpr Sequence natural(std::int64_t n) { return {{0, n, 0, 1}, {}}; }

/// Makhoul's order: the even elements rising, then the odd ones falling, times `odd_sign`.
constexpr Sequence even_then_odd(std::int64_t n, int odd_sign) {
  const std::int64_t evens = (n + 1) / 2;
  return {{0, evens, 0, 2}, {evens, n, 2 * n - 1, -2, odd_sign}};
}

/// The sequence as the real parts of the terms.
constexpr Fold real_parts(const Sequence& sequence) {
  Fold fold;
  fold.pieces[Fold::real][Fold::head] = sequence.head;
  fold.pieces[Fold::real][Fold::tail] = sequence.tail;
  return fold;
}

/// Term j holds members 2j and 2j+1 of the sequence.
constexpr Fold in_pairs(const Sequence& sequence) {
  Fold fold;
  for (const int part : {0, 1}) {
    const auto every_other = [&](const FoldPiece& piece) {
      return FoldPiece{(piece.begin - part + 1) / 2, (piece.end - part + 1) / 2, piece.element(part),
                       2 * piece.step, piece.sign};
    };
    fold.pieces[part][Fold::head] = every_other(sequence.head);
    fold.pieces[part][Fold::tail] = every_other(sequence.tail);
  }
  return fold;
}

constexpr Fold from_pieces(const FoldPiece& real, const FoldPiece& imaginary) {
  Fold fold;
  fold.pieces[Fold::real][Fold::head] = real;
  fold.pieces[Fold::imaginary][Fold::head] = imaginary;
  return fold;
}

/// The end that reads or writes `points` complex elements as they are, or their conjugates.
constexpr LineEnd complex_end(std::int64_t points, bool conjugate) {
  LineEnd end;
  end.fold = from_pieces({0, points, 0, 1}, {0, points, 0, 1, conjugate ? -1 : 1});
  end.fold.complex = true;
  return end;
}

constexpr Fold woven(Fold fold) {
  fold.woven = true;
  return fold;
}

/// The same fold on the line read backwards.
constexpr Fold reversed(Fold fold, std::int64_t n) {
  for (auto& part : fold.pieces) {
    for (FoldPiece& piece : part) {
      piece.first = n - 1 - piece.first;
      piece.step = -piece.step;
    }
  }
  for (std::int64_t& edge : fold.edges) {
    if (edge >= 0) edge = n - 1 - edge;
  }
  return fold;
}

/// With the factor -i w^k, the pair step turns the DFT of z into twice the bins 0..n/2 of x.
constexpr Phase unpacking(std::int64_t n) { return {4, n, 4 * n}; }

/// With +i w^k, it turns Hermitian terms 0..n/2 into those whose DFT is z.
constexpr Phase packing(std::int64_t n) { return {4, 3 * n, 4 * n}; }

/// exp(-pi i k / 2n): the half-sample shift of types II and III.
constexpr Phase quarter_wave(std::int64_t n) { return {1, 0, 4 * n}; }

/// The DFT of a real sequence, up to its bins. The exit's fold is left to the caller.
constexpr LineMethod from_reals(const Sequence& sequence, std::int64_t n) {
  LineMethod method;
  if (n % 2 == 0) {
    method.points = n / 2;
    method.entry.fold = in_pairs(sequence);
    method.exit.pair = std::optional(unpacking(n));
    method.gain = 0.5;
  } else {
    method.points = n;
    method.entry.fold = real_parts(sequence);
  }
  return method;
}

/// The DFT of Hermitian terms, into a real sequence. The entry's fold is left to the caller.
constexpr LineMethod to_reals(const Sequence& sequence, std::int64_t n) {
  const LineMethod forward = from_reals(sequence, n);
  LineMethod method{forward.points, 0, forward.exit, forward.entry};
  if (method.entry.pair) method.entry.pair = std::optional(packing(n));
  return method;
}

/// F_0, F_n/2, Re F_1, Im F_1, ...
constexpr Fold packed_bins(std::int64_t n, int imaginary_sign) {
  const std::int64_t m = n / 2;
  Fold fold = from_pieces({0, m, 0, 2}, {1, m, 1, 2, imaginary_sign});
  fold.pieces[Fold::real][Fold::tail] = {m, m + 1, 1, 0};
  return fold;
}

/// The Hermitian extension of bins 0..n/2. It leaves out the imaginary parts that a real signal cannot have.
constexpr Fold hermitian_bins(std::int64_t n, int imaginary_sign) {
  const std::int64_t bins = n / 2 + 1;
  Fold fold = from_pieces({0, bins, 0, 1}, {1, (n + 1) / 2, 0, 1, imaginary_sign});
  fold.complex = true;
  if (n % 2 != 0) {
    fold.pieces[Fold::real][Fold::tail] = {bins, n, n, -1};
    fold.pieces[Fold::imaginary][Fold::tail] = {bins, n, n, -1, -imaginary_sign};
  }
  return fold;
}

/// The orthogonal form of DCT-I. With two points, both are edges and the weights cancel.
constexpr LineMethod with_both_edges(LineMethod method, std::int64_t n) {
  if (n == 2) return method;
  for (Fold* fold : {&method.entry.fold, &method.exit.fold}) {
    fold->edges[0] = 0;
    fold->edges[1] = n - 1;
  }
  method.entry.fold.edge_weight = root_two;
  method.exit.fold.edge_weight = root_two / 2;
  return method;
}

/// The DFT of the even extension, of period 2(n-1), is real; that of the odd one, of period 2(n+1),
/// imaginary.
constexpr LineMethod type_1(std::int64_t n, bool sine, bool orthogonalize) {
  const std::int64_t m = sine ? n + 1 : n - 1;
  if (sine) {
    LineMethod method = from_reals({{1, m, -1, 1}, {m + 1, 2 * m, 2 * m - 1, -1, -1}}, 2 * m);
    method.exit.fold = from_pieces({}, {1, m, -1, 1, -1});
    return method;
  }
  LineMethod method = from_reals({{0, n, 0, 1}, {n, 2 * m, 2 * m, -1}}, 2 * m);
  method.exit.fold = real_parts(natural(n));
  return orthogonalize ? with_both_edges(method, n) : method;
}

/// With V the DFT of x in Makhoul's order, 2 quarter_wave(k) V_k = y_k - i y_n-k.
/// The sine transform is the cosine transform of (-1)^j x_j, backwards.
constexpr LineMethod type_2(std::int64_t n, bool sine, bool orthogonalize) {
  LineMethod method = from_reals(even_then_odd(n, sine ? -1 : 1), n);
  method.entry.fold.woven = true;
  method.exit.twist = std::optional(quarter_wave(n));
  method.gain *= 2;
  Fold fold = n % 2 == 0 ? from_pieces({0, n / 2 + 1, 0, 1}, {1, n / 2, n, -1, -1}) : real_parts(natural(n));
  if (orthogonalize) {
    fold.edges[0] = 0;
    fold.edge_weight = root_two / 2;
  }
  method.exit.fold = sine ? reversed(fold, n) : fold;
  return method;
}

/// The transpose of type II: the DFT of quarter_wave(k) (x_k + i x_n-k) is y in Makhoul's order.
constexpr LineMethod type_3(std::int64_t n, bool sine, bool orthogonalize) {
  LineMethod method = to_reals(even_then_odd(n, sine ? -1 : 1), n);
  method.exit.fold.woven = true;
  method.entry.twist = std::optional(quarter_wave(n));
  const std::int64_t terms = fold_terms(method.entry, method.points);
  Fold fold = from_pieces({0, terms, 0, 1}, {1, terms, n, -1});
  if (orthogonalize) {
    fold.edges[0] = 0;
    fold.edge_weight = root_two;
  }
  method.entry.fold = sine ? reversed(fold, n) : fold;
  return method;
}

/// Even n: y_2k - i y_n-1-2k = 2 exp(-pi i k / n) DFT_k((x_2j + i x_n-1-2j) exp(-pi i (4j+1) / 4n)).
/// Odd n: y_k = 2 Re(exp(-pi i (2k+1) / 4n) DFT_k(v_j exp(-pi i j / n))), where v is x in Makhoul's order
/// with the odd elements negated. The sine transform follows as for type II.
constexpr LineMethod type_4(std::int64_t n, bool sine) {
  const int odd_sign = sine ? -1 : 1;
  LineMethod method;
  method.gain = 2;
  if (n % 2 == 0) {
    const std::int64_t m = n / 2;
    method.points = m;
    method.entry = {woven(from_pieces({0, m, 0, 2}, {0, m, n - 1, -2, odd_sign})), Phase{4, 1, 8 * n}, {}};
    method.exit = {woven(from_pieces({0, m, 0, 2}, {0, m, n - 1, -2, -1})), Phase{1, 0, 2 * n}, {}};
  } else {
    method.points = n;
    method.entry = {woven(real_parts(even_then_odd(n, -odd_sign))), Phase{1, 0, 2 * n}, {}};
    method.exit = {real_parts(natural(n)), Phase{2, 1, 8 * n}, {}};
  }
  if (sine) method.exit.fold = reversed(method.exit.fold, n);
  return method;
}

/// An odd line keeps element j in term j, as Im F_n-j = -Im F_j. No fold may weight the first use of an
/// element, so the inverse lists that use first.
constexpr LineMethod halfcomplex(std::int64_t n, bool inverse) {
  const std::int64_t bins = n / 2 + 1;
  Fold fold = from_pieces({0, bins, 0, 1}, {1, (n + 1) / 2, n, -1, inverse ? -1 : 1});
  if (n % 2 != 0 && inverse) {
    fold.pieces[Fold::real][Fold::tail] = {bins, n, n, -1};
    fold.pieces[Fold::imaginary][Fold::tail] = fold.pieces[Fold::imaginary][Fold::head];
  }
  if (n % 2 != 0) fold.pieces[Fold::imaginary][Fold::head] = {bins, n, 0, 1, inverse ? 1 : -1};
  LineMethod method = inverse ? to_reals(natural(n), n) : from_reals(natural(n), n);
  (inverse ? method.entry : method.exit).fold = fold;
  return method;
}

/// exp(pi i / 4)
inline constexpr Phase eighth_turn{0, 7, 8};

/// (1 + i) F_k = H_k + i H_n-k.
constexpr LineMethod hartley(std::int64_t n) {
  LineMethod method = from_reals(natural(n), n);
  method.exit.twist = std::optional(eighth_turn);
  method.exit.fold =
      n % 2 == 0 ? from_pieces({0, n / 2 + 1, 0, 1}, {1, n / 2, n, -1}) : real_parts(natural(n));
  method.gain /= root_two / 2;  // which cancels the rounding of the twist
  return method;
}

/// Sign +1 is sign -1 with every complex side conjugated.
constexpr LineMethod fourier(Operation operation, std::int64_t n, int sign) {
  const bool conjugate = sign > 0;
  LineMethod method;
  switch (operation) {
    case Operation::real_to_half:
      method = from_reals(natural(n), n);
      method.exit.fold = complex_end(n / 2 + 1, conjugate).fold;
      break;
    case Operation::real_to_packed:
      method = from_reals(natural(n), n);
      method.exit.fold = packed_bins(n, -sign);
      break;
    case Operation::half_to_real:
      method = to_reals(natural(n), n);
      method.entry.fold = hermitian_bins(n, -sign);
      break;
    case Operation::packed_to_real:
      method = to_reals(natural(n), n);
      method.entry.fold = packed_bins(n, -sign);
      break;
    default: method.points = n; method.entry = method.exit = complex_end(n, conjugate);
  }
  return method;
}

constexpr LineMethod reduce(Operation operation, std::int64_t n, int sign, bool orthogonalize) {
  switch (operation) {
    case Operation::dct1:
    case Operation::dst1: return type_1(n, operation == Operation::dst1, orthogonalize);
    case Operation::dct2:
    case Operation::dst2: return type_2(n, operation == Operation::dst2, orthogonalize);
    case Operation::dct3:
    case Operation::dst3: return type_3(n, operation == Operation::dst3, orthogonalize);
    case Operation::dct4:
    case Operation::dst4: return type_4(n, operation == Operation::dst4);
    case Operation::real_to_halfcomplex:
    case Operation::halfcomplex_to_real: return halfcomplex(n, operation == Operation::halfcomplex_to_real);
    case Operation::hartley: return hartley(n);
    default: return fourier(operation, n, sign);
  }
}

}  // namespace reductions
}  // namespace qw::detail
