// Questions about devices and pointers.
#include "cuda/runtime/devices.hpp"

#include <atomic>

#include "cuda/runtime/residence.hpp"
#include "cuda/runtime/scopes.hpp"
#include "host/api/device.hpp"
#include "host/api/text.hpp"

namespace qw::detail::gpu {

namespace {

int device_of(const Location& location) {
  return location.space == Space::device ? location.device : current_device();
}

bool means_no_device(cudaError_t status) {
  return status == cudaErrorNoDevice || status == cudaErrorInsufficientDriver ||
         status == cudaErrorInitializationError;
}

}  // namespace

// The call can fail with the error of earlier work. To conclude from it that there is no device would send
// device pointers to the CPU.
Census census() {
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

std::string why_unavailable(const Census& census) {
  const auto status = static_cast<cudaError_t>(census.error);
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

DeviceLimits read_limits(int device) {
  const auto attribute = [&](cudaDeviceAttr which) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, which, device), "reading a device's limits");
    return value;
  };
  return {attribute(cudaDevAttrMaxSharedMemoryPerBlockOptin),
          attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor), attribute(cudaDevAttrMultiProcessorCount)};
}

Limits planner_limits(int device) { return limits(read_limits(device)); }

Location locate(const void* pointer) {
  cudaPointerAttributes attributes{};
  const cudaError_t status = cudaPointerGetAttributes(&attributes, pointer);
  // The child of a fork cannot use its parent's CUDA, and so has no device memory.
  if (status == cudaErrorInitializationError) {
    forget(status);
    return {};
  }
  check(status, "finding where the data is");
  if (attributes.type == cudaMemoryTypeDevice) return {Space::device, attributes.device};
  return {attributes.type == cudaMemoryTypeManaged ? Space::managed : Space::host};
}

void clear_rows(const Location& location, void* first, std::size_t pitch, std::size_t bytes, std::size_t rows,
                Stream stream) {
  const DeviceScope scope(device_of(location));
  check(cudaMemset2DAsync(first, rows == 1 ? bytes : pitch, 0, bytes, rows, stream.get()),
        "clearing device memory");
}

void copy_bytes(const Location& location, void* to, const void* from, std::size_t bytes, Stream stream) {
  const DeviceScope scope(device_of(location));
  check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream.get()), "copying data");
}

std::shared_ptr<void> stream_memory(const Location& location, std::size_t bytes, Stream stream) {
  const int device = device_of(location);
  const DeviceScope scope(device);
  const RelaxedCapture relaxed;
  const Pool pool = pool_of(device);
  if (!pool) return allocate(bytes, "a result");
  void* memory = nullptr;
  check(cudaMallocFromPoolAsync(&memory, bytes, pool.get(), stream.get()), "allocating memory for a result");
  return {memory, [pool, device, stream](void* data) {
            try {
              const DeviceScope there(device);
              const RelaxedCapture allowed;
              forget(cudaFreeAsync(data, stream.get()));
            } catch (...) {
              forget(cudaFree(data));
            }
          }};
}

void synchronize(const Location& location, Stream stream) {
  const DeviceScope scope(device_of(location));
  const RelaxedCapture relaxed;
  check(cudaStreamSynchronize(stream.get()), "waiting for a stream");
}

bool is_capturing(const Location& location, Stream stream) {
  const DeviceScope scope(device_of(location));
  cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
  check(cudaStreamIsCapturing(stream.get(), &capture), "asking whether the stream is being captured");
  return capture != cudaStreamCaptureStatusNone;
}

}  // namespace qw::detail::gpu
