#include "runtime/allocator.hpp"

#include "runtime/capture.hpp"
#include "runtime/devices.hpp"

namespace qw::sim {
namespace {

struct OrderedAllocation {
  std::shared_ptr<Pool> pool;
  bool is_charged = false;
  bool is_free_queued = false;
  bool belongs_to_graph = false;  // keeps its address from one replay to the next
};

auto& ordered() { return immortal<std::map<std::uint64_t, OrderedAllocation>>(); }

bool fits(int device, std::uint64_t bytes) {
  return bytes <= device_capacity() && device_at(device).used_bytes <= device_capacity() - bytes;
}

void check_room(int device, std::uint64_t bytes) {
  if (fits(device, bytes)) return;
  fail(cudaErrorMemoryAllocation, "%lu bytes do not fit on device %d, where %lu of %lu are in use", bytes,
       device, device_at(device).used_bytes, device_capacity());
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
    if (!state->second.is_charged) release(*memory().find(base_));
  }

 private:
  std::uint64_t base_;
};

void bring_into_effect(std::uint64_t base) {
  Allocation* allocation = memory().find(base);
  if (allocation == nullptr) return;  // cudaFree came first
  if (allocation->storage != nullptr)
    fail(cudaErrorInvalidValue, "a graph ran again before its allocation was freed");
  if (!ordered().at(base).is_charged) check_room(allocation->device, allocation->size);
  set_charged(*allocation, true);
  ordered().at(base).is_free_queued = false;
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
  if (allocation->kind == MemoryKind::stream_ordered) {
    const OrderedAllocation& state = ordered().at(allocation->base);
    require(!state.is_free_queued || state.belongs_to_graph,
            "the allocation was already passed to cudaFreeAsync");
  }
  return *allocation;
}

void* allocate_in_stream(std::uint64_t bytes, const std::shared_ptr<Pool>& pool, const StreamPtr& stream) {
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
  ordered()[base] = {.pool = pool, .belongs_to_graph = is_captured};
  set_charged(allocation, !is_captured);
  const auto keeper = is_captured ? std::make_shared<GraphAddress>(base) : nullptr;
  submit(stream, {.name = "allocate", .action = [base, keeper] { bring_into_effect(base); }, .bytes = bytes});
  return pointer_to(base);
}

void release_in_stream(Allocation& allocation, const StreamPtr& stream) {
  const std::uint64_t base = allocation.base;
  const bool is_ordered = allocation.kind == MemoryKind::stream_ordered;
  if (stream->captured.capture) {
    require(is_ordered && ordered().at(base).belongs_to_graph,
            "a capture can free only what a graph allocated");
  } else if (stream->is_legacy) {
    check_legacy_stream_use(stream->device);
  }
  if (is_ordered) ordered().at(base).is_free_queued = true;
  submit(stream, {.name = "free",
                  .action = [base, device = stream->device] { end_effect(base, device); },
                  .bytes = allocation.size,
                  .runs_after_fault = true});
}

}  // namespace qw::sim
