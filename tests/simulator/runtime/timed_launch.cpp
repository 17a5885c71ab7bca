#include "runtime/timed_launch.hpp"

#include <cstdlib>

namespace qw::sim {
namespace {

// Each scheduler has its own registers, and gives them out in units of 8 a thread.
int warps_within_registers(Kernel& kernel) {
  constexpr int registers_per_scheduler = 16384;
  const auto each = static_cast<int>(round_up(kernel.machine_code()->registers, 8) * warp_size);
  return registers_per_scheduler / each * static_cast<int>(timing::schedulers_per_sm);
}

std::uint64_t shared_footprint(Kernel& kernel, std::size_t dynamic_shared_bytes) {
  return round_up(kernel.program()->static_shared_bytes + dynamic_shared_bytes +
                      device_attribute(cudaDevAttrReservedSharedMemoryPerBlock),
                  128);
}

// The carve-out that the kernel asks for, or 0.
std::uint64_t preferred_shared(const Kernel& kernel) {
  return std::max(kernel.carve_out, 0) * card().shared_per_sm_kib * std::uint64_t{1024} / 100;
}

timing::Model& model_of(int device) {
  const Card& own = card(device);
  const int multiprocessors = configuration().timing.multiprocessors;
  const double share = static_cast<double>(multiprocessors) / own.sm_count;
  const timing::ModelledCard machine{
      timing::find_hardware(own.architecture), static_cast<unsigned>(multiprocessors), share,
      own.clock_mhz / 1000.0, static_cast<std::uint64_t>(device_attribute(cudaDevAttrL2CacheSize, device))};
  std::optional<timing::Model>& model = device_at(device).model;
  if (!model) model.emplace(machine);
  return *model;
}

}  // namespace

int threads_within_registers(Kernel& kernel) { return warps_within_registers(kernel) * warp_size; }

int resident_blocks(Kernel& kernel, int threads, std::size_t dynamic_shared_bytes) {
  require(threads > 0, "the block size must be positive");
  if (threads > kernel.max_threads() ||
      static_cast<std::int64_t>(dynamic_shared_bytes) > kernel.dynamic_shared_limit())
    return 0;
  const int warps = (threads + warp_size - 1) / warp_size;
  int blocks = std::min(card().blocks_per_sm, card().threads_per_sm / warp_size / warps);
  if (is_timed()) blocks = std::min(blocks, warps_within_registers(kernel) / warps);
  const std::uint64_t shared = shared_footprint(kernel, dynamic_shared_bytes);
  std::uint64_t room = device_attribute(cudaDevAttrMaxSharedMemoryPerMultiprocessor);
  if (is_timed() && kernel.carve_out >= 0) {
    room = timing::find_hardware(card().architecture)->carve_out(std::max(shared, preferred_shared(kernel)));
  }
  return shared != 0 ? std::min(blocks, static_cast<int>(room / shared)) : blocks;
}

TimedLaunch prepare_timing(Kernel& kernel, const LaunchShape& shape) {
  if (!is_timed()) return {};
  static std::FILE* const profile = open_to_append("QW_SIM_PROFILE");
  const int threads = static_cast<int>(shape.block[0] * shape.block[1] * shape.block[2]);
  const unsigned blocks = resident_blocks(kernel, threads, shape.dynamic_shared_bytes);
  return {kernel.machine_code(),
          {.resident_blocks = blocks,
           .shared_bytes = std::max(blocks * shared_footprint(kernel, shape.dynamic_shared_bytes),
                                    preferred_shared(kernel)),
           .forgets_tables = configuration().timing.forgets_tables,
           .profile = profile}};
}

Timing run_timed(const KernelLaunch& launch, const TimedLaunch& timed, const std::function<void()>& run_ptx) {
  require(is_timed() && timed.code->architecture == card(launch.device).architecture,
          "the launch was captured for another timing model");
  timing::Model& model = model_of(launch.device);
  if (configuration().timing.skips_ptx) return model.run(launch, *timed.code, timed.options, nullptr);

  sass::Journal journal;
  Timing timing;
  std::optional<Failure> failure;
  try {
    timing = model.run(launch, *timed.code, timed.options, &journal);
  } catch (const Failure& own) {
    failure = own;
  }
  journal.restore();
  // If the kernel is at fault, this says so, and says it better.
  run_ptx();
  if (failure) throw Failure(*failure);
  return timing;
}

}  // namespace qw::sim
