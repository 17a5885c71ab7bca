#include <quarterwave/buffer.hpp>

#include <new>

#include "host/dispatch/device.hpp"
#include "host/dispatch/host_memory.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

constexpr std::align_val_t buffer_alignment{256};

}  // namespace

void* allocate_buffer(Memory memory, std::size_t count, std::size_t element_bytes, int device) {
  if (memory > Memory::managed) refuse(static_cast<int>(memory), " is not a kind of memory");
  if (device < -1) refuse("device must be a device's number, or -1 for the current one, got ", device);
  std::size_t bytes = 0;
  if (__builtin_mul_overflow(count, element_bytes, &bytes))
    refuse("the size of a buffer of ", count, " elements overflows");
  if (bytes == 0) return nullptr;
  if (memory != Memory::host) {
    const gpu::DeviceCount visible = gpu::count_devices();
    if (visible.devices == 0)
      throw CudaError("this kind of memory needs a GPU: " + gpu::why_unavailable(visible), visible.error);
    if (device >= visible.devices)
      refuse("device ", device, " does not exist: the last is ", visible.devices - 1);
    return gpu::allocate_memory(memory, bytes, device);
  }
  void* data = bytes > host_memory() ? nullptr : ::operator new(bytes, buffer_alignment, std::nothrow);
  if (data == nullptr) throw OutOfMemory(join("cannot allocate ", bytes, " bytes on the host"));
  return data;
}

void free_buffer(Memory memory, void* data) noexcept {
  if (data == nullptr) return;
  if (memory == Memory::host) return ::operator delete(data, buffer_alignment);
  gpu::free_memory(memory, data);
}

}  // namespace qw::detail
