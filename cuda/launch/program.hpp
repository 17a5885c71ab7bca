// Schedules turned into kernel launches. Nothing here allocates device memory or synchronises.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "cuda/tile/tuning.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::gpu {

/// Lets the kernels use all the shared memory of the current device. Needed once for each device; it fails if
/// the library has no code for that device.
cudaError_t configure_kernels(const DeviceLimits& device);

/// The launches of a plan's schedules, which share one block of tables.
class Program {
 public:
  /// Pure host work: it makes no CUDA call.
  Program(std::vector<Schedule> schedules, const DeviceLimits& device);
  Program(Program&&) noexcept;
  Program& operator=(Program&&) noexcept;
  ~Program();

  [[nodiscard]] const Schedule& schedule(std::size_t index) const;

  /// Hands over the bytes that launch() expects on the device, aligned to 256. They may be none.
  std::vector<std::byte> take_tables();

  /// Queues one schedule on the current device, and returns the first launch's error, if any.
  cudaError_t launch(std::size_t index, const void* tables, const Arrays& arrays, cudaStream_t stream) const;

  /// One line of text for each pass, with its tile and launch shape.
  [[nodiscard]] std::string describe(std::size_t index) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace qw::detail::gpu
