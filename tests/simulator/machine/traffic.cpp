#include "machine/traffic.hpp"

namespace qw::sim {
namespace {

constexpr unsigned sector_bytes = 32;
constexpr unsigned wavefront_bytes = 128;  // 32 banks of 4 bytes

class DistinctValues {
 public:
  // True if the value is new. Requests are mostly ascending, which needs no search.
  bool insert(std::uint64_t value) {
    if (size_ > 0 && value <= largest_) {
      for (unsigned i = size_; i-- > 0;) {
        if (values_[i] == value) return false;
      }
    } else {
      largest_ = value;
    }
    values_[size_++] = value;
    return true;
  }
  [[nodiscard]] unsigned size() const { return size_; }

 private:
  std::uint64_t values_[warp_size];
  std::uint64_t largest_ = 0;
  unsigned size_ = 0;
};

}  // namespace

// An access is aligned to its width, at most 32 bytes, so it lies within one sector.
unsigned count_sectors(const std::uint64_t* addresses, Mask lanes) {
  DistinctValues sectors;
  for (const int lane : LaneRange(lanes)) sectors.insert(addresses[lane] / sector_bytes);
  return sectors.size();
}

// Lanes are served in groups that together ask for 128 bytes. Aligned elements cover either the same banks
// or disjoint ones, so a group takes as many wavefronts as the most distinct elements that start in one bank.
void count_shared_request(Counts& counts, const std::uint32_t* offsets, Mask lanes, unsigned width) {
  const unsigned element_bytes = std::max(width, 4U);
  const unsigned group_size = wavefront_bytes / element_bytes;
  const int element_shift = std::countr_zero(element_bytes);
  ++counts.shared_requests;
  for (unsigned first = 0; first < warp_size; first += group_size) {
    const Mask group = lanes & (all_lanes >> (warp_size - group_size) << first);
    if (group == 0) continue;
    ++counts.shared_ideal_wavefronts;
    Mask banks = 0;
    for (unsigned lane = first; lane < first + group_size; ++lane)
      banks |= (group >> lane & 1) << (offsets[lane] >> element_shift & (group_size - 1));
    if (std::popcount(banks) == std::popcount(group)) {
      ++counts.shared_wavefronts;
      continue;
    }
    DistinctValues elements;
    std::array<std::uint8_t, warp_size> depth{};
    std::uint8_t deepest = 0;
    for (const int lane : LaneRange(group)) {
      const std::uint32_t element = offsets[lane] >> element_shift;
      if (elements.insert(element)) deepest = std::max(deepest, ++depth[element & (group_size - 1)]);
    }
    counts.shared_wavefronts += deepest;
  }
}

}  // namespace qw::sim
