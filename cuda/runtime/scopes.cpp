#include "cuda/runtime/scopes.hpp"

#include "host/api/text.hpp"

namespace qw::detail::gpu {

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
  restore_ = current;
}

DeviceScope::~DeviceScope() {
  if (restore_ >= 0) forget(cudaSetDevice(restore_));
}

RelaxedCapture::RelaxedCapture() {
  check(cudaThreadExchangeStreamCaptureMode(&mode_), "changing the capture mode");
}

RelaxedCapture::~RelaxedCapture() { forget(cudaThreadExchangeStreamCaptureMode(&mode_)); }

DeviceMemory allocate(std::size_t bytes, const char* purpose) {
  void* memory = nullptr;
  if (const cudaError_t status = cudaMalloc(&memory, bytes); status != cudaSuccess) {
    check(status, join("allocating ", bytes, " bytes for ", purpose).c_str());
  }
  return DeviceMemory(memory);
}

}  // namespace qw::detail::gpu
