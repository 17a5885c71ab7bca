#pragma once

#include <cfenv>

#include "machine/warp.hpp"

namespace qw::sim {

// A kernel computes in round-to-nearest with subnormals, whatever the calling thread has chosen.
class DefaultArithmetic {
 public:
  DefaultArithmetic() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;
  ~DefaultArithmetic() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

// Runs every block of a launch, in an order that `seed` picks, and fills in its counts. Not reentrant.
void run_grid(KernelLaunch& launch, std::uint64_t seed);

}  // namespace qw::sim
