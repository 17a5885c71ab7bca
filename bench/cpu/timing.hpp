// Times one case.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "bench/cpu/case.hpp"

namespace qw::bench {

struct Timing {
  Case c;
  /// Microseconds, by number of threads and by contender: "ours", "relinked" (ours through FFTW's
  /// interface), "fftw", "mkl" or "memcpy".
  std::map<int, std::map<std::string, double>> times;
  /// Of a case that is timed alone: milliseconds to plan, and the bytes that the plan and its runs hold.
  double planning = 0;
  double extra_bytes = 0;
};

/// Checks that the contenders agree, and then times them all, in turns.
Timing time_side_by_side(const Case& c, const std::vector<int>& threads);

/// Times only ours, briefly, on one thread.
Timing time_alone(const Case& c);

}  // namespace qw::bench
