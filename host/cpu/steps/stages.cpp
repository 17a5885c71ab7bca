// With n = R M, j = j1 M + j2 and k = k1 + R k2, a stage of radix R forms
//
//   y[k1][j2] = w_n^(j2 k1) sum_j1 w_R^(j1 k1) x_j
//
// in the places of the x_j. That leaves R blocks, each of which is a DFT of M points whose result k2 is X_k.
#include "host/cpu/steps/stages.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "host/cpu/kernels/limits.hpp"
#include "host/cpu/kernels/prime_table.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

/// The arithmetic and the shuffles of stream_butterfly().
double instructions(int radix) {
  if (radix == 2 || radix == 4) return radix == 2 ? 2 : 9;
  const int a = choose_butterfly_factor(radix);
  const int half = radix / 2;
  if (a == 1) return half * (6 + 2 * half);
  const int b = radix / a;
  return b * instructions(a) + a * instructions(b) + (std::gcd(a, b) == 1 ? 0 : 2.3 * (a - 1) * (b - 1));
}

template <class T>
bool is_unrolled(std::int64_t radix, const StepKernels<T>& kernels) {
  return radix <= largest_unrolled_radix &&
         kernels.radices.at(static_cast<std::size_t>(radix)).last != nullptr;
}

/// Its members are null if there is no butterfly of that size.
template <class T>
typename StepKernels<T>::Radix butterflies_for(std::int64_t radix, const StepKernels<T>& kernels) {
  if (is_unrolled(radix, kernels)) return kernels.radices.at(static_cast<std::size_t>(radix));
  return radix <= largest_prime_radix && largest_prime_factor(radix) == radix
             ? kernels.prime
             : typename StepKernels<T>::Radix{};
}

}  // namespace

template <class T>
double butterfly_cost(std::int64_t radix, bool twiddled, std::int64_t stride, const StepKernels<T>& kernels) {
  const auto points = static_cast<double>(radix);
  const double arithmetic =
      is_unrolled(radix, kernels) ? instructions(static_cast<int>(radix)) : points * (0.85 * points + 8) + 30;
  // Spilled registers are cheap only while the points leave them room in the nearest cache.
  const bool spread =
      radix > largest_butterfly && radix * std::abs(stride) * std::int64_t{sizeof(T)} > near_bytes / 2;
  const double spilled = is_unrolled(radix, kernels) ? std::max(points + 4 - kernels.registers, 0.0) : 0;
  const double spilling = (spread ? 5 : 1.5) * spilled;
  // Points that crowd a set of the cache push each other out before the rest of their cache lines is used.
  constexpr std::int64_t way_bytes = 4096;
  constexpr std::int64_t ways = 8;
  const std::int64_t sets = way_bytes / std::gcd(stride * std::int64_t{sizeof(T)}, way_bytes);
  const std::int64_t vector_bytes = 2 * kernels.width * std::int64_t{sizeof(T)};
  const bool crowded = stride != 0 && radix > ways * sets;
  const double missing = !crowded ? 0 : vector_bytes < cache_line_bytes ? 12 * points : 3 * points;
  return vector_slowness(vector_bytes) *
         (6 + arithmetic + spilling + missing + 1.5 * points + (twiddled ? 3 * (points - 1) : 0));
}

template <class T>
const Radices& RadixSearch<T>::best(std::int64_t points) {
  if (const auto known = known_.find(points); known != known_.end()) return known->second;
  return known_[points] = best(points, 0);
}

template <class T>
Radices RadixSearch<T>::best(std::int64_t points, std::int64_t stride) {
  Radices found;
  std::int64_t first = 0;
  const double far = points * cache_line_bytes > near_bytes ? far_cost * static_cast<double>(points) : 0;
  for (std::int64_t radix = 2; radix <= std::min(points, largest_prime_radix); ++radix) {
    if (points % radix != 0) continue;
    const std::int64_t rest = points / radix;
    const auto butterflies = butterflies_for(radix, kernels_);
    if ((rest == 1 ? butterflies.last : butterflies.twiddled) == nullptr) continue;
    const double cost =
        rest == 1 ? std::max(butterfly_cost(radix, false, destination_reals_ / radix, kernels_),
                             butterfly_cost(radix, false, stride, kernels_))
                  : far + static_cast<double>(rest) * butterfly_cost(radix, true, rest * stride, kernels_) +
                        static_cast<double>(radix) * best(rest).cost;
    if (cost >= found.cost) continue;
    found.cost = cost;
    first = radix;
  }
  if (first == 0) return found;
  if (first < points) found.in_order = best(points / first).in_order;
  found.in_order.insert(found.in_order.begin(), first);
  return found;
}

template <class T>
std::int64_t vectors_in_tile(std::int64_t points, const StepKernels<T>& kernels) {
  const std::int64_t vector_bytes = 2 * kernels.width * std::int64_t{sizeof(T)};
  const std::int64_t line = std::max<std::int64_t>(cache_line_bytes / vector_bytes, 1);
  const std::int64_t fitting = std::min(near_bytes / (points * vector_bytes), row_bytes / vector_bytes);
  return std::max(fitting / line, std::int64_t{2}) * line;
}

