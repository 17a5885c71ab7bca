#include "host/cpu/panel/symmetric_dft.hpp"

#include <algorithm>
#include <limits>

#include "host/cpu/half_terms.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// The columns of the first pass, which are rows of the second, and the other way round.
std::int64_t first_columns(const SymmetricMethod& method) {
  const std::int64_t all = method.points / method.rows;
  return method.real_output ? all / 2 + 1 : all;
}

std::int64_t second_columns(const SymmetricMethod& method) {
  return method.real_input ? method.rows / 2 + 1 : method.rows;
}

std::int64_t first_dfts(const SymmetricMethod& method) {
  return divide_up(first_columns(method), method.real_input ? 2 : 1);
}

std::int64_t second_dfts(const SymmetricMethod& method) {
  return divide_up(second_columns(method), method.real_output ? 2 : 1);
}

std::optional<SymmetricMethod> symmetry_of(const TileAxis& line) {
  const auto& [axis, method] = line;
  if (method.padded != 0) return std::nullopt;
  if (const std::optional<HalfTerms> half = half_terms(line)) {
    return half->inverse ? SymmetricMethod{half->entry, method.exit, axis.length, false, true}
                         : SymmetricMethod{method.entry, half->exit, axis.length, true, false};
  }
  if (!is_type_1(axis.operation) || !axis.input.is_whole() || !axis.output.is_whole()) return std::nullopt;
  const bool sine = axis.operation == Operation::dst1;
  const std::int64_t first = sine ? 1 : 0;
  const auto as_reals = [&](const Fold& given) {
    LineEnd end;
    end.fold = reductions::real_parts({{first, first + line.axis.length, -first, 1}, {}});
    std::ranges::copy(given.edges, end.fold.edges);
    end.fold.edge_weight = given.edge_weight;
    return end;
  };
  return SymmetricMethod{as_reals(method.entry.fold),
                         as_reals(method.exit.fold),
                         2 * method.points,
                         true,
                         true,
                         sine,
                         method.gain};
}

/// Finds the terms of one side in a matrix whose entry (row, column) is term row * row_step + column. Where
/// that is only half of the terms, the others are their mirrors.
template <class T>
struct TermPlacer {
  const SymmetricMethod& method;
  bool input;
  int lanes;
  std::vector<TileSlot>& terms;
  std::vector<Patch<T>>& patches;

  void place(const std::vector<TileSlot>& rows, std::int64_t columns, std::int64_t start,
             std::int64_t pitch) {
    constexpr TileSlot unplaced = std::numeric_limits<TileSlot>::max();
    const bool real = input ? method.real_input : method.real_output;
    const bool halved = input ? method.real_output : method.real_input;
    const std::int64_t row_step = method.points / std::ssize(rows);
    terms.assign(static_cast<std::size_t>(halved ? method.points / 2 + 1 : method.points), unplaced);
    for (std::int64_t row = 0; row < std::ssize(rows); ++row) {
      const auto slot_of = [&](std::int64_t column) {
        const std::int64_t offset = real ? column / 2 * pitch + column % 2 * lanes : column * pitch;
        return static_cast<Slot>(rows[static_cast<std::size_t>(row)] + static_cast<TileSlot>(start + offset));
      };
      for (std::int64_t column = 0; column < columns; ++column) {
        const std::int64_t i = row * row_step + column;
        const bool mirrored = halved && 2 * i > method.points;
        TileSlot& home = terms[static_cast<std::size_t>(mirrored ? method.points - i : i)];
        const bool first_use = home == unplaced;
        if (first_use) home = static_cast<TileSlot>(slot_of(column));
        if (input && method.odd && 2 * i % method.points == 0) {
          patches.push_back({slot_of(column), 0, 0});
        } else if ((input || first_use) && (mirrored || !first_use)) {
          mirror(slot_of(column), static_cast<Slot>(home), real, mirrored);
        }
      }
      if (input && real && columns % 2 != 0) patches.push_back({slot_of(columns), 0, 0});
    }
  }

  void mirror(Slot slot, Slot home, bool real, bool mirrored) {
    const T sign = mirrored && (!real || method.odd) ? -1 : 1;
    if (slot != home || (real && sign < 0)) patches.push_back({slot, home, real ? sign : 1});
    if (!real) patches.push_back({slot + lanes, home + lanes, sign});
  }
};

}  // namespace

