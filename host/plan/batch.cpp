#include "host/plan/batch.hpp"

#include <algorithm>
#include <cstdlib>

namespace qw::detail {

std::vector<Dimension> simplify(std::vector<Dimension> batch) {
  std::erase_if(batch, [](const Dimension& dimension) { return dimension.length == 1; });
  std::sort(batch.begin(), batch.end(), [](const Dimension& a, const Dimension& b) {
    return std::abs(a.output_stride) < std::abs(b.output_stride);
  });
  std::vector<Dimension> merged;
  for (const Dimension& next : batch) {
    if (!merged.empty() && next.input_stride == merged.back().length * merged.back().input_stride &&
        next.output_stride == merged.back().length * merged.back().output_stride) {
      merged.back().length *= next.length;
    } else {
      merged.push_back(next);
    }
  }
  return merged;
}

std::int64_t line_count(const std::vector<Dimension>& batch) {
  std::int64_t count = 1;
  for (const Dimension& dimension : batch) count *= dimension.length;
  return count;
}

std::int64_t neighbour_count(const std::vector<Dimension>& batch, std::int64_t input_stride,
                             std::int64_t output_stride) {
  std::int64_t in_input = 1;
  std::int64_t in_output = 1;
  for (const Dimension& dimension : batch) {
    if (std::abs(dimension.input_stride) < std::abs(input_stride)) in_input *= dimension.length;
    if (std::abs(dimension.output_stride) < std::abs(output_stride)) in_output *= dimension.length;
  }
  return std::max(in_input, in_output);
}

}  // namespace qw::detail