template <class T>
ColumnStages<T>::ColumnStages(StepList<T>& list, const StepKernels<T>& kernels, const Radices& radices,
                              std::int64_t vectors, const DftOptions& options)
    : list_(list), kernels_(kernels), options_(options), levels_(radices.in_order.size()) {
  constexpr auto real_bytes = static_cast<std::int64_t>(sizeof(T));
  std::int64_t span = 1;
  std::int64_t block = vectors * 2 * kernels.width;
  first_near_ = levels_.size() - 1;
  for (std::size_t i = levels_.size(); i-- > 0;) {
    Level& level = levels_[i];
    level.radix = radices.in_order[i];
    level.span = span;
    // The points of a butterfly should not share a set of the cache.
    const bool padded = span > 1 && span % kernels.width == 0 && block * real_bytes % 1024 == 0;
    level.pitch = block + (padded ? cache_line_bytes / real_bytes : 0);
    span *= level.radix;
    block = level.pitch * level.radix;
    if (block * real_bytes <= near_bytes || i + 2 == levels_.size()) first_near_ = i;

    AlignedVector<T> table;
    if (!is_unrolled(level.radix, kernels)) table = prime_table<T>(level.radix, step_prime_block);
    level.twiddles = std::ssize(table);
    if (level.span > 1) {
      const Roots<T> roots(span);
      for (std::int64_t j = 0; j < level.span; ++j) {
        for (std::int64_t k = 1; k < level.radix; ++k) append(table, roots(-options.sign * j * k));
      }
    }
    level.table = list.keep(std::move(table));
  }
  for (std::size_t i = 1; i < levels_.size(); ++i)
    levels_[i].weight = levels_[i - 1].weight * levels_[i - 1].radix;
  in_order_ = levels_.size() > 2 && block * real_bytes > middle_bytes + middle_bytes / 2;
  scratch_ = list.reserve_for_stages(block);
}

template <class T>
std::int64_t ColumnStages<T>::row_offset(std::int64_t row) const {
  std::int64_t offset = 0;
  for (const Level& level : levels_) offset += row / level.span % level.radix * level.pitch;
  return offset;
}

/// Those of one block of this level, or of one block that stays in the nearest cache if that is larger. In
/// the last level they are in the order of their results.
template <class T>
std::vector<Offsets> ColumnStages<T>::butterflies_of(std::size_t level, const std::optional<MatrixAt>& source,
                                                     const MatrixAt& destination,
                                                     std::span<const Offsets> vectors) const {
  struct Block {
    std::int64_t offset;
    std::int64_t first_result;
  };
  std::vector<Block> blocks{{0, 0}};
  for (std::size_t outer = in_order_ && level + 1 == levels_.size() ? 0 : first_near_; outer < level;
       ++outer) {
    const std::size_t before = blocks.size();
    for (std::size_t b = 0; b < before * static_cast<std::size_t>(levels_[outer].radix - 1); ++b)
      blocks.push_back(
          {blocks[b].offset + levels_[outer].pitch, blocks[b].first_result + levels_[outer].weight});
  }
  const Level& now = levels_[level];
  std::vector<std::int64_t> rows;
  for (std::int64_t j = 0; j < now.span; ++j) rows.push_back(row_offset(j));
  std::vector<Offsets> butterflies;
  butterflies.reserve(blocks.size() * rows.size() * vectors.size());
  for (const Block& block : blocks) {
    for (std::int64_t j = 0; j < now.span; ++j) {
      std::int64_t place = block.offset + rows[static_cast<std::size_t>(j)];
      for (const Offsets& vector : vectors) {
        butterflies.push_back(offsets(level == 0 && source ? j * source->stride + vector.source : place,
                                      level + 1 == levels_.size()
                                          ? block.first_result * destination.stride + vector.destination
                                          : place,
                                      now.twiddles + 2 * j * (now.radix - 1)));
        place += 2 * kernels_.width;
      }
    }
  }
  return butterflies;
}

template <class T>
void ColumnStages<T>::write(const std::optional<MatrixAt>& source, const MatrixAt& destination,
                            std::span<const Offsets> vectors) {
  for (std::size_t level = 0; level < levels_.size(); ++level)
    levels_[level].butterflies = list_.keep(butterflies_of(level, source, destination, vectors));
  write_from(0, source, scratch_, destination);
  if (in_order_) write_from(levels_.size() - 1, std::nullopt, scratch_, destination);
}

// Depth first while a block is too large for the nearest cache, and then stage by stage.
template <class T>
void ColumnStages<T>::write_from(std::size_t level, const std::optional<MatrixAt>& source, Location block,
                                 const MatrixAt& destination) {
  const Level& now = levels_[level];
  const bool last = level + 1 == levels_.size();
  const auto kernels = butterflies_for(now.radix, kernels_);
  const bool unscaled = kernels.unscaled != nullptr && options_.scale == 1 && !options_.conjugates;
  Step<T>& step =
      list_.add(last ? (unscaled ? kernels.unscaled : kernels.last) : kernels.twiddled,
                source ? source->start : block, last ? destination.start : block, now.butterflies);
  set_points(step, now.radix, source ? now.span * source->stride : now.pitch, options_.sign);
  step.destination_stride = last ? now.weight * destination.stride : now.pitch;
  step.table = now.table;
  step.scales = options_.scales<T>();
  if (in_order_ && level + 2 == levels_.size()) return;
  for (std::int64_t k = 0; !last && k < (level < first_near_ ? now.radix : 1); ++k) {
    write_from(level + 1, std::nullopt, block + k * now.pitch,
               {destination.start + k * now.weight * destination.stride, destination.stride});
  }
}

template double butterfly_cost(std::int64_t, bool, std::int64_t, const StepKernels<float>&);
template double butterfly_cost(std::int64_t, bool, std::int64_t, const StepKernels<double>&);
template std::int64_t vectors_in_tile(std::int64_t, const StepKernels<float>&);
template std::int64_t vectors_in_tile(std::int64_t, const StepKernels<double>&);
template class RadixSearch<float>;
template class RadixSearch<double>;
template class ColumnStages<float>;
template class ColumnStages<double>;

}  // namespace qw::detail::cpu
