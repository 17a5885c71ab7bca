// What one warp's request costs the memory system.
#pragma once

#include "machine/warp.hpp"

namespace qw::sim {

// The number of distinct 32-byte sectors touched.
unsigned count_sectors(const std::uint64_t* addresses, Mask lanes);

void count_shared_request(Counts& counts, const std::uint32_t* offsets, Mask lanes, unsigned width);

}  // namespace qw::sim
