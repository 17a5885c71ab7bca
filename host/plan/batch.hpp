// The dimensions that a pass loops over without transforming them.
#pragma once

#include <cstdint>
#include <vector>

#include "host/plan/transform.hpp"

namespace qw::detail {

/// Drops lengths of 1, sorts by the magnitude of the output stride, and joins each dimension that continues
/// the one before it in both arrays.
std::vector<Dimension> simplify(std::vector<Dimension> batch);

/// The product of the lengths.
std::int64_t line_count(const std::vector<Dimension>& batch);

/// How many lines interleave with one whose elements are this far apart: 1 on a contiguous axis.
std::int64_t neighbour_count(const std::vector<Dimension>& batch, std::int64_t input_stride,
                             std::int64_t output_stride);

}  // namespace qw::detail
