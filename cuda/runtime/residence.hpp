// What a plan keeps on a device, for as long as the plan or any graph that captured it lives.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <vector>

#include "cuda/runtime/scopes.hpp"

namespace qw::detail::gpu {

using Pool = std::shared_ptr<CUmemPoolHandle_st>;

/// The library's stream-ordered memory on a device, or null if the device has none. It is private, so the
/// caller's pools keep their settings, and it holds on to what it has allocated, so a time loop allocates
/// once. All plans share it, since a pool reserves more address space than the device has memory.
Pool pool_of(int device);

struct Residence {
  int device = 0;
  DeviceMemory tables;
  Pool pool;
};

/// Returns once the tables have arrived.
std::shared_ptr<const Residence> reside(int device, const std::vector<std::byte>& tables, bool with_pool);

/// If the stream is being captured, gives its graph a share in the residence.
void share_with_capture(const std::shared_ptr<const Residence>& residence, cudaStream_t stream);

}  // namespace qw::detail::gpu
