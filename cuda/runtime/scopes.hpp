// Calling the CUDA runtime as a guest: the current device, the last error and any capture belong to the
// caller.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <new>

namespace qw::detail::gpu {

/// Throws OutOfMemory or CudaError unless the status is a success. `doing` completes "CUDA failed while ...".
void check(cudaError_t status, const char* doing);

/// For a failure that nobody will hear of: takes it out of the caller's last error.
void forget(cudaError_t status) noexcept;

/// Makes a device current until the end of the scope.
class DeviceScope {
 public:
  explicit DeviceScope(int device);
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  DeviceScope(DeviceScope&&) = delete;
  DeviceScope& operator=(DeviceScope&&) = delete;
  ~DeviceScope();

 private:
  int restore_ = -1;
};

/// Lets this thread allocate and wait on streams of its own without invalidating a capture elsewhere.
class RelaxedCapture {
 public:
  RelaxedCapture();
  /// For destructors, which must go on whatever happens.
  explicit RelaxedCapture(std::nothrow_t /*tag*/) noexcept;
  RelaxedCapture(const RelaxedCapture&) = delete;
  RelaxedCapture& operator=(const RelaxedCapture&) = delete;
  RelaxedCapture(RelaxedCapture&&) = delete;
  RelaxedCapture& operator=(RelaxedCapture&&) = delete;
  ~RelaxedCapture();

 private:
  cudaStreamCaptureMode mode_ = cudaStreamCaptureModeRelaxed;
  bool changed_ = true;
};

/// Names the library's work on this thread in a profiler, through NVTX, until the end of the scope.
class ProfilerRange {
 public:
  explicit ProfilerRange(const char* name) noexcept;
  ProfilerRange(const ProfilerRange&) = delete;
  ProfilerRange& operator=(const ProfilerRange&) = delete;
  ProfilerRange(ProfilerRange&&) = delete;
  ProfilerRange& operator=(ProfilerRange&&) = delete;
  ~ProfilerRange();
};

/// Call it once CUDA has started. The handler that it registers then runs before CUDA shuts down.
void watch_for_exit();

/// If so, CUDA may be gone, and what is held is left to the driver.
bool is_exiting() noexcept;

/// Calls a CUDA function that releases a handle.
template <auto release>
struct Releaser {
  template <class Handle>
  void operator()(Handle handle) const noexcept {
    if (!is_exiting()) forget(release(handle));
  }
};

using DeviceMemory = std::unique_ptr<void, Releaser<cudaFree>>;

/// On the current device. `purpose` says what for, in an error.
DeviceMemory allocate(std::size_t bytes, const char* purpose);

}  // namespace qw::detail::gpu
