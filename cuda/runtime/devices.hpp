#pragma once

#include "cuda/tuning.hpp"

namespace qw::detail::gpu {

DeviceLimits read_limits(int device);

}  // namespace qw::detail::gpu
