#include "cuda/runtime/resources.hpp"

#include <atomic>
#include <tuple>
#include <utility>

namespace qw::detail::gpu {
namespace {

/// A graph's share in an object. CUDA ends it from a thread that may make no CUDA call, so it is only put
/// on a list there, and let go when a plan is next made or destroyed.
struct GraphShare {
  std::shared_ptr<const void> object;
  GraphShare* next = nullptr;
};

std::atomic<GraphShare*> ended_shares{nullptr};

void CUDART_CB end_share(void* ended) {
  auto* share = static_cast<GraphShare*>(ended);
  share->next = ended_shares.load();
  while (!ended_shares.compare_exchange_weak(share->next, share)) {
  }
}

void drop_ended_shares() {
  for (GraphShare* share = ended_shares.exchange(nullptr); share != nullptr;)
    delete std::exchange(share, share->next);
}

/// cudaFree waits for the work in flight, and a pool lives until its last allocation is freed.
void release_resources(DeviceResources* resources) noexcept {
  resources->tables.reset();
  if (resources->pool) release_on(resources->device, [&] { return resources->pool->trim(); });
  delete resources;
  if (!is_exiting()) drop_ended_shares();
}

void upload(DeviceResources& resources, const std::vector<std::byte>& tables) {
  resources.tables = allocate_on(resources.device, tables.size(), "a plan's tables");
  const OwnStream stream = make_stream(resources.device);
  check(cudaMemcpyAsync(resources.tables.get(), tables.data(), tables.size(), cudaMemcpyHostToDevice,
                        stream.get()),
        "uploading a plan's tables");
  check(cudaStreamSynchronize(stream.get()), "uploading a plan's tables");
}

}  // namespace

std::shared_ptr<const DeviceResources> make_resources(int device, const std::vector<std::byte>& tables,
                                                      bool with_pool) {
  watch_for_exit();
  drop_ended_shares();

  const std::shared_ptr<DeviceResources> resources(new DeviceResources{device, {}, {}}, release_resources);
  if (!tables.empty()) upload(*resources, tables);
  if (with_pool) resources->pool = pool_of(device);
  return resources;
}

void share_with_capture(const std::shared_ptr<const void>& object, cudaStream_t stream) {
  cudaStreamCaptureStatus capture = cudaStreamCaptureStatusNone;
  cudaGraph_t graph = nullptr;
  check(cudaStreamGetCaptureInfo(stream, &capture, nullptr, &graph),
        "asking whether the stream is being captured");
  if (capture != cudaStreamCaptureStatusActive) return;

  auto share = std::make_unique<GraphShare>(GraphShare{object});
  cudaUserObject_t handle = nullptr;
  check(cudaUserObjectCreate(&handle, share.get(), end_share, 1, cudaUserObjectNoDestructorSync),
        "tying a plan to a graph");
  std::ignore = share.release();
  const cudaError_t status = cudaGraphRetainUserObject(graph, handle, 1, cudaGraphUserObjectMove);
  if (status != cudaSuccess) forget(cudaUserObjectRelease(handle, 1));
  check(status, "tying a plan to a graph");
}

}  // namespace qw::detail::gpu
