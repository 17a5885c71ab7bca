#include "host/dispatch/executor.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <variant>

#include "host/dispatch/table_bytes.hpp"
#include "host/math/chirp.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// Runs `body`, and reports the standard library's failures to allocate as our own.
template <class Body>
void allocating(const Body& body) {
  try {
    body();
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("the host has no memory left for this transform");
  } catch (const std::length_error& error) {
    throw OutOfMemory(join("the transform is too large: ", error.what()));
  }
}

void require_room(std::size_t bytes, std::size_t memory, const char* what) {
  if (bytes > memory)
    throw OutOfMemory(join(what, " would take ", bytes, " bytes, and there are ", memory, " in all"));
}

/// Finds out before they are computed, which takes long, whether a schedule's largest tables can be.
void require_room_for_tables(const Schedule& schedule) {
  for (const PassLoop& pass_loop : schedule.pass_loops) {
    if (const auto* pass = std::get_if<PointwisePass>(&pass_loop.passes.front().pass.work)) {
      require_room(chirp_peak_bytes(pass->method.padded, real_bytes(schedule.precision)), host_memory(),
                   "the tables for a length with so large a prime factor");
    }
  }
}

std::string indented(const std::string& lines) {
  std::string text;
  for (const char letter : lines) {
    if (text.empty() || text.back() == '\n') text += "  ";
    text += letter;
  }
  return text;
}

}  // namespace

Backend backend_from_environment() {
  const char* given = std::getenv("QW_BACKEND");  // NOLINT(concurrency-mt-unsafe): the library never sets one
  const std::string_view value = given == nullptr ? "" : given;
  if (value == "cpu") return Backend::cpu;
  if (value == "cuda") return Backend::cuda;
  if (!value.empty() && value != "automatic") refuse("QW_BACKEND must be cpu or cuda, got '", value, "'");
  return Backend::automatic;
}

Executor::Executor(std::vector<Variant> variants, std::size_t data_bytes, const Options& options,
                   const LimitOverrides& overrides, int likely_device)
    : variants_(std::move(variants)), options_(options), overrides_(overrides) {
  if (options.backend > Backend::cpu) refuse(static_cast<int>(options.backend), " is not a back end");
  if (options.threads < 0) refuse("threads must be positive, or 0 to choose, got ", options.threads);
  if (options.device < -1)
    refuse("device must be a device's number, or -1 for the current one, got ", options.device);

  allocating([&] {
    choose_device(data_bytes, likely_device);
    if (options.backend != Backend::cuda)
      cpu_schedules_ = schedules_for(overrides.cpu ? *overrides.cpu : cpu::limits());
    settle_workspace();
    if (!prepare_device()) prepare_cpu();
  });
}

void Executor::choose_device(std::size_t data_bytes, int likely_device) {
  std::size_t memory = host_memory();
  const bool required = options_.backend == Backend::cuda;
  const bool preferred =
      required || (options_.backend == Backend::automatic && backend_from_environment() == Backend::cuda);
  const gpu::Census census = options_.backend == Backend::cpu ? gpu::Census{} : gpu::census();
  device_count_ = census.devices;
  if (required && device_count_ == 0)
    throw CudaError("Backend::cuda needs a GPU: " + gpu::why_unavailable(census), census.error);
  if (device_count_ > 0 && options_.device >= device_count_) {
    refuse("device ", options_.device, " does not exist: the last is ", device_count_ - 1);
  }
  try {
    const int named = options_.device >= 0 ? options_.device : likely_device;
    const int device = device_count_ == 0 ? -1 : named >= 0 ? named : gpu::current_device();
    for (const int admitted : data_bytes > memory ? admitted_devices() : std::vector<int>())
      memory = std::max(memory, gpu::device_info(admitted).memory);
    if (device >= 0 && data_bytes <= memory) devices_[device].schedules = schedules_for_device(device);
    device_ = device;
  } catch (const Error& error) {
    if (required || dynamic_cast<const InvalidArgument*>(&error) != nullptr) throw;
    if (preferred) fallback_reason_ = error.what();
  }
  if (preferred && device_count_ == 0) fallback_reason_ = gpu::why_unavailable(census);
  require_room(data_bytes, memory, "the data");
  offloads_ = preferred && device_ >= 0;
}

