// A plan on a device, and its runs.
#include <algorithm>
#include <utility>

#include "cuda/launch/program.hpp"
#include "cuda/runtime/devices.hpp"
#include "cuda/runtime/offload.hpp"
#include "cuda/runtime/resources.hpp"
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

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

/// A build that does not suit the device or its driver is the commonest failure, so it says what to change.
void load_kernels(int device, const DeviceLimits& limits) {
  const cudaError_t status = configure_kernels(limits);
  const bool no_code = status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction;
  const bool no_compiler = status == cudaErrorUnsupportedPtxVersion ||
                           status == cudaErrorJitCompilerNotFound ||
                           status == cudaErrorJitCompilationDisabled;
  if (!no_code && !no_compiler) return check(status, "loading the kernels");
  forget(status);
  const int architecture = architecture_of(device);
  std::string message =
      join("device ", device, ", of compute capability ", architecture / 10, ".", architecture % 10,
           ", cannot load the kernels (", cudaGetErrorName(status), "): ");
  if (!is_supported(device)) throw CudaError(message + "they need 7.5 or later", status);
  message += "this build has no machine code for it";
  if (no_compiler) {
    message += join(", and the driver does not compile the PTX of CUDA ", CUDART_VERSION / 1000, ".",
                    CUDART_VERSION % 1000 / 10);
  }
  throw CudaError(
      join(message, ". Build Quarterwave with -DCMAKE_CUDA_ARCHITECTURES=", architecture,
           " (for pip, set CUDAARCHS=", architecture, ")", no_compiler ? ", or update the driver" : ""),
      status);
}

class LoadedProgram final : public DevicePrograms {
 public:
  /// The device must be current.
  LoadedProgram(int device, Program program, bool needs_workspace, std::shared_ptr<Allocator> allocator)
      : program_(std::move(program)), allocator_(std::move(allocator)) {
    const std::vector<std::byte> tables = program_.take_tables();
    table_bytes_ = tables.size();
    resources_ = make_resources(device, tables, needs_workspace && !allocator_);
  }

  void run(std::size_t schedule, const Call& call, void* workspace) const override {
    const ProfilerRange range("transform");
    const DeviceScope scope(resources_->device);
    share_with_capture(resources_, call.stream.get());
    queue(schedule, call, workspace);
  }

  void offload(std::size_t schedule, const Call& call, void* workspace) const override {
    const ProfilerRange range("offload");
    const RelaxedScope scope(resources_->device);
    const DeviceCopy copy(call, resources_->device);
    queue(schedule, copy.on_device(), workspace);
    copy.download();
  }

  [[nodiscard]] std::size_t table_bytes() const override { return table_bytes_; }

 private:
  void queue(std::size_t schedule, const Call& call, void* workspace) const {
    cudaStream_t stream = call.stream.get();
    const std::size_t bytes = workspace == nullptr ? program_.schedule(schedule).workspace_bytes : 0;
    if (bytes == 0) return check(launch(schedule, call.arrays(workspace), stream), "launching a kernel");

    if (allocator_) {
      const auto lent = borrow(*allocator_, bytes, call.stream);
      return check(launch(schedule, call.arrays(lent.get()), stream), "launching a kernel");
    }
    // Another thread's capture would otherwise forbid the allocation.
    const RelaxedScope relaxed(resources_->device);
    workspace = resources_->pool->allocate(bytes, stream);
    const cudaError_t launched = launch(schedule, call.arrays(workspace), stream);
    const cudaError_t freed = resources_->pool->free(workspace, stream);
    check(launched, "launching a kernel");
    check(freed, "freeing the workspace");
  }

  cudaError_t launch(std::size_t schedule, const Arrays& arrays, cudaStream_t stream) const {
    return program_.launch(schedule, resources_->tables.get(), arrays, stream);
  }

  Program program_;
  std::shared_ptr<Allocator> allocator_;
  std::shared_ptr<const DeviceResources> resources_;
  std::size_t table_bytes_ = 0;
};

}  // namespace

std::unique_ptr<const DevicePrograms> load(int device, std::vector<Schedule> schedules,
                                           const std::shared_ptr<Allocator>& allocator) {
  const ProfilerRange range("plan");
  const RelaxedScope scope(device);
  const DeviceLimits limits = read_limits(device);
  // For every plan, and not once for each device, because a reset of the device forgets it.
  load_kernels(device, limits);
  const bool needs_workspace =
      std::ranges::any_of(schedules, [](const Schedule& schedule) { return schedule.workspace_bytes > 0; });
  return std::make_unique<LoadedProgram>(device, Program(std::move(schedules), limits), needs_workspace,
                                         allocator);
}

std::vector<std::string> describe(int device, const std::vector<Schedule>& schedules) {
  const Program program(schedules, read_limits(device));
  std::vector<std::string> passes;
  for (std::size_t i = 0; i < schedules.size(); ++i) passes.push_back(program.describe(i));
  return passes;
}

}  // namespace qw::detail::gpu
