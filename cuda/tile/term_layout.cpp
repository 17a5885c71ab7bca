#include "cuda/tile/term_layout.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "cuda/thread/radices.hpp"
#include "cuda/tile/banks.hpp"

namespace qw::detail::gpu {
namespace {

/// Estimates the wavefronts of a line's accesses, for any padding.
class ConflictEstimate {
 public:
  ConflictEstimate(const TermLayout& line, const LineWalk& walk, std::int64_t real_bytes)
      : line_(line), lines_(walk.lines), banks_(real_bytes, 2), across_(line.unit / 2) {
    const std::int64_t block_terms = line.block_terms();
    for (std::int64_t thread = 0; thread < 4 * banks_.count(); ++thread) {
      const std::int64_t lane = thread / across_ % walk.lanes;
      const std::int64_t round = thread / across_ / walk.lanes;
      const std::int64_t term = (lane + round / lines_ * walk.lanes) % line.points;
      for (const TermOrder order : {TermOrder::natural, TermOrder::digit_reversed}) {
        const std::int64_t place = order == TermOrder::natural ? term : line.reversed(term);
        (order == TermOrder::natural ? load_ : store_)
            .push_back({2 * (thread % across_) + place * line.unit, place / block_terms, round % lines_});
      }
    }
  }

  [[nodiscard]] double operator()(std::int64_t padding, std::int64_t line_pitch) const {
    const auto walked = [&](const std::vector<Access>& accesses) {
      return banks_.conflicts(std::ssize(accesses), [&](std::int64_t thread) {
        const Access& access = accesses[static_cast<std::size_t>(thread)];
        return access.unpadded + access.block * padding + access.line * line_pitch;
      });
    };
    return walked(load_) + walked(store_) + 2 * last_stage(padding, line_pitch);
  }

 private:
  struct Access {
    std::int64_t unpadded;
    std::int64_t block;
    std::int64_t line;
  };
  using Histogram = std::array<std::int64_t, 16>;

  /// The last stage can take its butterflies in any order, so what counts is the fullest bank.
  [[nodiscard]] double last_stage(std::int64_t padding, std::int64_t line_pitch) const {
    Histogram uses{1};
    std::int64_t total = 1;
    const auto repeat = [&](std::int64_t count, std::int64_t pitch) {
      count = std::min(count, banks_.count());
      Histogram next{};
      for (std::int64_t bank = 0; bank < banks_.count(); ++bank) {
        const std::int64_t here = uses[static_cast<std::size_t>(bank)];
        for (std::int64_t i = 0; i < count && here != 0; ++i) next[banks_.of(2 * bank + i * pitch)] += here;
      }
      uses = next;
      total *= count;
    };
    repeat(across_, 2);
    if (line_.radices.size() > 1) {
      repeat(line_.blocks(), line_.block_terms() * line_.unit + padding);
      repeat(line_.block_terms() / line_.radices.back(), line_.radices.back() * line_.unit);
    }
    repeat(lines_, line_pitch);
    return static_cast<double>(*std::ranges::max_element(uses) * std::min(total, banks_.count())) /
           static_cast<double>(total);
  }

  const TermLayout& line_;
  std::int64_t lines_;
  Banks banks_;
  std::int64_t across_;
  std::vector<Access> load_;
  std::vector<Access> store_;
};

}  // namespace

TermLayout::TermLayout(std::int64_t length, std::int64_t term_unit) : points(length), unit(term_unit) {
  const StageRadices chosen = choose_radices(length);
  radices.assign(chosen.at, chosen.at + chosen.count);
}

std::int64_t TermLayout::reversed(std::int64_t k) const {
  std::int64_t place = 0;
  for (const int radix : radices) {
    place = place * radix + k % radix;
    k /= radix;
  }
  return place;
}

std::int64_t TermLayout::slot(std::int64_t term, TermOrder order) const {
  if (term == points) return blocks() * block_pitch() - padding;
  const std::int64_t place = order == TermOrder::natural ? term : reversed(term);
  return place * unit + place / block_terms() * padding;
}

std::int64_t pad_against_conflicts(TermLayout& line, const LineWalk& walk, std::int64_t real_bytes) {
  const std::int64_t row = bank_row_bytes / real_bytes;
  if (line.unit >= row) return line.extent();
  // A wavefront is worth about this share of the tile's size.
  constexpr double size_weight = 3;
  const ConflictEstimate conflicts(line, walk, real_bytes);
  const auto unpadded = static_cast<double>(line.extent());
  double least = std::numeric_limits<double>::infinity();
  std::int64_t best_padding = 0;
  std::int64_t best_pitch = 0;
  const std::int64_t paddings = line.radices.size() > 1 ? row : 1;
  for (line.padding = 0; line.padding < paddings; line.padding += 2) {
    for (std::int64_t gap = 0; gap < (walk.lines > 1 ? row : 1); gap += 2) {
      const std::int64_t pitch = line.extent() + gap;
      const double size = size_weight * (static_cast<double>(pitch) / unpadded - 1);
      if (size + 4 >= least) break;
      const double cost = size + conflicts(line.padding, pitch);
      if (cost >= least) continue;
      least = cost;
      best_padding = line.padding;
      best_pitch = pitch;
    }
  }
  line.padding = best_padding;
  return best_pitch;
}

}  // namespace qw::detail::gpu
