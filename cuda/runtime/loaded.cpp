// A plan on a device, and its runs.
#include <algorithm>
#include <utility>

#include "cuda/program.hpp"
#include "cuda/runtime/devices.hpp"
#include "cuda/runtime/offload.hpp"
#include "cuda/runtime/residence.hpp"
#include "host/api/device.hpp"
#include "host/api/text.hpp"

namespace qw::detail::gpu {
namespace {

/// Workspace from the caller's allocator, for one run.
auto borrow(Allocator& allocator, std::size_t bytes, Stream stream) {
  const auto give_back = [&allocator, bytes, stream](void* data) {
    allocator.deallocate(data, bytes, stream);
  };
  std::unique_ptr<void, decltype(give_back)> memory(allocator.allocate(bytes, stream), give_back);
  if (!memory) throw OutOfMemory(join("the allocator has no workspace of ", bytes, " bytes"));
  require_aligned_workspace(memory.get());
  return memory;
}

class LoadedProgram final : public Loaded {
 public:
  LoadedProgram(Program program, std::shared_ptr<const Residence> residence,
                std::shared_ptr<Allocator> allocator)
      : program_(std::move(program)), residence_(std::move(residence)), allocator_(std::move(allocator)) {}

  void run(std::size_t schedule, const Call& call, void* workspace) const override {
    const ProfilerRange range("transform");
    const DeviceScope scope(residence_->device);
    cudaStream_t stream = call.stream.get();
    share_with_capture(residence_, stream);
    const std::size_t bytes = workspace == nullptr ? program_.schedule(schedule).workspace_bytes : 0;
    if (bytes == 0) return check(launch(schedule, call.arrays(workspace), stream), "launching a kernel");

    if (allocator_) {
      const auto lent = borrow(*allocator_, bytes, call.stream);
      return check(launch(schedule, call.arrays(lent.get()), stream), "launching a kernel");
    }
    if (!residence_->pool)
      refuse("this device has no stream-ordered memory, so the call needs a workspace of ", bytes, " bytes");
    // Another thread's capture would otherwise forbid the allocation.
    const RelaxedCapture relaxed;
    check(cudaMallocFromPoolAsync(&workspace, bytes, residence_->pool.get(), stream),
          "allocating the workspace");
    const cudaError_t launched = launch(schedule, call.arrays(workspace), stream);
    const cudaError_t freed = cudaFreeAsync(workspace, stream);
    check(launched, "launching a kernel");
    check(freed, "freeing the workspace");
  }

  void offload(std::size_t schedule, const Call& call, void* workspace) const override {
    const ProfilerRange range("offload");
    const DeviceScope scope(residence_->device);
    if (is_capturing({Space::device, residence_->device}, call.stream))
      refuse("host data cannot be offloaded on a stream that is being captured");

    const RelaxedCapture relaxed;
    const std::size_t bytes = workspace == nullptr ? program_.schedule(schedule).workspace_bytes : 0;
    const DeviceMemory own = bytes > 0 ? allocate(bytes, "the workspace") : nullptr;
    const Mirror mirror(call);
    check(launch(schedule, mirror.arrays(own ? own.get() : workspace), call.stream.get()),
          "launching a kernel");
    mirror.download();
  }

  [[nodiscard]] std::string describe(std::size_t schedule) const override {
    return program_.describe(schedule);
  }

 private:
  cudaError_t launch(std::size_t schedule, const Arrays& arrays, cudaStream_t stream) const {
    return program_.launch(schedule, residence_->tables.get(), arrays, stream);
  }

  Program program_;
  std::shared_ptr<const Residence> residence_;
  std::shared_ptr<Allocator> allocator_;
};

}  // namespace

std::unique_ptr<const Loaded> load(int device, std::vector<Schedule> schedules,
                                   const std::shared_ptr<Allocator>& allocator) {
  const ProfilerRange range("plan");
  const RelaxedCapture relaxed;
  const DeviceScope scope(device);
  const DeviceLimits limits = read_limits(device);
  // For every plan, and not once for each device, because a reset of the device forgets it.
  check(configure_kernels(limits), "loading the kernels");
  const bool with_pool = !allocator && std::ranges::any_of(schedules, [](const Schedule& schedule) {
    return schedule.workspace_bytes > 0;
  });
  Program program(std::move(schedules), limits);
  auto residence = reside(device, program.take_tables(), with_pool);
  return std::make_unique<LoadedProgram>(std::move(program), std::move(residence), allocator);
}

}  // namespace qw::detail::gpu
