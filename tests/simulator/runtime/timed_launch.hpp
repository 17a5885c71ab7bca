// Between the runtime and the timing model: a kernel's machine code, its residency, and each device's model.
#pragma once

#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"
#include "timing/model.hpp"

namespace qw::sim {

inline bool is_timed() { return configuration().timing.multiprocessors != 0; }

// The most threads that a block of the kernel has registers for.
int threads_within_registers(Kernel& kernel);

// Blocks that one multiprocessor holds at a time. Registers count only if the device is timed, since PTX
// does not say how many a kernel will get.
int resident_blocks(Kernel& kernel, int threads, std::size_t dynamic_shared_bytes);

// What the model needs of a launch, gathered when it is queued. Empty if the device is not timed.
struct TimedLaunch {
  std::shared_ptr<const sass::Code> code;
  timing::ModelOptions options;
};

TimedLaunch prepare_timing(Kernel& kernel, const LaunchShape& shape);

// Runs the machine code, and then has `run_ptx` make the checks and the results.
Timing run_timed(const KernelLaunch& launch, const TimedLaunch& timed, const std::function<void()>& run_ptx);

}  // namespace qw::sim
