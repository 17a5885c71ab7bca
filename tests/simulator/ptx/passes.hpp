// What turns the blocks and registers of the PTX text into ones that run well.
#pragma once

#include "ptx/builder.hpp"

namespace qw::sim {

// Renumbers the blocks so that running the lowest-numbered one first reconverges lanes as early as
// possible, and drops the unreachable ones.
void order_blocks(DecodedKernel& program);

// Maps virtual registers to as few rows as their lifetimes allow.
void allocate_registers(DecodedKernel& program, const std::vector<RegisterClass>& classes);

}  // namespace qw::sim
