// The libraries that the CPU benchmark times.
#pragma once

#include <functional>
#include <string>

#include "bench/cpu/case.hpp"

namespace qw::bench {

/// Runs a planned transform on the arrays that it was planned for. Empty if the library does not have it.
using Run = std::function<void()>;

struct Arrays {
  void* input;
  void* output;
};

Run plan_ours(const Case& c, const Arrays& arrays, int threads);

/// With FFTW_MEASURE, which overwrites the arrays.
Run plan_fftw(const Case& c, const Arrays& arrays, int threads);
std::string fftw_name();

/// The same calls, answered by libquarterwave_fftw. Empty for a solve.
Run plan_relinked(const Case& c, const Arrays& arrays, int threads);

/// Keeps what FFTW has measured in two files that start with `path`, so that a later run plans at once.
void keep_fftw_wisdom(const std::string& path);

Run plan_mkl(const Case& c, const Arrays& arrays, int threads);

/// Empty if the benchmark was built without it.
std::string mkl_name();

}  // namespace qw::bench
