// One pass as one kernel launch: prepared when planning, and bound to its pointers when it runs.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "cuda/tile/tile_plan.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::gpu {

template <class T>
class Launch {
 public:
  Launch() = default;
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  Launch(Launch&&) = delete;
  Launch& operator=(Launch&&) = delete;
  virtual ~Launch() = default;

  virtual cudaError_t run(const void* tables, const Operands<T>& operands, T scale,
                          cudaStream_t stream) const = 0;

  /// "64 blocks of 256 threads, 33 KiB shared"
  [[nodiscard]] virtual std::string shape() const = 0;
};

// For each family of kernels, the launch of a pass, whatever its scale.

/// Of a TilePass, a SplitPass or a FilterPass.
template <class T>
std::shared_ptr<const Launch<T>> prepare_transform(TilePlan plan, const Pass& pass,
                                                   const LaunchContext& context);

/// Of a PointwisePass, a BitReversalPass, a CopyPass or a MultiplyPass.
template <class T>
std::shared_ptr<const Launch<T>> prepare_elementwise(const Pass& pass, Tables& tables);

template <class T>
std::shared_ptr<const Launch<T>> prepare_tridiagonal(const TridiagonalPass& pass,
                                                     const std::vector<Dimension>& batch,
                                                     const LaunchContext& context);

std::shared_ptr<const Launch<double>> prepare_exact(const ExactPass& pass, Tables& tables);

inline bool is_aligned(const void* pointer, std::size_t bytes) {
  return reinterpret_cast<std::uintptr_t>(pointer) % bytes == 0;
}

inline cudaError_t launch_kernel(const void* kernel, void* parameters, const LaunchShape& shape,
                                 cudaStream_t stream) {
  if (shape.blocks > std::numeric_limits<std::int32_t>::max()) return cudaErrorInvalidConfiguration;
  return cudaLaunchKernel(kernel, dim3(static_cast<unsigned>(shape.blocks)),
                          dim3(static_cast<unsigned>(shape.threads)), &parameters,
                          static_cast<std::size_t>(shape.shared_bytes), stream);
}

/// Starts the caller's own instance of a kernel.
inline cudaError_t launch_kernel(const CallerCode& caller, CallerKernel kernel, void* parameters,
                                 const LaunchShape& shape, std::int64_t shared_limit, cudaStream_t stream) {
  if (shape.blocks > std::numeric_limits<std::int32_t>::max()) return cudaErrorInvalidConfiguration;
  const CallerLaunch launch{kernel,
                            parameters,
                            caller.fields,
                            static_cast<unsigned>(shape.blocks),
                            static_cast<unsigned>(shape.threads),
                            static_cast<unsigned>(shape.shared_bytes),
                            static_cast<unsigned>(shared_limit),
                            stream};
  return static_cast<cudaError_t>(caller.launch(caller.functions, launch));
}

}  // namespace qw::detail::gpu
