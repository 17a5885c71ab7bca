#include "cuda/runtime/scopes.hpp"

#include <nvtx3/nvToolsExt.h>

#include <atomic>
#include <cstdlib>

#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {
namespace {

std::atomic<bool> exiting{false};
thread_local bool thread_is_ours = false;

nvtxDomainHandle_t profiler_domain() {
  static auto* const domain = nvtxDomainCreateA("Quarterwave");
  return domain;
}

}  // namespace

void claim_thread() { thread_is_ours = true; }

void watch_for_exit() {
  [[maybe_unused]] static const int registered = std::atexit([] { exiting = true; });
}

bool is_exiting() noexcept { return exiting; }

ProfilerRange::ProfilerRange(const char* name) noexcept {
  nvtxEventAttributes_t attributes{};
  attributes.version = NVTX_VERSION;
  attributes.size = NVTX_EVENT_ATTRIB_STRUCT_SIZE;
  attributes.messageType = NVTX_MESSAGE_TYPE_ASCII;
  attributes.message.ascii = name;
  nvtxDomainRangePushEx(profiler_domain(), &attributes);
}

ProfilerRange::~ProfilerRange() { nvtxDomainRangePop(profiler_domain()); }

void forget(cudaError_t status) noexcept {
  if (status != cudaSuccess) cudaGetLastError();
}

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  forget(status);
  throw_failure(status, doing);
}

void throw_failure(cudaError_t status, const char* doing) {
  const std::string message = join("CUDA failed while ", doing, ": ", cudaGetErrorString(status), " (",
                                   cudaGetErrorName(status), ")");
  if (status == cudaErrorMemoryAllocation) throw OutOfMemory(message);
  throw CudaError(message, status);
}

bool is_finished(cudaError_t status, const char* doing) {
  if (status != cudaErrorNotReady) {
    check(status, doing);
  } else if (cudaPeekAtLastError() == status) {
    forget(status);
  }
  return status == cudaSuccess;
}

// To go back with cudaSetDevice alone would start a context on a device that the caller has never used, and
// would replace a context of the caller's own by the primary one.
DeviceScope::DeviceScope(int device) {
  const int current = current_device();
  if (current == device) return;
  if (!thread_is_ours) {
    former_context_ = current_context();
    if (*former_context_ == nullptr || !has_primary_context(current)) {
      borrow_primary_context(device);
      return;
    }
    former_device_ = current;
  }
  check(cudaSetDevice(device), "changing the device");
}

DeviceScope::~DeviceScope() {
  if (former_device_ >= 0) forget(cudaSetDevice(former_device_));
  if (former_context_) restore_context(*former_context_);
}

RelaxedScope::RelaxedScope(int device) : device_(device) {
  check(cudaThreadExchangeStreamCaptureMode(&mode_), "changing the capture mode");
}

RelaxedScope::~RelaxedScope() { forget(cudaThreadExchangeStreamCaptureMode(&mode_)); }

DeviceMemory allocate_on(int device, std::size_t bytes, const char* purpose) {
  void* memory = nullptr;
  if (const cudaError_t status = cudaMalloc(&memory, bytes); status != cudaSuccess) {
    check(status, join("allocating ", bytes, " bytes for ", purpose).c_str());
  }
  return {memory, {device}};
}

OwnStream make_stream(int device) {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return {stream, {device}};
}

Event make_event(int device, unsigned flags) {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming | flags), "creating an event");
  return {event, {device}};
}

}  // namespace qw::detail::gpu
