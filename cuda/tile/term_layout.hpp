// Where the terms of one axis are in a tile. All distances count slots.
#pragma once

#include <cstdint>
#include <vector>

namespace qw::detail::gpu {

enum class TermOrder : std::uint8_t {
  natural,
  digit_reversed,  // as the stages leave them
};

/// The first stage leaves as many shorter transforms as its radix, each in a block of neighbouring terms. The
/// only padding is between those blocks, so that every later stage finds its points evenly spaced.
struct TermLayout {
  std::int64_t points = 1;
  std::vector<int> radices;
  std::int64_t unit = 0;     // from one term to the next
  std::int64_t padding = 0;  // after each block
  std::int64_t imaginary = 1;
  bool has_extra = false;  // term `points`, on the far side of a pair step

  TermLayout() = default;
  TermLayout(std::int64_t length, std::int64_t term_unit);

  [[nodiscard]] std::int64_t blocks() const { return radices.empty() ? 1 : radices.front(); }
  [[nodiscard]] std::int64_t block_terms() const { return points / blocks(); }
  [[nodiscard]] std::int64_t block_pitch() const { return block_terms() * unit + padding; }
  [[nodiscard]] std::int64_t extent() const {
    return blocks() * block_pitch() - padding + (has_extra ? unit : 0);
  }

  /// The place in natural order that the stages take term k to.
  [[nodiscard]] std::int64_t reversed(std::int64_t k) const;

  [[nodiscard]] std::int64_t slot(std::int64_t term, TermOrder order = TermOrder::natural) const;
};

/// How threads go through the innermost axis of a tile when they load and store it.
struct LineWalk {
  std::int64_t lanes = 1;  // along one line, before they go on to the next
  std::int64_t lines = 1;  // that there are to go on to
};

/// Gives the line the padding with the fewest bank conflicts, and returns the distance to the next line.
std::int64_t pad_against_conflicts(TermLayout& line, const LineWalk& walk, std::int64_t real_bytes);

}  // namespace qw::detail::gpu
