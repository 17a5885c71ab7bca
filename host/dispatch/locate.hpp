#pragma once

#include "host/arrays/call.hpp"
#include "host/dispatch/device.hpp"

namespace qw::detail {

/// Where the arrays of a call are, in a process that sees a GPU. It refuses a mixture. Managed memory goes
/// with `device`, unless that is -1.
gpu::MemoryLocation locate_arrays(const Call& call, int device);

}  // namespace qw::detail
