// The memory behind qw::Buffer.
#include "cuda/runtime/scopes.hpp"
#include "host/api/device.hpp"
#include "host/api/text.hpp"

namespace qw::detail::gpu {

void* allocate_memory(Memory memory, std::size_t bytes, int device) {
  const RelaxedCapture relaxed;
  const DeviceScope scope(device >= 0 ? device : current_device());
  watch_for_exit();
  if (memory == Memory::device) return allocate(bytes, "a buffer").release();
  void* data = nullptr;
  check(memory == Memory::pinned ? cudaHostAlloc(&data, bytes, cudaHostAllocPortable)
                                 : cudaMallocManaged(&data, bytes, cudaMemAttachGlobal),
        join("allocating ", bytes, " bytes for a buffer").c_str());
  return data;
}

void free_memory(Memory memory, void* data) noexcept {
  if (is_exiting()) return;
  const RelaxedCapture relaxed(std::nothrow);
  forget(memory == Memory::pinned ? cudaFreeHost(data) : cudaFree(data));
}

}  // namespace qw::detail::gpu
