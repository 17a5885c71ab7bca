#include "host/plan/line_method.hpp"

#include <algorithm>
#include <cstdlib>
#include <numbers>
#include <tuple>
#include <utility>

namespace qw::detail {
namespace {

/// Keeps the two ends of a plain complex line, which are its lowest frequencies, and closes the gap.
void wrap(Fold& fold, const Window& window) {
  for (auto& [head, tail] : fold.pieces) {
    tail = {head.end + window.begin, head.end, window.count - head.end, 1, head.sign};
    head.end = window.count + window.begin;
  }
}

/// Drops every use of an element outside the window, and numbers the others from its start.
void clip(Fold& fold, const Window& window) {
  if (window.is_whole()) return;
  if (window.begin < 0) return wrap(fold, window);
  const auto inside = [&](std::int64_t element) { return element >= 0 && element < window.count; };
  for (auto& part : fold.pieces) {
    for (FoldPiece& piece : part) {
      piece.first -= window.begin;
      const auto distance = [&](std::int64_t j) {
        const std::int64_t element = piece.element(j);
        const std::int64_t gap = element < 0 ? -element : element - window.count + 1;
        return inside(element) ? 0 : divide_up(gap, std::max<std::int64_t>(std::abs(piece.step), 1));
      };
      if (piece.empty()) continue;
      // An end that is outside moves inwards. If the piece misses the window, they pass each other.
      const std::int64_t begin = piece.begin + distance(piece.begin);
      piece.end = std::max(piece.end - distance(piece.end - 1), piece.begin);
      piece.begin = std::min(begin, piece.end);
    }
  }
  for (std::int64_t& edge : fold.edges)
    edge = edge >= 0 && inside(edge - window.begin) ? edge - window.begin : -1;
}

/// The Hartley transform of x is also the DFT of the Hermitian terms (1 + i) (x_k - i x_n-k) / 2.
LineMethod hartley_from_terms(std::int64_t n) {
  LineMethod method = reductions::to_reals(reductions::natural(n), n);
  const std::int64_t terms = fold_terms(method.entry, method.points);
  method.entry.twist = reductions::eighth_turn;
  method.entry.fold = reductions::from_pieces({0, terms, 0, 1}, {1, terms, n, -1, -1});
  method.entry.fold.pieces[Fold::imaginary][Fold::tail] = {0, 1, 0, 0, -1};
  if (n == 1)
    method.entry.fold.pieces[Fold::imaginary][Fold::head] =
        std::exchange(method.entry.fold.pieces[Fold::imaginary][Fold::tail], {});
  method.gain = 1 / std::numbers::sqrt2;
  return method;
}

/// Type I as the first half of the DFT of real, or imaginary, Hermitian terms.
LineMethod type_1_from_terms(std::int64_t n, bool sine, bool orthogonalize) {
  const std::int64_t m = sine ? n + 1 : n - 1;
  const FoldPiece inner{1, m, -1, 1};
  LineMethod method =
      reductions::to_reals(sine ? reductions::Sequence{inner, {}} : reductions::natural(n), 2 * m);
  method.entry.fold =
      sine ? reductions::from_pieces({}, inner) : reductions::real_parts(reductions::natural(n));
  return orthogonalize && !sine ? reductions::with_both_edges(method, n) : method;
}

/// A method with no pair step, run backwards. The transpose of a product with a complex number is the product
/// with its conjugate, and the matrix of type IV is its own transpose.
LineMethod transposed(LineMethod method) {
  std::swap(method.entry, method.exit);
  for (LineEnd* end : {&method.entry, &method.exit}) {
    if (!end->fold.pieces[Fold::imaginary][Fold::head].empty())
      end->fold.pieces[Fold::imaginary][Fold::head].sign *= -1;
  }
  return method;
}

LineMethod fitted(LineMethod method, const TransformAxis& axis, std::int64_t largest_prime) {
  clip(method.entry.fold, axis.input);
  clip(method.exit.fold, axis.output);
  if (!is_smooth(method.points, largest_prime)) method.padded = convolution_length(method.points);
  return method;
}

}  // namespace

bool operator==(const Fold& a, const Fold& b) {
  const auto fields = [](const FoldPiece& piece) {
    return std::tie(piece.begin, piece.end, piece.first, piece.step, piece.sign);
  };
  for (const int part : {0, 1}) {
    if (!std::ranges::equal(a.pieces[part], b.pieces[part], {}, fields, fields)) return false;
  }
  return a.complex == b.complex && a.woven == b.woven && std::ranges::equal(a.edges, b.edges) &&
         a.edge_weight == b.edge_weight;
}

bool operator==(const LineEnd& a, const LineEnd& b) {
  return std::tie(a.fold, a.twist, a.pair) == std::tie(b.fold, b.twist, b.pair);
}

bool operator==(const LineMethod& a, const LineMethod& b) {
  const auto fields = [](const LineMethod& m) {
    return std::tie(m.points, m.padded, m.entry, m.exit, m.gain);
  };
  return fields(a) == fields(b);
}

LineMethod line_method(const TransformAxis& axis, int sign, bool orthogonalize, std::int64_t largest_prime) {
  return fitted(reductions::reduce(axis.operation, axis.length, sign, orthogonalize), axis, largest_prime);
}

LineMethod returning_method(const TransformAxis& axis, bool orthogonalize, std::int64_t largest_prime) {
  const std::int64_t n = axis.length;
  switch (axis.operation) {
    case Operation::dct1:
    case Operation::dst1:
      return fitted(type_1_from_terms(n, axis.operation == Operation::dst1, orthogonalize), axis,
                    largest_prime);
    case Operation::dct4:
    case Operation::dst4:
      return fitted(transposed(reductions::type_4(n, axis.operation == Operation::dst4)), axis,
                    largest_prime);
    case Operation::hartley: return fitted(hartley_from_terms(n), axis, largest_prime);
    default: return line_method(axis, 1, orthogonalize, largest_prime);
  }
}

std::optional<PlainFold> as_plain(const Fold& fold, std::int64_t terms) {
  const FoldPiece& real = fold.pieces[Fold::real][Fold::head];
  const FoldPiece& imaginary = fold.pieces[Fold::imaginary][Fold::head];
  const bool whole = real.begin == 0 && real.end == terms && imaginary.begin == 0 && imaginary.end == terms;
  if (!whole || real.step != imaginary.step || real.sign < 0 || fold.edge_weight != 1) return std::nullopt;
  return PlainFold{real.first, real.step, imaginary.first - real.first, imaginary.sign < 0};
}

}  // namespace qw::detail
