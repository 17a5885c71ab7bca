// Host data that the work in a stream may still be using: the target of a copy, or memory that kernels reach.
#include <future>
#include <memory>
#include <optional>
#include <tuple>

#include "cuda/runtime/devices.hpp"
#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {
namespace {

/// Any device in use can wait for a stream that was created on another.
int device_in_use(int devices) {
  const int current = current_device();
  if (has_context(current)) return current;
  for (int device = 0; device < devices; ++device) {
    if (has_context(device)) return device;
  }
  return current;
}

/// The device from which to wait for a stream, or none if it can hold no work that matters.
std::optional<int> waiting_device(const MemoryLocation& location, Stream stream) {
  const int devices = count_devices().devices;
  if (devices == 0) return {};
  if (!is_default(stream)) return device_in_use(devices);
  const int device = current_device();
  // A copy to or from pageable memory is done with it when the call returns.
  if (is_legacy(stream) && !location.pinned && attribute_of(device, cudaDevAttrPageableMemoryAccess) == 0)
    return {};
  return has_context(device) ? std::optional(device) : std::nullopt;
}

/// Calls `wait` with a device current, if there is anything to wait for.
template <class Wait>
void with_stream_of(const MemoryLocation& location, Stream stream, const Wait& wait) {
  const std::optional<int> device = waiting_device(location, stream);
  if (!device) return;
  const RelaxedScope scope(*device);
  cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
  const cudaError_t status = cudaStreamIsCapturing(stream.get(), &capture);
  // Nobody may use the legacy stream while a blocking one is captured, so the caller has given no stream.
  if (status == cudaErrorStreamCaptureImplicit) return forget(status);
  check(status, "asking whether the stream is being captured");
  if (capture != cudaStreamCaptureStatusNone)
    refuse("a call on host data waits for its stream, so it cannot be made on one that is being captured");
  wait();
}

using StreamResult = std::promise<cudaError_t>;

void CUDART_CB report_result(cudaStream_t /*stream*/, cudaError_t status, void* result) {
  std::unique_ptr<StreamResult>(static_cast<StreamResult*>(result))->set_value(status);
}

}  // namespace

void wait_for_host_data(const MemoryLocation& location, Stream stream) {
  with_stream_of(location, stream,
                 [&] { check(cudaStreamSynchronize(stream.get()), "waiting for a stream"); });
}

// An event would have to be of the stream's device, which is not known, and a host function is not called
// after a fault.
std::function<void()> track_host_data(const MemoryLocation& location, Stream stream) {
  std::shared_future<cudaError_t> arrived;
  with_stream_of(location, stream, [&] {
    if (is_finished(cudaStreamQuery(stream.get()), "waiting for a stream")) return;
    auto result = std::make_unique<StreamResult>();
    arrived = result->get_future();
    check(cudaStreamAddCallback(stream.get(), report_result, result.get(), 0), "waiting for a stream");
    std::ignore = result.release();
  });
  return [arrived] {
    if (arrived.valid()) check(arrived.get(), "waiting for a stream");
  };
}

}  // namespace qw::detail::gpu