std::vector<int> Executor::admitted_devices() const {
  std::vector<int> admitted;
  for (int device = 0; device < device_count_; ++device) {
    if (options_.device < 0 || options_.device == device) admitted.push_back(device);
  }
  return admitted;
}

/// Uploading starts a context, which takes hundreds of megabytes and may shut others out of the device. So a
/// plan that has not been asked to use a GPU, in a process that is not using it, waits for device data.
bool Executor::prepare_device() {
  if (device_ < 0 || (!offloads_ && options_.device < 0 && !gpu::has_context(device_))) return false;
  try {
    on_device(device_);
    return true;
  } catch (const Error& error) {
    // Host data can do without the GPU. Device data will meet the failure again, and report it.
    if (options_.backend == Backend::cuda) throw;
    if (offloads_) fallback_reason_ = error.what();
    device_ = -1;
    offloads_ = false;
    return false;
  }
}

std::vector<Schedule> Executor::schedules_for(const Limits& limits) const {
  std::vector<Schedule> schedules;
  for (const Variant& variant : variants_) {
    Schedule& schedule = schedules.emplace_back(
        variant.schedule ? variant.schedule(limits, options_.workspace_limit) : Schedule{});
    require_room_for_tables(schedule);
    if (schedule.workspace_bytes > options_.workspace_limit) schedule.pass_loops.clear();
  }
  return schedules;
}

std::vector<Schedule> Executor::schedules_for_device(int device) const {
  return schedules_for(overrides_.gpu ? *overrides_.gpu : gpu::planner_limits(device));
}

void Executor::settle_workspace() {
  const auto include = [&](const std::vector<Schedule>& schedules) {
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      const std::size_t bytes = schedules[i].workspace_bytes;
      if (bytes <= options_.workspace_limit || !variants_[i].dispensable)
        workspace_size_ = std::max(workspace_size_, bytes);
    }
  };
  include(cpu_schedules_);
  if (device_ >= 0) include(devices_[device_].schedules);
  if (workspace_size_ > options_.workspace_limit) {
    refuse("workspace_limit is too small: this problem needs at least ", workspace_size_, " bytes");
  }
  workspace_size_ = std::max(workspace_size_, workspace_on_other_devices());
}

/// A device with less shared memory takes more passes, and may need far more. A call that would exceed the
/// limit there is refused when it is made.
std::size_t Executor::workspace_on_other_devices() const try {
  if (device_count_ < 2 || overrides_.gpu) return 0;
  std::vector<int> seen;
  if (device_ >= 0) seen.push_back(device_);
  std::size_t most = 0;
  for (const int device : admitted_devices()) {
    const auto is_like = [device](int other) { return gpu::are_alike(device, other); };
    if (std::ranges::any_of(seen, is_like) || !gpu::is_supported(device)) continue;
    seen.push_back(device);
    for (const Schedule& schedule : schedules_for_device(device)) {
      if (!schedule.pass_loops.empty()) most = std::max(most, schedule.workspace_bytes);
    }
  }
  return most;
} catch (const CudaError&) {
  // Host data can do without the GPUs, and workspace_for() lets no call outgrow the size.
  if (options_.backend == Backend::cuda) throw;
  return 0;
}

