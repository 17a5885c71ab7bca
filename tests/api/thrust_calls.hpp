// Compiled by nvcc with per-thread default streams. Only these few lines pay for Thrust's headers.
#pragma once

#include <complex>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::test {

/// The forward transform of `signal`, once for each of Thrust's and CUDA's ways of naming the data.
std::vector<std::vector<std::complex<float>>> forward_with_cuda_types(
    const Plan<std::complex<float>>& plan, const std::vector<std::complex<float>>& signal);

CUstream_st* default_stream_of_a_per_thread_file();

}  // namespace qw::test
