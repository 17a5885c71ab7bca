// What a device allows, and the choices that follow from it. No kernel holds a tuning figure of its own.
#pragma once

#include <cstdint>

#include "host/plan/limits.hpp"

namespace qw::detail::gpu {

struct DeviceLimits {
  std::int64_t shared_per_block = 0;  // bytes, with the opt-in
  std::int64_t shared_per_multiprocessor = 0;
  int multiprocessors = 1;
};

/// What the planner should assume of a device.
Limits limits(const DeviceLimits& device);

}  // namespace qw::detail::gpu
