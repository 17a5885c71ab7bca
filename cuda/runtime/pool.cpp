#include "cuda/runtime/pool.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <list>
#include <map>
#include <mutex>

#include "cuda/runtime/devices.hpp"
#include "cuda/runtime/resources.hpp"
#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/host_memory.hpp"

namespace qw::detail::gpu {
namespace {

/// One of CUDA's. It is private, so the caller's pools keep their settings.
class NativePool final : public WorkspacePool {
 public:
  explicit NativePool(int device) {
    cudaMemPoolProps properties{};
    properties.allocType = cudaMemAllocationTypePinned;
    properties.location.type = cudaMemLocationTypeDevice;
    properties.location.id = device;
    cudaMemPool_t created = nullptr;
    check(cudaMemPoolCreate(&created, &properties), "creating a memory pool");
    pool_ = {created, {device}};
    std::uint64_t keep = std::numeric_limits<std::uint64_t>::max();
    check(cudaMemPoolSetAttribute(created, cudaMemPoolAttrReleaseThreshold, &keep),
          "setting up a memory pool");
  }

  void* allocate(std::size_t bytes, cudaStream_t stream) override {
    void* memory = nullptr;
    check(cudaMallocFromPoolAsync(&memory, bytes, pool_.get(), stream), "allocating the workspace");
    return memory;
  }

  cudaError_t free(void* memory, cudaStream_t stream) noexcept override {
    return cudaFreeAsync(memory, stream);
  }

  cudaError_t trim() noexcept override { return cudaMemPoolTrimTo(pool_.get(), 0); }

 private:
  std::unique_ptr<CUmemPoolHandle_st, Releaser<cudaMemPoolDestroy>> pool_;
};

/// For a device with no pools, such as a virtual GPU: blocks from cudaMalloc, each with an event that marks
/// the end of its last use. A block passes to another stream only after that, so streams never wait for each
/// other.
class BlockPool final : public WorkspacePool {
 public:
  explicit BlockPool(int device) : device_(device) {}

  void* allocate(std::size_t bytes, cudaStream_t stream) override {
    // A graph may run at any time, so it gets memory of its own.
    if (is_capturing(stream)) {
      const std::shared_ptr<void> memory = allocate_on(device_, bytes, "a graph's workspace");
      share_with_capture(memory, stream);
      return memory.get();
    }
    std::list<Block> block = take_idle(bytes, stream);
    if (block.empty()) {
      block.push_back({allocate_block(bytes), bytes, make_event(device_, 0), stream});
    } else {
      // One handle may stand for several streams, such as each thread's own.
      check(cudaStreamWaitEvent(stream, block.front().last_use.get(), 0), "reusing the workspace");
    }
    void* memory = block.front().memory.get();
    const std::lock_guard lock(mutex_);
    lent_.splice(lent_.end(), block);
    return memory;
  }

  cudaError_t free(void* memory, cudaStream_t stream) noexcept override {
    std::list<Block> failed;  // freeing it waits for the device
    const std::lock_guard lock(mutex_);
    const auto block =
        std::ranges::find_if(lent_, [&](const Block& lent) { return lent.memory.get() == memory; });
    if (block == lent_.end()) return cudaSuccess;  // it is a graph's
    block->stream = stream;
    const cudaError_t status = cudaEventRecord(block->last_use.get(), stream);
    std::list<Block>& home = status == cudaSuccess ? idle_ : failed;
    home.splice(home.begin(), lent_, block);
    return status;
  }

  cudaError_t trim() noexcept override {
    trim_to(0);
    return cudaSuccess;
  }

 private:
  struct Block {
    DeviceMemory memory;
    std::size_t bytes;
    Event last_use;
    cudaStream_t stream;
  };

  static bool is_unused(const Block& block) {
    return is_finished(cudaEventQuery(block.last_use.get()), "reusing the workspace");
  }

  /// A list of one block, or of none.
  std::list<Block> take_idle(std::size_t bytes, cudaStream_t stream) {
    std::list<Block> taken;
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find_if(
        idle_, [&](const Block& block) { return block.bytes >= bytes && block.stream == stream; });
    if (found == idle_.end())
      found = std::ranges::find_if(
          idle_, [&](const Block& block) { return block.bytes >= bytes && is_unused(block); });
    if (found != idle_.end()) taken.splice(taken.end(), idle_, found);
    return taken;
  }

  DeviceMemory allocate_block(std::size_t bytes) {
    trim_to(cache_budget() - table_budget());
    try {
      return allocate_on(device_, bytes, "the workspace");
    } catch (const OutOfMemory&) {
      if (!trim_to(0)) throw;
    }
    return allocate_on(device_, bytes, "the workspace");
  }

  /// Keeps the most recently used blocks, and says whether any were freed.
  bool trim_to(std::size_t room) noexcept {
    std::list<Block> freed;
    const std::lock_guard lock(mutex_);
    auto kept = idle_.begin();
    for (; kept != idle_.end() && kept->bytes <= room; ++kept) room -= kept->bytes;
    freed.splice(freed.end(), idle_, kept, idle_.end());
    return !freed.empty();
  }

  int device_;
  std::mutex mutex_;
  std::list<Block> idle_;  // the most recently used first
  std::list<Block> lent_;
};

std::shared_ptr<WorkspacePool> create_pool(int device) {
  if (attribute_of(device, cudaDevAttrMemoryPoolsSupported) == 0) return std::make_shared<BlockPool>(device);
  return std::make_shared<NativePool>(device);
}

}  // namespace

std::shared_ptr<WorkspacePool> pool_of(int device) {
  struct Pools {
    std::mutex mutex;
    std::map<int, std::weak_ptr<WorkspacePool>> by_device;
  };
  static auto* const pools =
      new Pools;  // never destroyed, since a static object's destructor may make a plan
  const std::lock_guard lock(pools->mutex);
  std::shared_ptr<WorkspacePool> pool = pools->by_device[device].lock();
  if (!pool) pools->by_device[device] = pool = create_pool(device);
  return pool;
}

}  // namespace qw::detail::gpu
