// Orders the items of a step so that the threads that shared memory serves together use different banks.
#pragma once

#include <cstdint>
#include <vector>

namespace qw::detail::gpu {

/// The banks of the two slots that an item accesses. An item with one slot names it twice.
struct BankPair {
  std::uint8_t first;
  std::uint8_t second;
};

/// Indices of `items`, in groups of `bank_count` that are free of conflicts as far as that is possible. Items
/// that were close stay close, so that their factors are still read together.
std::vector<std::uint32_t> conflict_free_order(const std::vector<BankPair>& items, int bank_count);

}  // namespace qw::detail::gpu