template <class T>
std::optional<SymmetricMethod> symmetric_method(const TileAxis& line, const Kernels<T>& kernels) {
  std::optional<SymmetricMethod> trial = symmetry_of(line);
  if (!trial) return std::nullopt;
  const auto whole = [&](std::int64_t points) {
    return static_cast<double>(points) * dft_cost(points, kernels);
  };
  // The complex DFT also has twice the terms at its ends.
  constexpr double end_term = 9;
  double least = whole(line.method.points) + end_term * static_cast<double>(line.method.points);
  std::optional<SymmetricMethod> best;
  for (const std::int64_t rows : divisors(trial->points)) {
    if (rows == 1 || rows == trial->points) continue;
    trial->rows = rows;
    const auto first = static_cast<double>(first_dfts(*trial));
    const auto second = static_cast<double>(second_dfts(*trial));
    const double transposed = trial->real_input && trial->real_output ? 60 : 28;
    trial->cost =
        first * whole(rows) + second * whole(trial->points / rows) + first * second * transposed + 150;
    if (trial->cost >= least) continue;
    least = trial->cost;
    best = trial;
  }
  return best;
}

template <class T>
SymmetricDft<T>::SymmetricDft(const SymmetricMethod& method, const Kernels<T>& kernels)
    : kernels_(kernels),
      first_{{method.rows, kernels}, 0, first_dfts(method)},
      second_{{method.points / method.rows, kernels}, first_.end(), second_dfts(method)},
      transposition_(!method.real_output  ? kernels.separate
                     : !method.real_input ? kernels.join
                                          : kernels.separate_and_join) {
  TermPlacer<T>{method, true, kernels.lanes, input_slots_, before_}.place(
      first_.dft.input_slots(), first_columns(method), first_.start, first_.dft.end_slot());
  TermPlacer<T>{method, false, kernels.lanes, output_slots_, after_}.place(
      second_.dft.output_slots(), second_columns(method), second_.start, second_.dft.end_slot());
  prepare_transposition(method);
}

// Where the last of an odd number of real columns has no partner, what stands in for that goes to a spare
// row, or is multiplied by zero.
template <class T>
void SymmetricDft<T>::prepare_transposition(const SymmetricMethod& method) {
  const std::vector<Slot> results = narrowed(first_.dft.output_slots());
  const std::vector<Slot> points = narrowed(second_.dft.input_slots());
  const Roots<T> roots(method.points);
  const std::int64_t js = method.real_input ? 2 : 1;
  const std::int64_t ks = method.real_output ? 2 : 1;
  // The two halves of a separation are multiplied by 1/2 and -i/2.
  std::array<Complex<Wider<T>>, 2> factors{{{method.real_input ? 0.5 : 1, 0}, {0, -0.5}}};
  if (method.odd) factors = {{{0, 0.5}, {0.5, 0}}};
  for (std::int64_t i = 0; i < first_.count * second_.count; ++i) {
    const std::int64_t from = i / second_.count;
    const std::int64_t to = i % second_.count;
    const auto result = [&](std::int64_t k) {
      return static_cast<Slot>(from * first_.dft.end_slot() +
                               results[static_cast<std::size_t>(k % method.rows)]);
    };
    const auto point = [&](std::int64_t j, bool wanted) {
      return static_cast<Slot>(wanted ? second_.start + to * second_.dft.end_slot() +
                                            points[static_cast<std::size_t>(j)]
                                      : second_.end());
    };
    Transposed<T>& item = transposed_.emplace_back();
    for (std::int64_t b = 0; b < ks; ++b)
      item.sources[b] = {result(to * ks + b), result(method.rows - to * ks - b)};
    for (std::int64_t a = 0; a < js; ++a) {
      const std::int64_t j = from * js + a;
      const bool wanted = j < first_columns(method);
      item.destinations[a] = {point(j, wanted), point(std::ssize(points) - j, wanted && j > 0)};
      for (std::int64_t b = 0; b < ks && to * ks + b < second_columns(method); ++b)
        item.twiddles[a][b] =
            narrow<T>(roots.wide(j * (to * ks + b)) * factors.at(static_cast<std::size_t>(a)));
    }
  }
}

template <class T>
void SymmetricDft<T>::Columns::run(const Panels<T>& panels) const {
  for (std::int64_t c = 0; count < panels.count && c < count; ++c)
    dft.run({panels.data + start + c * dft.end_slot(), panels.pitch, panels.count});
  for (std::int64_t p = 0; count >= panels.count && p < panels.count; ++p)
    dft.run({panels.data + start + p * panels.pitch, dft.end_slot(), count});
}

template <class T>
void SymmetricDft<T>::run(const Panels<T>& panels) const {
  kernels_.patch(before_.data(), std::ssize(before_), panels);
  first_.run(panels);
  transposition_(transposed_.data(), std::ssize(transposed_), panels);
  second_.run(panels);
  kernels_.patch(after_.data(), std::ssize(after_), panels);
}

template std::optional<SymmetricMethod> symmetric_method(const TileAxis&, const Kernels<float>&);
template std::optional<SymmetricMethod> symmetric_method(const TileAxis&, const Kernels<double>&);
template class SymmetricDft<float>;
template class SymmetricDft<double>;

}  // namespace qw::detail::cpu
