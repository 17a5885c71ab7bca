#include "cuda/runtime/scopes.hpp"

#include <nvtx3/nvToolsExt.h>

#include <atomic>
#include <cstdlib>

#include "host/api/device.hpp"
#include "host/api/text.hpp"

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
  const std::string message = join("CUDA failed while ", doing, ": ", cudaGetErrorString(status), " (",
                                   cudaGetErrorName(status), ")");
  if (status == cudaErrorMemoryAllocation) throw OutOfMemory(message);
  throw CudaError(message, status);
}

DeviceScope::DeviceScope(int device) {
  int current = 0;
  check(cudaGetDevice(&current), "asking for the current device");
  if (current == device) return;
  check(cudaSetDevice(device), "changing the device");
  if (!thread_is_ours) restore_ = current;
}

DeviceScope::~DeviceScope() {
  if (restore_ >= 0) forget(cudaSetDevice(restore_));
}

RelaxedCapture::RelaxedCapture() {
  check(cudaThreadExchangeStreamCaptureMode(&mode_), "changing the capture mode");
}

RelaxedCapture::RelaxedCapture(std::nothrow_t /*tag*/) noexcept {
  const cudaError_t status = cudaThreadExchangeStreamCaptureMode(&mode_);
  forget(status);
  changed_ = status == cudaSuccess;
}

RelaxedCapture::~RelaxedCapture() {
  if (changed_) forget(cudaThreadExchangeStreamCaptureMode(&mode_));
}

DeviceMemory allocate(std::size_t bytes, const char* purpose) {
  void* memory = nullptr;
  if (const cudaError_t status = cudaMalloc(&memory, bytes); status != cudaSuccess) {
    check(status, join("allocating ", bytes, " bytes for ", purpose).c_str());
  }
  return DeviceMemory(memory);
}

}  // namespace qw::detail::gpu
