// The benchmark's two tables, in Markdown. Each returns whether every result of ours was right.
#pragma once

#include <vector>

#include "tests/counts/workload.hpp"

namespace qw::bench {

/// Two implementations of a transform agree to this many epsilons. VkFFT's fast sines take some ten of them.
inline constexpr double agreement = 50;

/// Exact counts from the simulator, and with them each target that is missed.
bool print_counts(const std::vector<counts::Target>& targets, bool with_vkfft);

/// Times from CUDA events.
bool print_times(const std::vector<counts::Target>& targets);

}  // namespace qw::bench
