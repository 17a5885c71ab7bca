#pragma once

#include <cuda_runtime_api.h>

#include "cuda/tile/tuning.hpp"

namespace qw::detail::gpu {

int attribute_of(int device, cudaDeviceAttr which);
DeviceLimits read_limits(int device);

/// The compute capability, such as 86.
int architecture_of(int device);

/// For a stream of the current device.
bool is_capturing(cudaStream_t stream);

}  // namespace qw::detail::gpu
