#include "host/cpu/half_terms.hpp"

#include <algorithm>

namespace qw::detail::cpu {
namespace {

LineEnd two_by_two(LineEnd end) {
  end.fold = reductions::in_pairs({end.fold.pieces[0][0], end.fold.pieces[0][1]});
  return end;
}

LineEnd first_terms(LineEnd end, std::int64_t terms) {
  for (auto& [head, tail] : end.fold.pieces) {
    head.end = std::min(head.end, terms);
    tail.end = std::min(tail.end, terms);
    if (head.empty()) head = tail;
    if (tail.empty() || tail.begin == head.begin) tail = {};
  }
  return end;
}

}  // namespace

std::optional<HalfTerms> half_terms(const TileAxis& line) {
  const TransformAxis& axis = line.axis;
  const LineMethod& method = line.method;
  const std::int64_t n = axis.length;
  const std::int64_t terms = (n + 1) / 2;
  if (n % 2 == 0 || n < 3 || !axis.input.is_whole() || !axis.output.is_whole()) return std::nullopt;
  // Result n - k is `sign` times the imaginary part of term k.
  const auto forward = [&](int sign) {
    LineEnd exit = first_terms(method.exit, terms);
    const auto& real = exit.fold.pieces[0][0];
    if (sign != 0) exit.fold.pieces[1][0] = {1, terms, real.element(n), -real.step, sign};
    return HalfTerms{two_by_two(method.entry), exit};
  };
  switch (axis.operation) {
    case Operation::real_to_half: return forward(0);
    case Operation::dct2:
    case Operation::dst2: return forward(-1);
    case Operation::real_to_halfcomplex:
    case Operation::hartley: return forward(1);
    case Operation::half_to_real:
    case Operation::dct3:
    case Operation::dst3:
    case Operation::halfcomplex_to_real:
      return HalfTerms{first_terms(method.entry, terms), two_by_two(method.exit), true};
    default: return std::nullopt;
  }
}

}  // namespace qw::detail::cpu
