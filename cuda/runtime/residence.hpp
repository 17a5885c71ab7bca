// What a plan keeps on a device, for as long as the plan or any graph that captured it lives.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <vector>

#include "cuda/runtime/scopes.hpp"

namespace qw::detail::gpu {

struct Residence {
  int device = 0;
  DeviceMemory tables;
  /// Stream-ordered memory for workspace. It is the plan's own, so the caller's pools keep their settings,
  /// and it holds on to what it has allocated, so a time loop allocates once.
  std::unique_ptr<CUmemPoolHandle_st, Releaser<cudaMemPoolDestroy>> pool;
};

/// Returns once the tables have arrived.
std::shared_ptr<const Residence> reside(int device, const std::vector<std::byte>& tables, bool with_pool);

/// If the stream is being captured, gives its graph a share in the residence.
void share_with_capture(const std::shared_ptr<const Residence>& residence, cudaStream_t stream);

}  // namespace qw::detail::gpu
