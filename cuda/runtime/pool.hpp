// The library's own device workspace.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>

namespace qw::detail::gpu {

/// Memory on one device that is allocated and freed in the order of a stream, which may be being captured. It
/// holds on to what it has allocated, so a time loop allocates once. Call it within a RelaxedScope.
class WorkspacePool {
 public:
  WorkspacePool() = default;
  WorkspacePool(const WorkspacePool&) = delete;
  WorkspacePool& operator=(const WorkspacePool&) = delete;
  WorkspacePool(WorkspacePool&&) = delete;
  WorkspacePool& operator=(WorkspacePool&&) = delete;
  virtual ~WorkspacePool() = default;

  virtual void* allocate(std::size_t bytes, cudaStream_t stream) = 0;
  [[nodiscard]] virtual cudaError_t free(void* memory, cudaStream_t stream) noexcept = 0;

  /// Gives what is idle back to the device.
  [[nodiscard]] virtual cudaError_t trim() noexcept = 0;
};

/// All plans share one, since a pool of CUDA's reserves more address space than the device has memory.
std::shared_ptr<WorkspacePool> pool_of(int device);

}  // namespace qw::detail::gpu