void Executor::prepare_cpu() const {
  if (cpu_ready_.load(std::memory_order_acquire)) return;
  const std::lock_guard lock(mutex_);
  while (cpu_programs_.size() < cpu_schedules_.size()) {
    const Schedule& schedule = cpu_schedules_[cpu_programs_.size()];
    const auto first =
        static_cast<std::size_t>(std::ranges::find(cpu_schedules_, schedule) - cpu_schedules_.begin());
    std::shared_ptr<const cpu::Program> program;
    if (first < cpu_programs_.size()) {
      program = cpu_programs_[first];
    } else if (!schedule.pass_loops.empty()) {
      program = std::make_shared<const cpu::Program>(schedule, options_.threads);
    }
    cpu_programs_.push_back(std::move(program));
  }
  if (!cpu_ready_.exchange(true, std::memory_order_release)) table_bytes_ += cpu_table_bytes(cpu_schedules_);
}

const Executor::OnDevice& Executor::on_device(int device) const {
  const std::lock_guard lock(mutex_);
  OnDevice& entry = devices_[device];
  if (entry.loaded) return entry;
  if (entry.schedules.empty()) entry.schedules = schedules_for_device(device);
  entry.loaded = gpu::load(device, entry.schedules, options_.allocator);
  table_bytes_ += entry.loaded->table_bytes();
  return entry;
}

gpu::Location Executor::locate(const Call& call) const {
  if (device_count_ == 0) return {};
  const auto location_of = [&](const Operand& operand) {
    const gpu::Location location = gpu::locate(operand.zero);
    if (!location.pinned || !call.maps_pinned) return location;
    return gpu::Location{gpu::Space::managed, gpu::current_device()};
  };
  const Operand& first = call.operands[0];
  gpu::Location found = location_of(first);
  for (const Operand& other : call.operands) {
    if (other.zero == nullptr || other.zero == first.zero) continue;
    const gpu::Location location = location_of(other);
    if ((location.space == gpu::Space::host) != (found.space == gpu::Space::host)) {
      const bool on_host = location.space == gpu::Space::host;
      refuse("the ", on_host ? other.name : first.name, " is in host memory and the ",
             on_host ? first.name : other.name, " in device memory; they must be in the same");
    }
    found.pinned = found.pinned || location.pinned;
    if (location.space != gpu::Space::device) continue;
    if (found.space == gpu::Space::device && location.device != found.device) {
      refuse("the ", first.name, " is on device ", found.device, " and the ", other.name, " on device ",
             location.device);
    }
    found = location;
  }
  if (found.space == gpu::Space::managed && options_.device >= 0) found.device = options_.device;
  return found;
}

void Executor::wait_for_host_data(const Call& call) const {
  if (const gpu::Location data = locate(call); data.space == gpu::Space::host) wait_for(data, call.stream);
}

/// Backend::cpu makes no CUDA call unless it is given a stream.
void Executor::wait_for(const gpu::Location& host_data, Stream stream) const {
  if (device_count_ > 0 || !gpu::is_legacy(stream)) gpu::wait_for_host_data(host_data, stream);
}

std::size_t Executor::workspace_for(const Schedule& schedule, std::size_t variant, const Call& call) const {
  const std::size_t bytes = schedule.workspace_bytes;
  if (bytes > options_.workspace_limit) {
    refuse("workspace_limit is too small for this call (", variants_[variant].name,
           "), which needs at least ", bytes, " bytes");
  }
  if (bytes > workspace_size_ && call.workspace.data() != nullptr &&
      call.workspace.bytes() == Workspace().bytes()) {
    refuse("this call needs a workspace of ", bytes,
           " bytes, which is more than workspace_size(); give its size");
  }
  if (bytes > 0) check_workspace(call, bytes);
  return bytes;
}

void Executor::run_on_cpu(std::size_t variant, const Call& call) const {
  const std::size_t bytes = workspace_for(cpu_schedules_[variant], variant, call);
  void* given = bytes > 0 ? call.workspace.data() : nullptr;
  if (given != nullptr && device_count_ > 0 && gpu::locate(given).space == gpu::Space::device) {
    refuse("the data is in host memory and the workspace in device memory; they must be in the same");
  }
  prepare_cpu();
  std::optional<HostScratch::Lease> lease;
  cpu_programs_[variant]->run(
      call.arrays(bytes > 0 && given == nullptr ? lease.emplace(scratch_, bytes).data() : given));
}

