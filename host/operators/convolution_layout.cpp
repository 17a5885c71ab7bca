// Element i of the full result needs elements i-K+1 to i of the signal. A circular convolution of length L
// adds element i+L to element i, so L need only be long enough to keep that out of the part that is wanted.
//
// A long signal goes in overlapping blocks (overlap-save): all but the first K-1 results of each are right.
#include "host/operators/convolution_layout.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "host/api/checked_problem.hpp"
#include "host/math/factors.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// The part of the full result that a mode keeps.
Window kept_part(Mode mode, std::int64_t signal, std::int64_t kernel) {
  if (mode == Mode::full) return {0, signal + kernel - 1};
  if (mode == Mode::valid) return {std::min(signal, kernel) - 1, std::abs(signal - kernel) + 1};
  return {mode == Mode::same ? (kernel - 1) / 2 : 0, signal};
}

/// Long enough to waste a quarter of a block at most, and short enough for a tile if the kernel allows.
std::int64_t block_length(std::int64_t kernel) {
  return std::max<std::int64_t>(
      2048, static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(4 * kernel))));
}

void cut_into_blocks(ConvolvedAxis& axis, std::int64_t signal, std::int64_t kernel, const Window& kept) {
  axis.length = block_length(kernel);
  axis.hop = axis.length - kernel + 1;
  axis.blocks.clear();
  for (std::int64_t done = 0; done < kept.count; done += axis.blocks.back().count * axis.hop) {
    const std::int64_t first = kept.begin + done - (kernel - 1);
    const std::int64_t start = std::max<std::int64_t>(first, 0);
    Blocks blocks{1, start, done,
                  window_of(start - first, std::min(first + axis.length, signal) - start, axis.length),
                  window_of(kernel - 1, std::min(axis.hop, kept.count - done), axis.length)};
    if (blocks.input.is_whole() && kept.count - done >= axis.hop)
      blocks.count = std::min((signal - first - axis.length) / axis.hop + 1, (kept.count - done) / axis.hop);
    axis.blocks.push_back(blocks);
  }
}

std::vector<std::size_t> convolved_dimensions(const ConvolutionProblem& problem) {
  const std::vector<std::int64_t>& signal = problem.signal_shape;
  const std::vector<std::int64_t>& kernel = problem.kernel_shape;
  if (problem.mode > Mode::circular) refuse(static_cast<int>(problem.mode), " is not a mode");
  if (signal.size() != kernel.size() || signal.empty())
    refuse("the signal and the kernel must have the same rank, of at least 1, but their shapes are ", signal,
           " and ", kernel);
  std::vector<std::size_t> dimensions;
  for (const int axis : problem.axes) dimensions.push_back(checked_position(axis, signal, dimensions));
  for (std::size_t d = 0; problem.axes.empty() && d < signal.size(); ++d) dimensions.push_back(d);

  const auto any_longer = [&](const auto& a, const auto& b) {
    return std::ranges::any_of(dimensions, [&](std::size_t d) { return a[d] > b[d]; });
  };
  if (problem.mode == Mode::valid && any_longer(signal, kernel) && any_longer(kernel, signal))
    refuse("for a valid result, one of the shapes ", signal, " and ", kernel,
           " must be at least the other on every axis");
  if (problem.mode == Mode::circular && any_longer(kernel, signal))
    refuse("for a circular result the kernel ", kernel, " cannot be longer than the signal ", signal);
  for (std::size_t d = 0; d < signal.size(); ++d) {
    if (std::ranges::count(dimensions, d) != 0) {
      if (std::min(signal[d], kernel[d]) < 1)
        refuse("axis ", d, ": a convolution needs at least 1 point, got ", signal[d], " and ", kernel[d]);
      if (std::max(signal[d], kernel[d]) >> 56 != 0)
        refuse("axis ", d, ": a length of ", std::max(signal[d], kernel[d]), " overflows");
    } else if (signal[d] != kernel[d] && signal[d] != 1 && kernel[d] != 1) {
      refuse("axis ", d, ": batch lengths must agree or be 1, got ", signal[d], " and ", kernel[d]);
    }
  }
  return dimensions;
}

}  // namespace

Window window_of(std::int64_t begin, std::int64_t count, std::int64_t length) {
  return count == length ? Window{} : Window{begin, count};
}

ConvolutionLayout::ConvolutionLayout(const ConvolutionProblem& problem, bool real,
                                     const std::vector<std::int64_t>& signal_strides) {
  const std::vector<std::int64_t>& signal = problem.signal_shape;
  const std::vector<std::int64_t>& kernel = problem.kernel_shape;
  std::vector<std::size_t> dimensions = convolved_dimensions(problem);
  std::ranges::stable_sort(dimensions, std::greater(), [&](std::size_t d) {
    return std::pair(signal[d] == 1, std::abs(signal_strides[d]));
  });
  for (std::size_t d = 0; d < signal.size(); ++d)
    result_shape.push_back(signal[d] == 1 ? kernel[d] : signal[d]);

  const std::size_t longest = std::ranges::max(dimensions, {}, [&](std::size_t d) { return signal[d]; });
  for (const std::size_t d : dimensions) {
    const Window kept = kept_part(problem.mode, signal[d], kernel[d]);
    const std::int64_t least =
        std::max({signal[d] + kernel[d] - 1 - kept.begin, kept.begin + kept.count, signal[d], kernel[d]});
    const bool circular = problem.mode == Mode::circular;
    const std::int64_t length = circular ? signal[d] : fast_length(least, real && d == dimensions.back());
    result_shape[d] = kept.count;
    axes.push_back({d,
                    length,
                    0,
                    {{1, 0, 0, window_of(0, signal[d], length), window_of(kept.begin, kept.count, length)}}});
    if (!circular && d == longest && length > 2 * block_length(kernel[d]))
      cut_into_blocks(axes.back(), signal[d], kernel[d], kept);
  }
}

}  // namespace qw::detail
