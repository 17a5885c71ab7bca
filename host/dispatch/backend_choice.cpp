#include "host/dispatch/backend_choice.hpp"

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "host/dispatch/host_memory.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

void check_options(const Options& options) {
  if (options.backend > Backend::cpu) refuse(static_cast<int>(options.backend), " is not a back end");
  if (options.threads < 0) refuse("threads must be positive, or 0 to choose, got ", options.threads);
  if (options.device < -1)
    refuse("device must be a device's number, or -1 for the current one, got ", options.device);
}

std::vector<int> admitted_devices(const Options& options, int device_count) {
  std::vector<int> admitted;
  for (int device = 0; device < device_count; ++device) {
    if (options.device < 0 || options.device == device) admitted.push_back(device);
  }
  return admitted;
}

BackendChoice choose_device(ProgramCache& programs, std::size_t data_bytes, int likely_device) {
  const Options& options = programs.options();
  const bool required = options.backend == Backend::cuda;
  const bool preferred =
      required || (options.backend == Backend::automatic && backend_from_environment() == Backend::cuda);
  const gpu::DeviceCount visible =
      options.backend == Backend::cpu ? gpu::DeviceCount{} : gpu::count_devices();
  const int count = visible.devices;
  if (required && count == 0)
    throw CudaError("Backend::cuda needs a GPU: " + gpu::why_unavailable(visible), visible.error);
  if (count > 0 && options.device >= count)
    refuse("device ", options.device, " does not exist: the last is ", count - 1);

  BackendChoice choice;
  choice.device_count = count;
  std::size_t memory = host_memory();
  try {
    const int named = options.device >= 0 ? options.device : likely_device;
    const int device = count == 0 ? -1 : named >= 0 ? named : gpu::current_device();
    for (const int admitted : data_bytes > memory ? admitted_devices(options, count) : std::vector<int>())
      memory = std::max(memory, gpu::device_info(admitted).memory);
    if (device >= 0 && data_bytes <= memory) programs.plan_for_device(device);
    choice.device = device;
  } catch (const Error& error) {
    if (required || dynamic_cast<const InvalidArgument*>(&error) != nullptr) throw;
    if (preferred) choice.fallback_reason = error.what();
  }
  if (preferred && count == 0) choice.fallback_reason = gpu::why_unavailable(visible);
  require_room(data_bytes, memory, "the data");
  choice.offloads = preferred && choice.device >= 0;
  return choice;
}

/// Of the CPU and the chosen device. It refuses a limit that an indispensable variant exceeds.
std::size_t planned_workspace(const ProgramCache& programs, int device) {
  const std::size_t limit = programs.options().workspace_limit;
  std::size_t most = 0;
  const auto include = [&](const std::vector<Schedule>& schedules) {
    for (std::size_t i = 0; i < schedules.size(); ++i) {
      const std::size_t bytes = schedules[i].workspace_bytes;
      if (bytes <= limit || !programs.variants()[i].dispensable) most = std::max(most, bytes);
    }
  };
  include(programs.cpu_schedules());
  if (device >= 0) include(programs.device_schedules(device));
  if (most > limit) refuse("workspace_limit is too small: this problem needs at least ", most, " bytes");
  return most;
}

/// A device with less shared memory takes more passes, and may need far more. A call that would exceed the
/// limit there is refused when it is made.
std::size_t workspace_on_other_devices(const ProgramCache& programs, const BackendChoice& choice) try {
  if (choice.device_count < 2 || programs.overrides_devices()) return 0;
  std::vector<int> seen;
  if (choice.device >= 0) seen.push_back(choice.device);
  std::size_t most = 0;
  for (const int device : admitted_devices(programs.options(), choice.device_count)) {
    const auto is_like = [device](int other) { return gpu::are_alike(device, other); };
    if (std::ranges::any_of(seen, is_like) || !gpu::is_supported(device)) continue;
    seen.push_back(device);
    for (const Schedule& schedule : programs.make_device_schedules(device)) {
      if (!schedule.pass_loops.empty()) most = std::max(most, schedule.workspace_bytes);
    }
  }
  return most;
} catch (const CudaError&) {
  // Host data can do without the GPUs, and the executor lets no call outgrow the size.
  if (programs.options().backend == Backend::cuda) throw;
  return 0;
}

/// Returns whether the tables are on the device. Uploading starts a context, which takes hundreds of
/// megabytes and may shut others out of the device. So a plan that has not been asked to use a GPU, in a
/// process that is not using it, waits for device data.
bool upload_tables(const ProgramCache& programs, BackendChoice& choice) {
  if (choice.device < 0) return false;
  if (!choice.offloads && programs.options().device < 0 && !gpu::has_context(choice.device)) return false;
  try {
    programs.on_device(choice.device);
    return true;
  } catch (const Error& error) {
    // Host data can do without the GPU. Device data will meet the failure again, and report it.
    if (programs.options().backend == Backend::cuda) throw;
    if (choice.offloads) choice.fallback_reason = error.what();
    choice.device = -1;
    choice.offloads = false;
    return false;
  }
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

Options options_for(bool on_device, int threads) {
  const Backend on_host = backend_from_environment() == Backend::cuda ? Backend::automatic : Backend::cpu;
  return {.backend = on_device ? Backend::cuda : on_host, .threads = threads};
}

BackendChoice choose_backends(ProgramCache& programs, std::size_t data_bytes, int likely_device) {
  check_options(programs.options());
  BackendChoice choice = choose_device(programs, data_bytes, likely_device);
  if (programs.options().backend != Backend::cuda) programs.plan_for_cpu();
  choice.workspace_size = planned_workspace(programs, choice.device);
  choice.workspace_size = std::max(choice.workspace_size, workspace_on_other_devices(programs, choice));
  if (!upload_tables(programs, choice)) programs.cpu_programs();
  return choice;
}

}  // namespace qw::detail
