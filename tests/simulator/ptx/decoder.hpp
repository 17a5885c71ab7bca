#pragma once

#include "ptx/builder.hpp"

namespace qw::sim {

// Fails, naming it, at the first instruction or call that the simulator does not know.
DecodedKernel decode_kernel(const Module& module, const Function& kernel, Linker& linker);

}  // namespace qw::sim
