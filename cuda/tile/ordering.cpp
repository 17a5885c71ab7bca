// Items whose two banks have the same difference, or the same sum, collide in the second only if they collide
// in the first. So each such class is dealt into one queue for each first bank, and a group takes the head of
// every queue. The same term of different lines keeps the difference; a term and its mirror in one line keep
// the sum.
#include "cuda/tile/ordering.hpp"

#include <algorithm>
#include <numeric>

namespace qw::detail::gpu {
namespace {

using Indices = std::vector<std::uint32_t>;

/// Items by class and first bank, each queue in the order given.
class Queues {
 public:
  /// The class is the second bank plus `sign` times the first; a sign of 0 makes one class of all.
  Queues(const std::vector<BankPair>& items, const Indices& chosen, std::size_t banks, int sign)
      : starts_(banks * banks + 1), sorted_(chosen.size()) {
    const auto queue = [&](std::uint32_t i) {
      const auto group = static_cast<std::size_t>(sign == 0 ? 0 : items[i].second + sign * items[i].first);
      return (group & (banks - 1)) * banks + items[i].first;
    };
    for (const std::uint32_t i : chosen) ++starts_[queue(i) + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    Indices next = starts_;
    for (const std::uint32_t i : chosen) sorted_[next[queue(i)]++] = i;
  }

  [[nodiscard]] std::uint32_t size(std::size_t queue) const { return starts_[queue + 1] - starts_[queue]; }
  [[nodiscard]] std::uint32_t at(std::size_t queue, std::uint32_t depth) const {
    return sorted_[starts_[queue] + depth];
  }

 private:
  Indices starts_;
  Indices sorted_;
};

/// Moves every complete group from `left` to `order`.
void take_full_groups(const std::vector<BankPair>& items, std::size_t banks, int sign, Indices& left,
                      Indices& order) {
  if (left.size() < banks) return;
  const Queues queues(items, left, banks, sign);
  left.clear();
  for (std::size_t first = 0; first < banks * banks; first += banks) {
    std::uint32_t groups = queues.size(first);
    for (std::size_t bank = 1; bank < banks; ++bank) groups = std::min(groups, queues.size(first + bank));
    for (std::uint32_t depth = 0; depth < groups; ++depth) {
      for (std::size_t bank = 0; bank < banks; ++bank) order.push_back(queues.at(first + bank, depth));
    }
    for (std::size_t queue = first; queue < first + banks; ++queue) {
      for (std::uint32_t depth = groups; depth < queues.size(queue); ++depth)
        left.push_back(queues.at(queue, depth));
    }
  }
}

}  // namespace

Indices conflict_free_order(const std::vector<BankPair>& items, int bank_count) {
  const auto banks = static_cast<std::size_t>(bank_count);
  Indices left(items.size());
  std::iota(left.begin(), left.end(), 0);
  if (items.size() < 2) return left;
  Indices order;
  order.reserve(items.size());

  // Whichever holds between neighbours goes first.
  const int change = items[1].second - items[1].first - items[0].second + items[0].first;
  const int usual = change % bank_count == 0 ? -1 : 1;
  for (const int sign : {usual, -usual, 0}) take_full_groups(items, banks, sign, left, order);

  // The rest cannot fill a group without conflicts. Dealing by depth spreads those evenly.
  const Queues queues(items, left, banks, 0);
  for (std::uint32_t depth = 0; order.size() < items.size(); ++depth) {
    for (std::size_t bank = 0; bank < banks; ++bank) {
      if (depth < queues.size(bank)) order.push_back(queues.at(bank, depth));
    }
  }
  return order;
}

}  // namespace qw::detail::gpu
