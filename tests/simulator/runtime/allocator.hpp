// Allocation as the API sees it: each device's capacity, and lifetimes that follow a stream.
#pragma once

#include "machine/memory.hpp"
#include "runtime/streams.hpp"

namespace qw::sim {

struct MemoryPool {
  int device = 0;
  bool is_default = false;
  std::uint64_t max_bytes = 0;  // 0: no limit of its own
  std::uint64_t release_threshold = 0;
  std::uint64_t used_bytes = 0;
  std::uint64_t peak_bytes = 0;
  std::array<int, 4> reuse_policies{1, 1, 1, 1};  // by cudaMemPoolAttr; memory is never reused here
};

inline AddressSpace& memory() { return immortal<AddressSpace>(); }
inline auto& pools() { return immortal<HandleTable<cudaMemPool_t, MemoryPool>>(); }

// On the current device. Null for no bytes.
void* allocate(std::uint64_t bytes, MemoryKind kind);
void release(Allocation& allocation);
// Fails unless `pointer` is the start of an allocation.
Allocation& allocation_starting_at(const void* pointer);

// The address is valid at once, but the memory only between the two operations.
void* allocate_in_stream(std::uint64_t bytes, const std::shared_ptr<MemoryPool>& pool,
                         const StreamPtr& stream);
void release_in_stream(Allocation& allocation, const StreamPtr& stream);

// Stream-ordered memory must be allocated and freed in turn. Each fails if the call is out of turn.
void note_allocation(std::uint64_t base);
void note_free(std::uint64_t base);

}  // namespace qw::sim
