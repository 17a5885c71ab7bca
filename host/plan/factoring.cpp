// A pass of a long line reads or writes short runs, one from each row of its tile, and the shorter its DFTs
// the more of them a tile holds and the longer the runs are. The cost of a pass is the share of a run that
// its ends waste: weight / run bytes. Dynamic programming over the divisors finds the cheapest product.
#include "host/plan/factoring.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <map>
#include <utility>

#include "host/math/constants.hpp"
#include "host/math/factors.hpp"

namespace qw::detail {
namespace {

constexpr double impossible = std::numeric_limits<double>::infinity();

struct SplitChoice {
  double cost = impossible;
  std::int64_t length = 0;
};

class SplitSearch {
 public:
  SplitSearch(const LineMethod& method, Precision precision, const Limits& limits)
      : method_(method),
        limits_(limits),
        term_bytes_(2 * static_cast<std::int64_t>(real_bytes(precision))),
        lengths_(divisors(method.points)) {}

  /// The best length for the next pass, when `passes` remain for a DFT of `rest` points.
  SplitChoice best(std::int64_t rest, int passes, bool first) {
    if (passes == 1) return {cost(rest, &method_.exit, true), rest};
    const auto known = memo_.find({rest, passes});
    if (!first && known != memo_.end()) return known->second;

    SplitChoice choice;
    for (const std::int64_t length : lengths_) {
      if (length == 1 || length == rest || rest % length != 0) continue;
      const std::int64_t after = rest / length;
      const bool aligned = !first || (is_aligned(length) && is_aligned(after));
      const double own = cost(length, first ? &method_.entry : nullptr, aligned);
      if (own == impossible && length > limits_.largest_prime) break;
      if (own == impossible) continue;
      const double total = own + best(after, passes - 1, false).cost;
      if (total < choice.cost) choice = {total, length};
    }
    if (!first) memo_[{rest, passes}] = choice;
    return choice;
  }

 private:
  [[nodiscard]] bool is_aligned(std::int64_t pitch) const {
    return pitch * term_bytes_ % std::max<std::int64_t>(limits_.min_width_bytes, 1) == 0;
  }

  [[nodiscard]] double cost(std::int64_t length, const LineEnd* end, bool aligned) const {
    const bool paired = end != nullptr && end->pair.has_value();
    const bool woven = end != nullptr && end->fold.woven;
    const auto fitting = static_cast<std::uint64_t>(limits_.tile_bytes / term_bytes_ / length);
    const std::int64_t run =
        static_cast<std::int64_t>(std::bit_floor(fitting)) * term_bytes_ / (paired ? 2 : 1);
    // The mirror of an aligned run is off by one element, and a run of reals is half as long as one of terms.
    if (!is_one_stage(length, limits_) &&
        run < std::max(limits_.min_width_bytes * (paired ? 2 : 1), term_bytes_ * (woven ? 2 : 1))) {
      return impossible;
    }
    double waste = aligned ? 0 : 2;
    if (paired) waste += end->fold.complex ? 2 : 6;
    if (woven) waste += 1;
    const auto up_to = [&](std::int64_t widths) {
      return static_cast<double>(
          std::clamp(run, term_bytes_, std::max(widths * limits_.full_width_bytes, term_bytes_)));
    };
    const double imbalance = 1e-9 * static_cast<double>(length);
    return 1 / up_to(1) + waste / up_to(2) + imbalance;
  }

  const LineMethod& method_;
  const Limits& limits_;
  std::int64_t term_bytes_;
  std::vector<std::int64_t> lengths_;
  std::map<std::pair<std::int64_t, int>, SplitChoice> memo_;
};

}  // namespace

bool is_one_stage(std::int64_t points, const Limits& limits) {
  return points <= largest_butterfly ||
         (points <= limits.largest_prime && largest_prime_factor(points) == points);
}

std::vector<std::int64_t> split_lengths(const LineMethod& method, Precision precision, const Limits& limits) {
  SplitSearch search(method, precision, limits);
  int passes = 2;
  while (search.best(method.points, passes, true).cost == impossible) ++passes;

  std::vector<std::int64_t> lengths;
  for (std::int64_t rest = method.points; passes > 0; --passes) {
    lengths.push_back(search.best(rest, passes, lengths.empty()).length);
    rest /= lengths.back();
  }
  return lengths;
}

}  // namespace qw::detail
