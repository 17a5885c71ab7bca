#include "host/plan/batch.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

namespace qw::detail {

Dimension in_steps_of(Dimension dimension, std::int64_t step, std::int64_t count) {
  dimension.length = count;
  dimension.input_stride *= step;
  dimension.output_stride *= step;
  for (std::int64_t& stride : dimension.factor_strides) stride *= step;
  return dimension;
}

std::vector<Dimension> simplify(std::vector<Dimension> batch) {
  std::erase_if(batch, [](const Dimension& dimension) { return dimension.length == 1; });
  std::sort(batch.begin(), batch.end(), [](const Dimension& a, const Dimension& b) {
    return std::abs(a.output_stride) < std::abs(b.output_stride);
  });
  std::vector<Dimension> merged;
  for (const Dimension& next : batch) {
    if (!merged.empty() && next == in_steps_of(merged.back(), merged.back().length, next.length)) {
      merged.back().length *= next.length;
    } else {
      merged.push_back(next);
    }
  }
  return merged;
}

std::int64_t compact_strides(const std::vector<std::int64_t>& lengths, const std::vector<std::int64_t>& model,
                             std::int64_t element_reals, std::vector<std::int64_t>& strides) {
  std::vector<std::size_t> order(lengths.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(std::abs(model[i]), i); });
  strides.resize(lengths.size());
  std::int64_t reals = element_reals;
  for (const std::size_t i : order) strides[i] = std::exchange(reals, reals * lengths[i]);
  return reals;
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
