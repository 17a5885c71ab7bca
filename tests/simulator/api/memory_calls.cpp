// Allocation, pools and questions about pointers.
#include "runtime/allocator.hpp"
#include "runtime/capture.hpp"
#include "runtime/devices.hpp"

namespace qw::sim {
namespace {

// CUDA 12 names a device.
using HintedPlace = std::conditional_t<CUDART_VERSION >= 13000, cudaMemLocation, int>;

struct DevicePools {
  std::array<cudaMemPool_t, AddressSpace::max_devices> defaults{};
  std::array<cudaMemPool_t, AddressSpace::max_devices> chosen{};
};

void require_pools() {
  if (!configuration().pools) fail(cudaErrorNotSupported, "the machine is configured without memory pools");
}

cudaMemPool_t default_pool(int device) {
  require_pools();
  cudaMemPool_t& pool = immortal<DevicePools>().defaults[checked_device(device)];
  if (pool == nullptr)
    pool = pools().add(std::make_shared<MemoryPool>(MemoryPool{.device = device, .is_default = true}));
  return pool;
}

cudaMemPool_t current_pool(int device) {
  cudaMemPool_t chosen = immortal<DevicePools>().chosen[checked_device(device)];
  return chosen != nullptr ? chosen : default_pool(device);
}

cudaError_t allocate_now(const char* name, void** pointer, std::size_t bytes, MemoryKind kind) {
  return api(name, [&] {
    output(pointer) = nullptr;
    check_unsafe_call();
    *pointer = allocate(bytes, kind);
  });
}

// Waits for the device first, as CUDA does, except for stream-ordered memory.
cudaError_t release_now(const char* name, void* pointer, std::initializer_list<MemoryKind> kinds) {
  return api(name, CallKind::release, [&] {
    if (pointer == nullptr) return;
    check_unsafe_call();
    if (*kinds.begin() == MemoryKind::registered && memory().find(address_of(pointer)) == nullptr) {
      fail(cudaErrorHostMemoryNotRegistered, "the memory is not registered");
    }
    const Allocation& allocation = allocation_starting_at(pointer);
    bool is_accepted = false;
    for (const MemoryKind kind : kinds) is_accepted |= kind == allocation.kind;
    require(is_accepted, "the memory is of a kind that another call releases");
    note_free(allocation.base);
    if (allocation.is_on_host()) {
      drain_all();
    } else if (allocation.kind != MemoryKind::stream_ordered) {
      drain(allocation.device);
    }
    release(allocation_starting_at(pointer));
  });
}

void check_managed(const void* pointer, std::size_t bytes) {
  const Allocation* allocation = memory().find(address_of(pointer));
  require(allocation != nullptr && allocation->kind == MemoryKind::managed &&
              allocation->holds(address_of(pointer), bytes),
          "the range is not within managed memory");
}

// A pool keeps nothing back here, so what it reserves is what is used.
std::uint64_t& pool_attribute(MemoryPool& pool, cudaMemPoolAttr attribute) {
  switch (attribute) {
    case cudaMemPoolAttrReleaseThreshold: return pool.release_threshold;
    case cudaMemPoolAttrReservedMemCurrent:
    case cudaMemPoolAttrUsedMemCurrent: return pool.used_bytes;
    case cudaMemPoolAttrReservedMemHigh:
    case cudaMemPoolAttrUsedMemHigh: return pool.peak_bytes;
    default: fail(cudaErrorNotSupported, "pool attribute %d is not simulated", attribute);
  }
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  return allocate_now(__func__, pointer, bytes, MemoryKind::device);
}

cudaError_t cudaMallocPitch(void** pointer, std::size_t* pitch, std::size_t width, std::size_t height) {
  const std::size_t padded = (width + 511) / 512 * 512;
  if (pitch != nullptr) *pitch = padded;
  return allocate_now(__func__, pitch != nullptr ? pointer : nullptr, padded * height, MemoryKind::device);
}

cudaError_t cudaMallocManaged(void** pointer, std::size_t bytes, unsigned /*flags*/) {
  return allocate_now(__func__, pointer, bytes, MemoryKind::managed);
}

cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) {
  return allocate_now(__func__, pointer, bytes, MemoryKind::pinned);
}

cudaError_t cudaHostAlloc(void** pointer, std::size_t bytes, unsigned /*flags*/) {
  return allocate_now(__func__, pointer, bytes, MemoryKind::pinned);
}

cudaError_t cudaFree(void* pointer) {
  return release_now(__func__, pointer,
                     {MemoryKind::device, MemoryKind::managed, MemoryKind::stream_ordered});
}

cudaError_t cudaFreeHost(void* pointer) { return release_now(__func__, pointer, {MemoryKind::pinned}); }

cudaError_t cudaHostRegister(void* pointer, std::size_t bytes, unsigned /*flags*/) {
  return api(__func__, [&] {
    require(pointer != nullptr && bytes != 0 && !memory().is_device_address(address_of(pointer)),
            "the range is not host memory");
    check_unsafe_call();
    if (memory().overlaps(address_of(pointer), bytes)) {
      fail(cudaErrorHostMemoryAlreadyRegistered, "part of the range is already pinned");
    }
    memory().register_host(pointer, bytes, this_thread().device);
  });
}

cudaError_t cudaHostUnregister(void* pointer) {
  return release_now(__func__, pointer, {MemoryKind::registered});
}

cudaError_t cudaHostGetDevicePointer(void** device_pointer, void* pointer, unsigned /*flags*/) {
  return api(__func__, [&] {
    const Allocation* allocation = memory().reach(address_of(pointer));
    require(allocation != nullptr && allocation->is_on_host(), "the memory is not pinned");
    output(device_pointer) = pointer;
  });
}

// It starts a context, as it does in some runtimes.
cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
  return api(__func__, [&] {
    void* const address = const_cast<void*>(pointer);
    const Allocation* allocation = memory().find(address_of(pointer));
    output(attributes) = {};
    attributes->type = allocation == nullptr        ? cudaMemoryTypeUnregistered
                       : allocation->is_on_device() ? cudaMemoryTypeDevice
                       : allocation->is_on_host()   ? cudaMemoryTypeHost
                                                    : cudaMemoryTypeManaged;
    attributes->device = allocation != nullptr ? allocation->device : cudaInvalidDeviceId;
    attributes->devicePointer = allocation != nullptr ? address : nullptr;
    attributes->hostPointer = attributes->type != cudaMemoryTypeDevice ? address : nullptr;
  });
}

cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes) {
  return api(__func__, [&] {
    const std::uint64_t capacity = device_capacity();
    if (free_bytes != nullptr) *free_bytes = capacity - std::min(capacity, current_device().used_bytes);
    if (total_bytes != nullptr) *total_bytes = capacity;
  });
}

// Managed memory has one home here, so hints only have their range checked.
cudaError_t cudaMemPrefetchAsync(const void* pointer, std::size_t bytes, HintedPlace /*place*/,
#if CUDART_VERSION >= 13000
                                 unsigned /*flags*/,
#endif
                                 cudaStream_t stream) {
  return api(__func__, [&] {
    find_stream(stream);
    check_managed(pointer, bytes);
  });
}

cudaError_t cudaMemAdvise(const void* pointer, std::size_t bytes, cudaMemoryAdvise /*advice*/,
                          HintedPlace /*place*/) {
  return api(__func__, [&] { check_managed(pointer, bytes); });
}

cudaError_t cudaMallocAsync(void** pointer, std::size_t bytes, cudaStream_t stream) {
  return api(__func__, [&] {
    output(pointer) = nullptr;
    const StreamPtr queue = find_stream(stream);
    *pointer = allocate_in_stream(bytes, pools().at(current_pool(queue->device)), queue);
  });
}

cudaError_t cudaMallocFromPoolAsync(void** pointer, std::size_t bytes, cudaMemPool_t pool,
                                    cudaStream_t stream) {
  return api(__func__, [&] {
    output(pointer) = nullptr;
    require_pools();
    *pointer = allocate_in_stream(bytes, pools().at(pool), find_stream(stream));
  });
}

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
  return api(__func__, CallKind::release, [&] {
    require_pools();
    if (pointer == nullptr) return;
    Allocation& allocation = allocation_starting_at(pointer);
    require(allocation.kind <= MemoryKind::stream_ordered,
            "the memory is of a kind that another call releases");
    release_in_stream(allocation, find_stream(stream));
  });
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t* pool, const cudaMemPoolProps* properties) {
  return api(__func__, [&] {
    require(output(properties).allocType == cudaMemAllocationTypePinned,
            "allocType must be cudaMemAllocationTypePinned");
    if (properties->location.type != cudaMemLocationTypeDevice)
      fail(cudaErrorNotSupported, "only device pools are simulated");
    require_pools();
    check_unsafe_call();
    MemoryPool created{.device = checked_device(properties->location.id)};
#if CUDART_VERSION >= 12020
    created.max_bytes = properties->maxSize;
#endif
    output(pool) = pools().add(std::make_shared<MemoryPool>(created));
  });
}

// Its allocations stay valid until they are freed.
cudaError_t cudaMemPoolDestroy(cudaMemPool_t pool) {
  return api(__func__, CallKind::release, [&] {
    require(!pools().at(pool)->is_default, "a default pool cannot be destroyed");
    check_unsafe_call();
    cudaMemPool_t& chosen = immortal<DevicePools>().chosen[pools().remove(pool)->device];
    if (chosen == pool) chosen = nullptr;
  });
}

cudaError_t cudaDeviceGetDefaultMemPool(cudaMemPool_t* pool, int device) {
  return api(__func__, [&] { output(pool) = default_pool(device); });
}

cudaError_t cudaDeviceGetMemPool(cudaMemPool_t* pool, int device) {
  return api(__func__, [&] { output(pool) = current_pool(device); });
}

cudaError_t cudaDeviceSetMemPool(int device, cudaMemPool_t pool) {
  return api(__func__, [&] {
    require(pools().at(pool)->device == checked_device(device), "the pool belongs to another device");
    immortal<DevicePools>().chosen[device] = pool;
  });
}

cudaError_t cudaMemPoolGetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void* value) {
  return api(__func__, [&] {
    MemoryPool& own = *pools().at(pool);
    if (attribute < cudaMemPoolAttrReleaseThreshold) {
      output(static_cast<int*>(value)) = own.reuse_policies[attribute];
    } else {
      output(static_cast<std::uint64_t*>(value)) = pool_attribute(own, attribute);
    }
  });
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t pool, cudaMemPoolAttr attribute, void* value) {
  return api(__func__, [&] {
    MemoryPool& own = *pools().at(pool);
    if (attribute < cudaMemPoolAttrReleaseThreshold) {
      own.reuse_policies[attribute] = output(static_cast<int*>(value));
      return;
    }
    const std::uint64_t number = output(static_cast<std::uint64_t*>(value));
    std::uint64_t& field = pool_attribute(own, attribute);
    require(&field == &own.release_threshold || (&field == &own.peak_bytes && number == 0),
            "only the release threshold can be set, and a high-water mark reset to 0");
    field = number;
  });
}

cudaError_t cudaMemPoolTrimTo(cudaMemPool_t pool, std::size_t /*bytes_to_keep*/) {
  return api(__func__, [&] { pools().at(pool); });
}

}  // extern "C"

}  // namespace qw::sim
