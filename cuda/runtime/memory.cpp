// The memory behind qw::Buffer.
#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {

void* allocate_memory(Memory memory, std::size_t bytes, int device) {
  if (device < 0) device = current_device();
  const RelaxedScope scope(device);
  watch_for_exit();
  if (memory == Memory::device) return allocate_on(device, bytes, "a buffer").release();
  void* data = nullptr;
  check(memory == Memory::pinned ? cudaHostAlloc(&data, bytes, cudaHostAllocPortable)
                                 : cudaMallocManaged(&data, bytes, cudaMemAttachGlobal),
        join("allocating ", bytes, " bytes for a buffer").c_str());
  return data;
}

void free_memory(Memory memory, void* data) noexcept {
  if (is_exiting()) return;
  cudaPointerAttributes attributes{};
  const cudaError_t status = find_pointer(attributes, data);
  forget(status);
  release_on(status == cudaSuccess ? attributes.device : -1,
             [&] { return memory == Memory::pinned ? cudaFreeHost(data) : cudaFree(data); });
}

}  // namespace qw::detail::gpu
