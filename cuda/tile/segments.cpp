#include "cuda/tile/segments.hpp"

#include <algorithm>
#include <stdexcept>

namespace qw::detail::gpu {
namespace {

/// The terms at which a piece starts, ends, or meets a weighted element.
std::vector<std::int64_t> changes_of(const Fold& fold, const FoldPiece& piece) {
  if (piece.empty()) return {};
  std::vector<std::int64_t> terms{piece.begin, piece.end};
  for (const std::int64_t edge : fold.edges) {
    if (edge < 0 || piece.step == 0 || (edge - piece.first) % piece.step != 0) continue;
    const std::int64_t term = (edge - piece.first) / piece.step;
    if (piece.contains(term)) terms.insert(terms.end(), {term, term + 1});
  }
  return terms;
}

bool have_same_elements(const FoldedReal& a, const FoldedReal& b, const PairRange& range) {
  return a.element(range.begin) == b.element(range.begin) &&
         a.element(range.end - 1) == b.element(range.end - 1);
}

bool has_element(const FoldPiece& piece, std::int64_t element) {
  if (piece.step == 0) return !piece.empty() && element == piece.first;
  return (element - piece.first) % piece.step == 0 && piece.contains((element - piece.first) / piece.step);
}

struct PackingOrder {
  Packing packing;
  std::size_t width;
  std::array<std::size_t, pair_reals> reals;
};

/// Widest first.
constexpr std::array<PackingOrder, 5> packing_orders{{{Packing::makhoul_whole, 4, {0, 3, 1, 2}},
                                                      {Packing::terms, 2, {0, 1, 2, 3}},
                                                      {Packing::makhoul, 2, {0, 3, 1, 2}},
                                                      {Packing::ends, 2, {0, 3, 2, 1}},
                                                      {Packing::ends_reversed, 2, {3, 0, 1, 2}}}};

}  // namespace

std::vector<PairRange> regular_ranges(const std::vector<const Fold*>& folds, std::int64_t last,
                                      bool first_apart, bool middle_apart) {
  const std::int64_t pairs = last / 2 + 1;
  std::vector<std::int64_t> cuts{first_apart ? 1 : 0, middle_apart && last % 2 == 0 ? pairs - 1 : 0, pairs};
  for (const Fold* fold : folds) {
    for (const auto& part : fold->pieces) {
      for (const FoldPiece& piece : part) {
        for (const std::int64_t term : changes_of(*fold, piece))
          cuts.insert(cuts.end(), {term, last + 1 - term});
      }
    }
  }
  std::ranges::sort(cuts);
  std::vector<PairRange> ranges;
  std::int64_t begin = 0;
  for (const std::int64_t cut : cuts) {
    if (cut <= begin || cut > pairs) continue;
    ranges.push_back({begin, cut});
    begin = cut;
  }
  // The few threads that have a part in the short ranges start on the long one with all the others.
  std::ranges::stable_sort(ranges, {}, [](const PairRange& range) { return range.begin - range.end; });
  return ranges;
}

FoldedPair fold_in_range(const Fold& fold, std::int64_t last, const PairRange& range) {
  FoldedPair pair;
  for (int c = 0; c < pair_reals; ++c) {
    const bool mirror = c >= 2;
    const std::int64_t term = mirror ? last - range.begin : range.begin;
    const FoldPiece* piece = fold.find(c % 2, term);
    if (piece == nullptr) continue;
    pair[static_cast<std::size_t>(c)] = {piece->element(mirror ? last : 0),
                                         mirror ? -piece->step : piece->step,
                                         fold.weight(*piece, piece->element(term))};
  }
  return pair;
}

Packing choose_packing(const FoldedPair& pair, bool complex, const PairRange& range, std::int64_t stride,
                       std::int64_t offset_bits, std::int64_t real_bytes) {
  const auto offset = [&](std::size_t c, std::int64_t j) {
    return pair[c]->element(j) * stride + (complex ? static_cast<std::int64_t>(c % 2) : 0);
  };
  const auto suits = [&](const PackingOrder& order) {
    const auto width = static_cast<std::int64_t>(order.width);
    if (width * real_bytes > vector_bytes || (complex && order.packing != Packing::terms)) return false;
    for (std::size_t position = 0; position < pair_reals; ++position) {
      const std::size_t c = order.reals[position];
      const std::size_t leader = order.reals[position - position % order.width];
      if (pair[c].has_value() != pair[leader].has_value()) return false;
      if (!pair[c] && order.packing != Packing::terms) return false;
      if (!pair[c]) continue;
      for (const std::int64_t j : {range.begin, std::min(range.begin + 1, range.end - 1)}) {
        if (((offset(leader, j) | offset_bits) & (width - 1)) != 0) return false;
        if (offset(c, j) != offset(leader, j) + static_cast<std::int64_t>(position % order.width))
          return false;
      }
    }
    return true;
  };
  const auto found = std::ranges::find_if(packing_orders, suits);
  return found == packing_orders.end() ? Packing::single : found->packing;
}

FoldedPair without_repeats(FoldedPair pair, bool complex, const PairRange& range) {
  for (std::size_t c = 1; c < pair_reals; ++c) {
    for (std::size_t earlier = complex ? c % 2 : 0; earlier < c; earlier += complex ? 2 : 1) {
      if (pair[c] && pair[earlier] && have_same_elements(*pair[c], *pair[earlier], range)) pair[c].reset();
    }
  }
  return pair;
}

Fold without_repeats(Fold fold) {
  std::vector<FoldPiece> earlier;
  for (const int number : {0, 1}) {
    for (auto& part : fold.pieces) {
      FoldPiece& piece = part[number];
      const auto is_repeat = [&](std::int64_t j) {
        return std::ranges::any_of(
            earlier, [&](const FoldPiece& other) { return has_element(other, piece.element(j)); });
      };
      while (!piece.empty() && is_repeat(piece.begin)) ++piece.begin;
      while (!piece.empty() && is_repeat(piece.end - 1)) --piece.end;
      earlier.push_back(piece);
    }
  }
  return fold;
}

int source_of(int c, const FoldedPair& wanted, const FoldedPair& held, bool complex, const PairRange& range) {
  const FoldedReal& real = *wanted[static_cast<std::size_t>(c)];
  for (const int other : {c, c ^ 2, c ^ 1, c ^ 3}) {
    const std::optional<FoldedReal>& candidate = held[static_cast<std::size_t>(other)];
    if (!candidate || (complex && other % 2 != c % 2)) continue;
    if (have_same_elements(*candidate, real, range)) return other;
  }
  throw std::logic_error("a fold asks for an element that is not in the same pair of terms");
}

}  // namespace qw::detail::gpu