void Executor::run_on_gpu(std::size_t variant, const Call& call, const gpu::Location& data) const {
  const int device = data.space == gpu::Space::host ? device_ : data.device;
  if (options_.device >= 0 && device != options_.device) {
    refuse("the data is on device ", device, ", but the plan was made for device ", options_.device);
  }
  const OnDevice& prepared = on_device(device);
  void* workspace =
      workspace_for(prepared.schedules[variant], variant, call) > 0 ? call.workspace.data() : nullptr;
  if (workspace != nullptr) {
    const gpu::Location scratch = gpu::locate(workspace);
    if (scratch.space == gpu::Space::host && data.space == gpu::Space::host) {
      workspace = nullptr;  // it was meant for the CPU
    } else if (scratch.space == gpu::Space::host ||
               (scratch.space == gpu::Space::device && scratch.device != device)) {
      refuse("the workspace is not in the memory of device ", device, ", where the transform runs");
    }
  }
  if (data.space == gpu::Space::host) {
    prepared.loaded->offload(variant, call, workspace);
  } else {
    prepared.loaded->run(variant, call, workspace);
  }
}

void Executor::run(std::size_t variant, const Call& call) const {
  allocating([&] {
    const gpu::Location data = locate(call);
    if (data.space != gpu::Space::host) return run_on_gpu(variant, call, data);
    wait_for(data, call.stream);
    if (offloads_) return offload(variant, call);
    run_on_cpu(variant, call);
  });
}

void Executor::run_on_device(std::size_t variant, const Call& call, int device) const {
  allocating([&] { run_on_gpu(variant, call, {gpu::Space::device, device}); });
}

void Executor::offload(std::size_t variant, const Call& call) const {
  try {
    run_on_gpu(variant, call, {});
  } catch (const OutOfMemory& error) {
    if (options_.backend == Backend::cuda) throw;
    Call on_cpu = call;
    if (call.workspace.data() != nullptr && gpu::locate(call.workspace.data()).space == gpu::Space::device)
      on_cpu.workspace = {};
    run_on_cpu(variant, on_cpu);
    const std::lock_guard lock(mutex_);
    fallback_reason_ = error.what();
  }
}

std::string Executor::fallback_reason() const {
  const std::lock_guard lock(mutex_);
  return fallback_reason_;
}

std::string Executor::describe() const {
  if (variants_.empty()) return "no elements, and so no passes\n";
  std::string text;
  const auto add = [&](const std::string& backend, const std::vector<Schedule>& schedules,
                       const auto& passes) {
    std::vector<std::string> shown;
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      // A variant is shown only if it differs from the one before it in the same direction.
      const std::string direction = variants_[i].name.substr(0, variants_[i].name.find(','));
      if (schedules[i].pass_loops.empty() || std::ranges::count(shown, direction + passes(i)) != 0) continue;
      shown.push_back(direction + passes(i));
      const int count = pass_count(schedules[i]);
      text += join(backend, ", ", variants_[i].name, ": ", count, count == 1 ? " pass" : " passes", ", ",
                   schedules[i].workspace_bytes, " bytes of workspace\n", indented(passes(i)));
    }
  };
  if (device_ >= 0) {
    std::unique_lock lock(mutex_);
    const std::vector<Schedule>& schedules = devices_.at(device_).schedules;
    lock.unlock();
    const std::vector<std::string> passes = gpu::describe(device_, schedules);
    add(join("cuda (device ", device_, ")"), schedules, [&](std::size_t i) { return passes[i]; });
  }
  if (!offloads_) {
    add(join("cpu (", cpu::target_name(), ")"), cpu_schedules_,
        [&](std::size_t i) { return detail::describe(cpu_schedules_[i]); });
  }
  return text;
}

}  // namespace qw::detail
