#include "runtime/allocator.hpp"

#include <utility>

#include "runtime/capture.hpp"
#include "runtime/devices.hpp"

namespace qw::sim {
namespace {

struct OrderedAllocation {
  std::shared_ptr<MemoryPool> pool;
  bool is_charged = false;
  bool awaits_free = false;       // in the order of API calls, not of execution
  bool belongs_to_graph = false;  // keeps its address from one replay to the next
};

auto& ordered() { return immortal<std::map<std::uint64_t, OrderedAllocation>>(); }

bool fits(int device, std::uint64_t bytes) {
  return bytes <= device_capacity(device) && device_at(device).used_bytes <= device_capacity(device) - bytes;
}

void check_room(int device, std::uint64_t bytes) {
  if (fits(device, bytes)) return;
  fail(cudaErrorMemoryAllocation, "%lu bytes do not fit on device %d, where %lu of %lu are in use", bytes,
       device, device_at(device).used_bytes, device_capacity(device));
}

void charge(int index, std::uint64_t bytes) {
  Device& device = device_at(index);
  device.used_bytes += bytes;
  device.peak_bytes = std::max(device.peak_bytes, device.used_bytes);
}

void set_charged(const Allocation& allocation, bool is_charged) {
  OrderedAllocation& state = ordered().at(allocation.base);
  if (state.is_charged == is_charged) return;
  state.is_charged = is_charged;
  const std::uint64_t change = is_charged ? allocation.size : -allocation.size;
  charge(allocation.device, change);
  state.pool->used_bytes += change;
  state.pool->peak_bytes = std::max(state.pool->peak_bytes, state.pool->used_bytes);
}

// Held by a graph's allocation node.
class GraphAddress {
 public:
  explicit GraphAddress(std::uint64_t base) : base_(base) {}
  GraphAddress(const GraphAddress&) = delete;
  GraphAddress& operator=(const GraphAddress&) = delete;
  ~GraphAddress() {
    const auto state = ordered().find(base_);
    if (state == ordered().end()) return;
    state->second.belongs_to_graph = false;
    if (!state->second.is_charged && !state->second.awaits_free) release(*memory().find(base_));
  }

 private:
  std::uint64_t base_;
};

void bring_into_effect(std::uint64_t base) {
  Allocation* allocation = memory().find(base);
  if (allocation == nullptr) return;  // cudaFree came first
  if (allocation->storage != nullptr)
    fail(cudaErrorIllegalAddress, "a graph's launch is not ordered after the free of its allocation");
  if (!ordered().at(base).is_charged) check_room(allocation->device, allocation->size);
  set_charged(*allocation, true);

  AddressSpace::attach_storage(*allocation);
}

void end_effect(std::uint64_t base, int device) {
  Allocation* allocation = memory().find(base);
  const bool was_in_effect = allocation != nullptr && allocation->storage != nullptr;
  if (allocation != nullptr) release(*allocation);
  if (!was_in_effect && device_at(device).sticky_error == cudaSuccess) {
    fail(cudaErrorIllegalAddress, "cudaFreeAsync of %#lx is not ordered after its allocation", base);
  }
}

}  // namespace

void* allocate(std::uint64_t bytes, MemoryKind kind) {
  if (bytes == 0) return nullptr;
  const int device = this_thread().device;
  if (kind == MemoryKind::device) {
    if (!fits(device, bytes)) drain(device);  // queued frees may make room
    check_room(device, bytes);
  }
  const Allocation& allocation = memory().allocate(bytes, kind, device);
  if (kind == MemoryKind::device) charge(device, bytes);
  return pointer_to(allocation.base);
}

void release(Allocation& allocation) {
  if (allocation.kind == MemoryKind::device) device_at(allocation.device).used_bytes -= allocation.size;
  if (allocation.kind == MemoryKind::stream_ordered) {
    set_charged(allocation, false);
    if (ordered().at(allocation.base).belongs_to_graph) return AddressSpace::detach_storage(allocation);
    ordered().erase(allocation.base);
  }
  memory().release(allocation);
}

Allocation& allocation_starting_at(const void* pointer) {
  Allocation* allocation = memory().find(address_of(pointer));
  if (allocation == nullptr || allocation->base != address_of(pointer)) {
    fail(cudaErrorInvalidValue, "no allocation starts at %s", memory().describe(address_of(pointer)).c_str());
  }

  return *allocation;
}

void note_allocation(std::uint64_t base) {
  require(!std::exchange(ordered().at(base).awaits_free, true),
          "an allocation of the graph's previous launch was not freed");
}

void note_free(std::uint64_t base) {
  const auto state = ordered().find(base);
  require(state == ordered().end() || std::exchange(state->second.awaits_free, false),
          "the allocation was already freed");
}

void* allocate_in_stream(std::uint64_t bytes, const std::shared_ptr<MemoryPool>& pool,
                         const StreamPtr& stream) {
  if (bytes == 0) return nullptr;
  const bool is_captured = stream->captured.capture != nullptr;
  const auto fits_pool = [&] { return pool->max_bytes == 0 || pool->used_bytes + bytes <= pool->max_bytes; };
  if (!is_captured) {
    check_unsafe_call();
    if (stream->is_legacy) check_legacy_stream_use(stream->device);
    if (!fits(pool->device, bytes) || !fits_pool()) drain(pool->device);
    check_room(pool->device, bytes);
    if (!fits_pool())
      fail(cudaErrorMemoryAllocation, "%lu more bytes exceed the pool's %lu", bytes, pool->max_bytes);
  }
  const Allocation& allocation = memory().allocate(bytes, MemoryKind::stream_ordered, pool->device);
  const std::uint64_t base = allocation.base;
  ordered()[base] = {.pool = pool, .awaits_free = !is_captured, .belongs_to_graph = is_captured};
  set_charged(allocation, !is_captured);
  const auto keeper = is_captured ? std::make_shared<GraphAddress>(base) : nullptr;
  submit(stream, {.name = "allocate",
                  .action = [base, keeper] { bring_into_effect(base); },
                  .bytes = bytes,
                  .address = base,
                  .runs_after_fault = true});
  return pointer_to(base);
}

void release_in_stream(Allocation& allocation, const StreamPtr& stream) {
  const std::uint64_t base = allocation.base;

  if (stream->captured.capture) {
    require(allocation.kind == MemoryKind::stream_ordered && ordered().at(base).belongs_to_graph,
            "a capture can free only what a graph allocated");
  } else {
    check_unsafe_call();
    if (stream->is_legacy) check_legacy_stream_use(stream->device);
    note_free(base);
  }
  submit(stream, {.name = "free",
                  .action = [base, device = stream->device] { end_effect(base, device); },
                  .bytes = allocation.size,
                  .address = base,
                  .runs_after_fault = true});
}

}  // namespace qw::sim
