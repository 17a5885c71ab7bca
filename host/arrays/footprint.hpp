// The memory that a strided array occupies, and whether two such arrays share any.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace qw::detail {

inline constexpr std::size_t max_rank = 16;

/// Distances count reals from element zero.
struct Footprint {
  Footprint() = default;
  /// `element_strides` may be empty, for row-major. It refuses sizes that overflow, calling the array `name`.
  Footprint(std::vector<std::int64_t> lengths, const std::vector<std::int64_t>& element_strides,
            int element_reals, const char* name);

  std::vector<std::int64_t> shape;
  std::vector<std::int64_t> strides;  // 0 on an axis of length 1
  int width = 1;                      // reals in an element
  std::int64_t elements = 0;
  std::int64_t begin = 0;  // the lowest real, which is not positive
  std::int64_t end = 0;    // just past the highest

  [[nodiscard]] bool has_gaps() const { return elements * width != end - begin; }
};

// These are exact, so interleaved fields pass. Strides so tangled that a long search cannot settle it count
// as overlapping.

bool overlaps_itself(const Footprint& array);

/// With element zero of `b` at `distance` reals after that of `a`.
bool overlap(const Footprint& a, const Footprint& b, std::int64_t distance);

/// For two arrays at one address with equal strides on all axes but `axis`: whether a line of one along that
/// axis touches a different line of the other.
bool lines_cross(const Footprint& a, const Footprint& b, std::size_t axis);

/// Why an array that overlaps itself is no output. `strides` is the name of the member that gave its strides.
std::string why_unwritable(const Footprint& output, const char* strides);

/// Refuses an output whose elements overlap, for that reason.
void require_writable(const Footprint& output, const char* strides);

/// Copies the elements, and nothing between them. The pointers address element zero.
void copy_elements(const Footprint& array, std::size_t real_bytes, const std::byte* from, std::byte* to);

}  // namespace qw::detail
