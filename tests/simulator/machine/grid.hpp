#pragma once

#include "machine/warp.hpp"

namespace qw::sim {

// Runs every block of a launch, in an order that `seed` picks, and fills in its counts. Not reentrant.
void run_grid(Launch& launch, std::uint64_t seed);

}  // namespace qw::sim
