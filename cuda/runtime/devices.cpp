// Questions about devices and pointers.
#include "cuda/runtime/devices.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "cuda/runtime/pool.hpp"
#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {

namespace {

int device_of(const MemoryLocation& location) {
  return location.space == MemorySpace::host ? current_device() : location.device;
}

bool means_no_device(cudaError_t status) {
  return status == cudaErrorNoDevice || status == cudaErrorInsufficientDriver ||
         status == cudaErrorInitializationError;
}

}  // namespace

// The call can fail with the error of earlier work. To conclude from it that there is no device would send
// device pointers to the CPU.
DeviceCount count_devices() {
  static std::atomic<int> last_count = 0;
  int count = 0;
  cudaError_t status = cudaGetDeviceCount(&count);
  forget(status);
  if (status != cudaSuccess && !means_no_device(status)) {
    if (last_count > 0) return {last_count, cudaSuccess};
    status = cudaGetDeviceCount(&count);
    forget(status);
  }
  if (status != cudaSuccess) return {0, status};
  last_count = count;
  return {count, count > 0 ? cudaSuccess : cudaErrorNoDevice};
}

std::string why_unavailable(const DeviceCount& visible) {
  const auto status = static_cast<cudaError_t>(visible.error);
  if (status == cudaErrorInsufficientDriver) {
    return join("there is no NVIDIA driver, or it is too old for CUDA ", CUDART_VERSION / 1000, " (",
                cudaGetErrorName(status), ")");
  }
  return join(cudaGetErrorString(status), " (", cudaGetErrorName(status), ")");
}

int current_device() {
  int device = 0;
  check(cudaGetDevice(&device), "asking for the current device");
  return device;
}

DeviceInfo device_info(int device) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, device), "reading a device's properties");
  return {properties.name, 10 * properties.major + properties.minor, properties.totalGlobalMem};
}

int attribute_of(int device, cudaDeviceAttr which) {
  int value = 0;
  check(cudaDeviceGetAttribute(&value, which, device), "reading a device's limits");
  return value;
}

int architecture_of(int device) {
  return 10 * attribute_of(device, cudaDevAttrComputeCapabilityMajor) +
         attribute_of(device, cudaDevAttrComputeCapabilityMinor);
}

bool is_supported(int device) { return architecture_of(device) >= 75; }

bool are_alike(int first, int second) {
  constexpr std::array limits{
      cudaDevAttrComputeCapabilityMajor,       cudaDevAttrComputeCapabilityMinor,
      cudaDevAttrMaxSharedMemoryPerBlockOptin, cudaDevAttrMaxSharedMemoryPerMultiprocessor,
      cudaDevAttrMultiProcessorCount,          cudaDevAttrL2CacheSize};
  return std::ranges::all_of(limits, [&](cudaDeviceAttr which) {
    return attribute_of(first, which) == attribute_of(second, which);
  });
}

DeviceLimits read_limits(int device) {
  const auto attribute = [&](cudaDeviceAttr which) { return attribute_of(device, which); };
  return {attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin),
          attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor), attribute(cudaDevAttrMultiProcessorCount),
          attribute(cudaDevAttrL2CacheSize), attribute(cudaDevAttrMaxThreadsPerMultiProcessor)};
}

Limits planner_limits(int device) { return limits(read_limits(device)); }

MemoryLocation locate(const void* pointer) {
  cudaPointerAttributes attributes{};
  const cudaError_t status = find_pointer(attributes, pointer);
  // The child of a fork cannot use its parent's CUDA, and so has no device memory.
  if (status == cudaErrorInitializationError) {
    forget(status);
    return {};
  }
  check(status, "finding where the data is");
  if (attributes.type == cudaMemoryTypeDevice) return {MemorySpace::device, attributes.device};
  if (attributes.type != cudaMemoryTypeManaged)
    return {MemorySpace::host, 0, attributes.type == cudaMemoryTypeHost};
  const int current = current_device();
  const bool stays = attributes.device == current || attributes.device < 0 || has_context(current);
  return {MemorySpace::managed, stays ? current : attributes.device};
}

void clear_rows(const MemoryLocation& location, void* first, std::size_t pitch, std::size_t bytes,
                std::size_t rows, Stream stream) {
  const DeviceScope scope(device_of(location));
  check(cudaMemset2DAsync(first, rows == 1 ? bytes : pitch, 0, bytes, rows, stream.get()),
        "clearing device memory");
}

void copy_bytes(const MemoryLocation& location, void* to, const void* from, std::size_t bytes,
                Stream stream) {
  const DeviceScope scope(device_of(location));
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream.get()), "copying data");
}

std::shared_ptr<void> stream_memory(const MemoryLocation& location, std::size_t bytes, Stream stream) {
  const int device = device_of(location);
  const RelaxedScope scope(device);
  const std::shared_ptr<WorkspacePool> pool = pool_of(device);
  return {pool->allocate(bytes, stream.get()), [pool, device, stream](void* data) {
            release_on(device, [&] { return pool->free(data, stream.get()); });
          }};
}

void synchronize(const MemoryLocation& location, Stream stream) {
  const RelaxedScope scope(device_of(location));
  check(cudaStreamSynchronize(stream.get()), "waiting for a stream");
}

bool is_capturing(cudaStream_t stream) {
  cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
  check(cudaStreamIsCapturing(stream, &capture), "asking whether the stream is being captured");
  return capture != cudaStreamCaptureStatusNone;
}

bool is_capturing(const MemoryLocation& location, Stream stream) {
  const DeviceScope scope(device_of(location));
  return is_capturing(stream.get());
}

}  // namespace qw::detail::gpu
