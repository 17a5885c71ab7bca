// The lengths and windows that turn a linear convolution into circular ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <quarterwave/convolution.hpp>

#include "host/plan/transform.hpp"

namespace qw::detail {

/// Blocks of one axis that have the same windows. Each is a hop after the one before.
struct Blocks {
  std::int64_t count = 1;
  std::int64_t signal_start = 0;  // the element at the start of the first one's input window
  std::int64_t result_start = 0;
  Window input;
  Window output;
};

struct ConvolvedAxis {
  std::size_t dimension = 0;
  std::int64_t length = 1;  // of its transform
  std::int64_t hop = 0;
  std::vector<Blocks> blocks;
};

/// A checked problem.
struct ConvolutionLayout {
  /// Throws InvalidArgument if the problem is impossible.
  ConvolutionLayout(const ConvolutionProblem& problem, bool real,
                    const std::vector<std::int64_t>& signal_strides);

  std::vector<std::int64_t> result_shape;
  /// The nearest in memory is last, and is the halved one. Only one has several blocks.
  std::vector<ConvolvedAxis> axes;
};

/// `count` elements from `begin` on, of a line of `length`.
Window window_of(std::int64_t begin, std::int64_t count, std::int64_t length);

}  // namespace qw::detail
