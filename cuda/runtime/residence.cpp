#include "cuda/runtime/residence.hpp"

#include <atomic>
#include <cstdint>
#include <limits>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

namespace qw::detail::gpu {
namespace {

/// A graph's share in a residence. CUDA ends it from a thread that may make no CUDA call, so it is only put
/// on a list there, and let go when a plan is next made or destroyed.
struct Share {
  std::shared_ptr<const Residence> residence;
  Share* next = nullptr;
};

std::atomic<Share*> ended_shares{nullptr};

void CUDART_CB end_share(void* ended) {
  auto* share = static_cast<Share*>(ended);
  share->next = ended_shares.load();
  while (!ended_shares.compare_exchange_weak(share->next, share)) {
  }
}

void drop_ended_shares() {
  for (Share* share = ended_shares.exchange(nullptr); share != nullptr;)
    delete std::exchange(share, share->next);
}

/// cudaFree waits for the work in flight, and a pool lives until its last allocation is freed.
void evict(Residence* residence) noexcept {
  std::unique_ptr<Residence> owned(residence);
  if (is_exiting()) return;
  try {
    const RelaxedCapture relaxed;
    const DeviceScope scope(owned->device);
    owned->tables.reset();
    if (owned->pool) forget(cudaMemPoolTrimTo(owned->pool.get(), 0));
    owned.reset();
  } catch (...) {
    owned.reset();
  }
  drop_ended_shares();
}

void upload(Residence& residence, const std::vector<std::byte>& tables) {
  residence.tables = allocate(tables.size(), "a plan's tables");
  cudaStream_t created = nullptr;
  check(cudaStreamCreateWithFlags(&created, cudaStreamNonBlocking), "creating a stream");
  const std::unique_ptr<CUstream_st, Releaser<cudaStreamDestroy>> stream(created);
  check(cudaMemcpyAsync(residence.tables.get(), tables.data(), tables.size(), cudaMemcpyHostToDevice,
                        stream.get()),
        "uploading a plan's tables");
  check(cudaStreamSynchronize(stream.get()), "uploading a plan's tables");
}

Pool create_pool(int device) {
  int supported = 0;
  check(cudaDeviceGetAttribute(&supported, cudaDevAttrMemoryPoolsSupported, device),
        "reading a device's limits");
  if (supported == 0) return nullptr;
  cudaMemPoolProps properties{};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location.type = cudaMemLocationTypeDevice;
  properties.location.id = device;
  cudaMemPool_t created = nullptr;
  check(cudaMemPoolCreate(&created, &properties), "creating a memory pool");
  Pool pool(created, Releaser<cudaMemPoolDestroy>());
  std::uint64_t keep = std::numeric_limits<std::uint64_t>::max();
  check(cudaMemPoolSetAttribute(created, cudaMemPoolAttrReleaseThreshold, &keep), "setting up a memory pool");
  return pool;
}

}  // namespace

Pool pool_of(int device) {
  struct Pools {
    std::mutex mutex;
    std::map<int, Pool::weak_type> by_device;
  };
  static auto* const pools =
      new Pools;  // never destroyed, since a static object's destructor may make a plan
  const std::lock_guard lock(pools->mutex);
  Pool pool = pools->by_device[device].lock();
  if (!pool) pools->by_device[device] = pool = create_pool(device);
  return pool;
}

std::shared_ptr<const Residence> reside(int device, const std::vector<std::byte>& tables, bool with_pool) {
  watch_for_exit();
  drop_ended_shares();

  const std::shared_ptr<Residence> residence(new Residence{device, {}, {}}, evict);
  if (!tables.empty()) upload(*residence, tables);
  if (with_pool) residence->pool = pool_of(device);
  return residence;
}

void share_with_capture(const std::shared_ptr<const Residence>& residence, cudaStream_t stream) {
  cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
  cudaGraph_t graph = nullptr;
  check(cudaStreamGetCaptureInfo(stream, &capture, nullptr, &graph),
        "asking whether the stream is being captured");
  if (capture != cudaStreamCaptureStatusActive) return;

  auto share = std::make_unique<Share>(Share{residence});
  cudaUserObject_t object = nullptr;
  check(cudaUserObjectCreate(&object, share.get(), end_share, 1, cudaUserObjectNoDestructorSync),
        "tying a plan to a graph");
  std::ignore = share.release();
  const cudaError_t status = cudaGraphRetainUserObject(graph, object, 1, cudaGraphUserObjectMove);
  if (status != cudaSuccess) forget(cudaUserObjectRelease(object, 1));
  check(status, "tying a plan to a graph");
}

}  // namespace qw::detail::gpu
