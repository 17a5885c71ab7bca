// Registers and spills from ptxas, and residency from the toolkit's occupancy header. Neither needs a GPU.
#pragma once

#include <string>

#include "tests/simulator/control.hpp"

namespace qw::bench {

struct Resources {
  int registers = 0;
  int spill_bytes = 0;
};

/// Of the kernel in a PTX module, assembled for the current device.
Resources assemble(const std::string& ptx);

/// Of the instance of our tile kernel that a launch ran.
Resources our_resources(const sim::LaunchRecord& launch);

struct Residency {
  int blocks = 0;
  int warps = 0;
};

/// On one multiprocessor of the current device.
Residency residency(const Resources& resources, const sim::LaunchRecord& launch);

}  // namespace qw::bench
