// The image of a block's shared memory after its tile: the tables of its steps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "cuda/block/steps.hpp"
#include "host/math/phase.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail::gpu {

class SharedImage {
 public:
  /// A table of factors that would take more than `flat_bytes` is kept in two levels.
  SharedImage(Precision precision, std::int64_t tile_bytes, std::int64_t flat_bytes);

  /// Calls body(float{}) or body(double{}).
  template <class Body>
  auto in_precision(const Body& body) const {
    return precision_ == Precision::f32 ? body(float{}) : body(double{});
  }

  /// A table that is there already is not added again.
  template <class Entry>
  SharedAddress add(const std::vector<Entry>& entries) {
    return add_bytes(std::as_bytes(std::span(entries)));
  }

  /// Room that the kernel writes.
  SharedAddress reserve(std::int64_t bytes);

  /// phase(j) for j < count.
  SharedTable phase(const Phase& phase, std::int64_t count);

  /// phase(j) / phase(0) - 1 for j < count: the fine level of a table.
  SharedAddress fine_level(const Phase& phase, std::int64_t count);

  /// The stored twiddles of each butterfly in a DFT of `points`.
  SharedTable twiddles(int radix, std::int64_t points);

  [[nodiscard]] SharedAddress start() const { return start_; }
  [[nodiscard]] SharedAddress end() const { return start_ + static_cast<SharedAddress>(bytes_.size()); }
  [[nodiscard]] const std::vector<std::byte>& bytes() const { return bytes_; }

 private:
  SharedAddress add_bytes(std::span<const std::byte> bytes);

  /// Records of the factors exp(-2 pi i (step j + offset) powers[0] / period), and so on, for j < count.
  SharedTable factors(const Phase& phase, const std::vector<int>& powers, std::int64_t count);
  SharedAddress level(const Phase& phase, const std::vector<int>& powers, std::int64_t count, bool fine);

  Precision precision_;
  SharedAddress start_;
  std::int64_t flat_bytes_;
  std::vector<std::byte> bytes_;
  std::vector<std::pair<SharedAddress, std::size_t>> tables_;  // and their sizes
};

/// The shift that makes the two levels of a table of `count` entries about equally long.
std::uint32_t level_shift(std::int64_t count);

}  // namespace qw::detail::gpu
