#include "host/cpu/line_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace qw::detail::cpu {
namespace {

template <class T>
using WideTerms = std::vector<Complex<Wider<T>>>;

/// The twist and the pair step of one end.
template <class T>
class WideSteps {
 public:
  WideSteps(const LineEnd& end, std::int64_t points)
      : twists_(factors(end.twist, points + 1)), pairs_(factors(end.pair, points / 2 + 1)) {}

  void twist(WideTerms<T>& terms) const {
    for (std::size_t j = 0; j < twists_.size(); ++j) terms[j] = terms[j] * twists_[j];
  }

  void pair(WideTerms<T>& terms) const {
    for (std::size_t k = 0; k < pairs_.size(); ++k) {
      auto term = terms[k];
      auto mirror = terms[terms.size() - 1 - k];
      mirror_butterfly(term, mirror, pairs_[k]);
      terms[terms.size() - 1 - k] = mirror;
      terms[k] = term;
    }
  }

  static WideTerms<T> factors(const std::optional<Phase>& phase, std::int64_t count) {
    WideTerms<T> table;
    if (!phase) return table;
    const Roots<T> roots(phase->period);
    for (std::int64_t j = 0; j < count; ++j) table.push_back(roots.wide(phase->step * j + phase->offset));
    return table;
  }

 private:
  WideTerms<T> twists_;
  WideTerms<T> pairs_;
};

/// Calls body(that part of a term, the line's real, its weight) for all that a fold holds.
template <class Terms, class Body>
void for_each_folded(const Fold& fold, Terms& terms, const Body& body) {
  for (const int part : {0, 1}) {
    for (const auto& piece : fold.pieces[part]) {
      for (std::int64_t j = piece.begin; j < piece.end; ++j) {
        auto& term = terms[static_cast<std::size_t>(j)];
        const std::int64_t element = piece.element(j);
        body(part == 0 ? term.re : term.im, fold.complex ? 2 * element + part : element,
             fold.weight(piece, element));
      }
    }
  }
}

}  // namespace

template <class T>
LineMatrix<T>::LineMatrix(const TileAxis& line, double scale)
    : inputs_(input_reals(line)),
      outputs_(output_reals(line)),
      entries_(static_cast<std::size_t>(inputs_ * outputs_)) {
  using Wide = Wider<T>;
  const LineMethod& method = line.method;
  const auto points = static_cast<std::size_t>(method.points);
  const WideSteps<T> entry(method.entry, method.points);
  const WideSteps<T> exit(method.exit, method.points);
  const WideTerms<T> roots = WideSteps<T>::factors(Phase{1, 0, method.points}, method.points);
  for (std::int64_t input = 0; input < inputs_; ++input) {
    WideTerms<T> terms(points + 1);
    for_each_folded(method.entry.fold, terms,
                    [&](Wide& part, std::int64_t real, double weight) { part = real == input ? weight : 0; });
    entry.twist(terms);
    entry.pair(terms);
    WideTerms<T> results(points + 1);
    for (std::size_t j = 0; j < points; ++j) {
      if (terms[j].re == 0 && terms[j].im == 0) continue;
      for (std::size_t k = 0; k <= points; ++k) results[k] = results[k] + terms[j] * roots[j * k % points];
    }
    exit.pair(results);
    exit.twist(results);
    for_each_folded(method.exit.fold, results, [&](Wide part, std::int64_t real, double weight) {
      // No entry of so small a matrix is this small, unless it should be 0.
      entries_[static_cast<std::size_t>(input * outputs_ + real)] =
          std::abs(part) < 1e-9 ? 0 : part * weight * scale;
    });
  }
}

template <class T>
bool LineMatrix<T>::reads(std::int64_t input) const {
  const auto column = entries_.begin() + input * outputs_;
  return std::any_of(column, column + outputs_, [](Wider<T> entry) { return entry != 0; });
}

MirrorSymmetry mirror_symmetry(const TransformAxis& axis) {
  if (!axis.input.is_whole() || !axis.output.is_whole()) return {};
  switch (axis.operation) {
    case Operation::dct1:
    case Operation::dst1:
    case Operation::dct2:
    case Operation::dst2: return {MirrorSymmetry::inputs, axis.length - 1};
    case Operation::dct3:
    case Operation::dst3: return {MirrorSymmetry::outputs, axis.length - 1};
    case Operation::real_to_half: return {MirrorSymmetry::inputs, axis.length};
    case Operation::half_to_real: return {MirrorSymmetry::outputs, axis.length};
    default: return {};
  }
}

template class LineMatrix<float>;
template class LineMatrix<double>;

}  // namespace qw::detail::cpu
