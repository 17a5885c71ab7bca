// From a launch call to its line in the report.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "machine/grid.hpp"
#include "runtime/allocator.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"
#include "runtime/timed_launch.hpp"

namespace qw::sim {
namespace {

void check_extents(const Kernel& kernel, const char* what, const Dim3& extents, const Dim3& limits) {
  for (int axis = 0; axis < 3; ++axis) {
    if (extents[axis] >= 1 && extents[axis] <= limits[axis]) continue;
    fail(cudaErrorInvalidConfiguration, "kernel %s: %s %c must be 1 to %u, got %u",
         readable_name(kernel.name).c_str(), what, "xyz"[axis], limits[axis], extents[axis]);
  }
}

void check_limits(Kernel& kernel, const LaunchShape& shape) {
  check_extents(kernel, "grid", shape.grid, max_grid);
  check_extents(kernel, "block", shape.block, max_block);
  const int threads = static_cast<int>(shape.block[0] * shape.block[1] * shape.block[2]);
  if (threads > kernel.max_threads()) {
    fail(threads > max_threads_per_block ? cudaErrorInvalidConfiguration : cudaErrorInvalidValue,
         "kernel %s: a block may have at most %d threads, got %d", readable_name(kernel.name).c_str(),
         kernel.max_threads(), threads);
  }
  const Dim3& required = kernel.program()->required_block;
  if (required[0] != 0 && required != shape.block) {
    fail(cudaErrorInvalidValue, "kernel %s: the block must be (%u, %u, %u)",
         readable_name(kernel.name).c_str(), required[0], required[1], required[2]);
  }
  const int limit = kernel.dynamic_shared_limit();
  if (limit < 0 || shape.dynamic_shared_bytes > static_cast<std::size_t>(limit)) {
    fail(cudaErrorInvalidValue,
         "kernel %s: %zu bytes of dynamic shared memory exceed its limit of %d on device %d, which "
         "cudaFuncSetAttribute can raise",
         readable_name(kernel.name).c_str(), shape.dynamic_shared_bytes, limit, this_thread().device);
  }
}

std::FILE* report_file() {
  static std::FILE* const file = open_to_append("QW_SIM_REPORT");
  return file;
}

void write_timing(std::FILE* file, const Timing& timing) {
  const std::pair<const char*, std::uint64_t> fields[] = {
      {"model_cycles", timing.model_cycles},
      {"steady_cycles", timing.steady_cycles},
      {"launch_gap_cycles", timing.launch_gap_cycles},
      {"registers", timing.registers},
      {"stack_bytes", timing.stack_bytes},
      {"resident_blocks", timing.resident_blocks},
      {"l1_bytes", timing.l1_bytes},
      {"sass_instructions", timing.sass_instructions},
      {"code_bytes", timing.code_bytes},
      {"bank_conflict_cycles", timing.bank_conflict_cycles},
      {"l1_read_bytes", timing.l1_read_bytes},
      {"l1_hit_bytes", timing.l1_hit_bytes},
      {"readonly_read_bytes", timing.readonly_read_bytes},
      {"readonly_miss_bytes", timing.readonly_miss_bytes},
      {"l2_read_bytes", timing.l2_read_bytes},
      {"l2_hit_bytes", timing.l2_hit_bytes},
      {"l2_write_bytes", timing.l2_write_bytes},
      {"dram_read_bytes", timing.dram_read_bytes},
      {"dram_write_bytes", timing.dram_write_bytes},
  };
  for (const auto& [name, value] : fields) std::fprintf(file, R"(, "%s": %lu)", name, value);
  for (std::size_t i = 0; i < timing.waited.size(); ++i)
    std::fprintf(file, R"(, "waited_%s": %lu)", Timing::wait_names[i], timing.waited[i]);
  for (std::size_t i = 0; i < timing.busy.size(); ++i)
    std::fprintf(file, R"(, "busy_%s": %lu)", Timing::pipe_names[i], timing.busy[i]);
}

void write_report(std::FILE* file, const LaunchRecord& record) {
  std::fprintf(file, R"({"kernel": "%s", "grid": [%u, %u, %u], "block": [%u, %u, %u], "device": %d)",
               record.kernel.c_str(), record.grid[0], record.grid[1], record.grid[2], record.block[0],
               record.block[1], record.block[2], record.device);
  const std::pair<const char*, std::uint64_t> fields[] = {
      {"shared_bytes", record.shared_bytes},
      {"global_read_bytes", record.global_read_bytes},
      {"global_write_bytes", record.global_write_bytes},
      {"sectors", record.sectors},
      {"readonly_bytes", record.readonly_bytes},
      {"readonly_sectors", record.readonly_sectors},
      {"shared_requests", record.shared_requests},
      {"shared_wavefronts", record.shared_wavefronts},
      {"shared_ideal_wavefronts", record.shared_ideal_wavefronts},
      {"instructions", record.instructions},
      {"warp_instructions", record.warp_instructions},
      {"fp64_instructions", record.fp64_instructions},
  };
  for (const auto& [name, value] : fields) std::fprintf(file, R"(, "%s": %lu)", name, value);
  if (record.model_cycles != 0) write_timing(file, record);
  std::fputs("}\n", file);
  std::fflush(file);
}

void run(const DecodedKernel& program, const LaunchShape& shape, const TimedLaunch& timed, char* parameters,
         int device) {
  static std::uint64_t launch_count = 0;
  std::FILE* const file = report_file();
  KernelLaunch launch;
  launch.program = &program;
  launch.grid = shape.grid;
  launch.block = shape.block;
  launch.dynamic_shared_bytes = shape.dynamic_shared_bytes;
  launch.parameters = parameters;
  launch.memory = &memory();
  launch.device = device;
  launch.counts_traffic = file != nullptr || diagnostics().is_recording;
  const auto run_ptx = [&] { run_grid(launch, launch_count++); };
  Timing timing;
  if (timed.code) {
    timing = run_timed(launch, timed, run_ptx);
  } else {
    run_ptx();
  }
  if (!launch.counts_traffic) return;

  const LaunchRecord record{launch.counts, timing,
                            program.name,  shape.grid,
                            shape.block,   program.static_shared_bytes + shape.dynamic_shared_bytes,
                            device};
  if (file != nullptr) write_report(file, record);
  if (diagnostics().is_recording) diagnostics().recording.launches.push_back(record);
}

}  // namespace

std::FILE* open_to_append(const char* variable) {
  const char* const path = std::getenv(variable);
  if (path == nullptr || *path == '\0') return nullptr;
  std::FILE* const file = std::fopen(path, "ae");
  if (file == nullptr) fail(cudaErrorInitializationError, "%s: cannot write `%s`: %m", variable, path);
  return file;
}

void launch(Kernel& kernel, const LaunchShape& shape, void** arguments, cudaStream_t stream) {
  const StreamPtr queue = find_stream(stream);
  const int device = this_thread().device;
  if (queue->device != device) {
    fail(cudaErrorInvalidResourceHandle, "the stream belongs to device %d, but the current device is %d",
         queue->device, device);
  }
  check_limits(kernel, shape);
  report_file();
  const std::shared_ptr<const DecodedKernel> program = kernel.program();
  require(arguments != nullptr || program->parameters.empty(), "the kernel's arguments are missing");
  std::vector<char> parameters(program->parameter_bytes);
  for (const ParameterSlot& slot : program->parameters)
    std::memcpy(&parameters[slot.offset], *arguments++, slot.size);
  kernel.was_launched = true;
  submit(queue, {.name = "kernel",
                 .action = [program, shape, device, timed = prepare_timing(kernel, shape),
                            bytes = std::move(
                                parameters)]() mutable { run(*program, shape, timed, bytes.data(), device); },
                 .kernel = &program->name});
}

}  // namespace qw::sim
