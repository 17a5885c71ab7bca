// Host arrays, copied to device memory for one run.
#pragma once

#include <cstddef>
#include <vector>

#include "cuda/runtime/scopes.hpp"
#include "host/arrays/call.hpp"

namespace qw::detail::gpu {

class DeviceCopy {
 public:
  /// Allocates on the device, which must be current, and queues the upload of the inputs on the call's
  /// stream.
  DeviceCopy(const Call& call, int device);

  [[nodiscard]] const Call& on_device() const { return on_device_; }

  /// Waits for the stream, and copies the outputs back. The host's memory is written only once the kernels
  /// have succeeded, and never between the elements.
  void download() const;

 private:
  void copy_outputs() const;

  const Call& call_;
  Call on_device_;
  std::vector<DeviceMemory> memory_;
};

}  // namespace qw::detail::gpu
