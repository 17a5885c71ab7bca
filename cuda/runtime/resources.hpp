// What a plan keeps on a device, for as long as the plan or any graph that captured it lives.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <vector>

#include "cuda/runtime/pool.hpp"
#include "cuda/runtime/scopes.hpp"

namespace qw::detail::gpu {

struct DeviceResources {
  int device = 0;
  DeviceMemory tables;
  std::shared_ptr<WorkspacePool> pool;
};

/// Returns once the tables have arrived.
std::shared_ptr<const DeviceResources> make_resources(int device, const std::vector<std::byte>& tables,
                                                      bool with_pool);

/// If the stream is being captured, gives its graph a share in an object.
void share_with_capture(const std::shared_ptr<const void>& object, cudaStream_t stream);

}  // namespace qw::detail::gpu
