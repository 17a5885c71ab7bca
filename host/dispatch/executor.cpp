#include "host/dispatch/executor.hpp"

#include <utility>

#include "host/dispatch/locate.hpp"
#include "host/support/text.hpp"

namespace qw::detail {

Executor::Executor(std::vector<Variant> variants, std::size_t data_bytes, const Options& options,
                   const LimitOverrides& overrides, int likely_device)
    : programs_(std::move(variants), options, overrides) {
  allocating([&] { choice_ = choose_backends(programs_, data_bytes, likely_device); });
}

void Executor::run(std::size_t variant, const Call& call) const {
  allocating([&] {
    const gpu::MemoryLocation data = locate(call);
    if (data.space != gpu::MemorySpace::host) return run_on_gpu(variant, call, data);
    wait_for(data, call.stream);
    if (choice_.offloads) return offload(variant, call);
    run_on_cpu(variant, call);
  });
}

void Executor::run_on_device(std::size_t variant, const Call& call, int device) const {
  allocating([&] { run_on_gpu(variant, call, {gpu::MemorySpace::device, device}); });
}

cpu::DirectCall Executor::direct_call(std::size_t variant) const {
  if (sees_devices()) return {};
  const std::shared_ptr<const cpu::Program>& program = programs_.cpu_programs()[variant];
  return program ? program->direct_call() : cpu::DirectCall{};
}

gpu::MemoryLocation Executor::locate(const Call& call) const {
  return sees_devices() ? locate_arrays(call, options().device) : gpu::MemoryLocation{};
}

void Executor::wait_for_host_data(const Call& call) const {
  if (const gpu::MemoryLocation data = locate(call); data.space == gpu::MemorySpace::host)
    wait_for(data, call.stream);
}

/// Backend::cpu makes no CUDA call unless it is given a stream.
void Executor::wait_for(const gpu::MemoryLocation& host_data, Stream stream) const {
  if (sees_devices() || !gpu::is_legacy(stream)) gpu::wait_for_host_data(host_data, stream);
}

std::size_t Executor::workspace_for(const Schedule& schedule, std::size_t variant, const Call& call) const {
  const std::size_t bytes = schedule.workspace_bytes;
  if (bytes == 0) return 0;
  if (bytes > options().workspace_limit) {
    refuse("workspace_limit is too small for this call (", programs_.variants()[variant].name,
           "), which needs at least ", bytes, " bytes");
  }
  if (bytes > workspace_size() && call.workspace.data() != nullptr &&
      call.workspace.bytes() == Workspace().bytes()) {
    refuse("this call needs a workspace of ", bytes,
           " bytes, which is more than workspace_size(); give its size");
  }
  check_workspace(call, bytes);
  return bytes;
}

void Executor::run_on_cpu(std::size_t variant, const Call& call) const {
  const std::size_t bytes = workspace_for(programs_.cpu_schedules()[variant], variant, call);
  void* given = bytes > 0 ? call.workspace.data() : nullptr;
  if (given != nullptr && sees_devices() && gpu::locate(given).space == gpu::MemorySpace::device) {
    refuse("the data is in host memory and the workspace in device memory; they must be in the same");
  }
  const cpu::Program& program = *programs_.cpu_programs()[variant];
  std::optional<HostScratch::Lease> lease;
  program.run(call.arrays(bytes > 0 && given == nullptr ? lease.emplace(scratch_, bytes).data() : given));
}

void Executor::run_on_gpu(std::size_t variant, const Call& call, const gpu::MemoryLocation& data) const {
  const int device = data.space == gpu::MemorySpace::host ? choice_.device : data.device;
  if (options().device >= 0 && device != options().device) {
    refuse("the data is on device ", device, ", but the plan was made for device ", options().device);
  }
  const ProgramCache::OnDevice& prepared = programs_.on_device(device);
  void* workspace =
      workspace_for(prepared.schedules[variant], variant, call) > 0 ? call.workspace.data() : nullptr;
  if (workspace != nullptr) {
    const gpu::MemoryLocation scratch = gpu::locate(workspace);
    if (scratch.space == gpu::MemorySpace::host && data.space == gpu::MemorySpace::host) {
      workspace = nullptr;  // it was meant for the CPU
    } else if (scratch.space == gpu::MemorySpace::host ||
               (scratch.space == gpu::MemorySpace::device && scratch.device != device)) {
      refuse("the workspace is not in the memory of device ", device, ", where the transform runs");
    }
  }
  if (data.space == gpu::MemorySpace::host) {
    prepared.loaded->offload(variant, call, workspace);
  } else {
    prepared.loaded->run(variant, call, workspace);
  }
}

void Executor::offload(std::size_t variant, const Call& call) const {
  try {
    run_on_gpu(variant, call, {});
  } catch (const OutOfMemory& error) {
    if (options().backend == Backend::cuda) throw;
    Call on_cpu = call;
    if (call.workspace.data() != nullptr &&
        gpu::locate(call.workspace.data()).space == gpu::MemorySpace::device)
      on_cpu.workspace = {};
    run_on_cpu(variant, on_cpu);
    const std::lock_guard lock(mutex_);
    last_fallback_ = error.what();
  }
}

std::string Executor::fallback_reason() const {
  const std::lock_guard lock(mutex_);
  return last_fallback_.value_or(choice_.fallback_reason);
}

}  // namespace qw::detail
