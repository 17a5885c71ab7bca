#include "runtime/devices.hpp"

#include <cstdlib>
#include <optional>

#include "runtime/allocator.hpp"

namespace qw::sim {
namespace {

constexpr Card cards[] = {
    {75, "T4", 64, 64, 1024, 16, 32, 40, 16, 4096, 1590, 5001, 256},
    {80, "A100", 163, 164, 2048, 32, 2, 108, 40, 40960, 1410, 1215, 5120},
    {86, "RTX 3090", 99, 100, 1536, 16, 64, 82, 24, 6144, 1695, 9751, 384},
    {89, "RTX 4090", 99, 100, 1536, 24, 64, 128, 24, 73728, 2520, 10501, 384},
    {90, "H100 SXM", 227, 228, 2048, 32, 2, 132, 80, 51200, 1980, 2619, 5120},
};

struct SimulatedMachine {
  std::optional<Configuration> configuration;
  std::array<Device, AddressSpace::max_devices> devices;
};

const Card* find_card(int architecture) {
  for (const Card& candidate : cards) {
    if (candidate.architecture == architecture) return &candidate;
  }
  return nullptr;
}

// A variable's numbers, with commas between them.
std::vector<std::uint64_t> settings(const char* name, std::uint64_t limit, std::size_t most_numbers) {
  const char* const value = std::getenv(name);
  std::vector<std::uint64_t> numbers;
  for (const char* next = value; next != nullptr && *next != '\0';) {
    char* end = nullptr;
    numbers.push_back(std::strtoull(next, &end, 10));
    if (end == next || (*end != '\0' && *end != ',') || numbers.back() > limit ||
        numbers.size() > most_numbers) {
      fail(cudaErrorInitializationError, "%s must be %s up to %lu, got `%s`", name,
           most_numbers == 1 ? "a whole number" : "a list of whole numbers", limit, value);
    }
    next = *end == ',' ? end + 1 : end;
  }
  return numbers;
}

std::uint64_t setting(const char* name, std::uint64_t fallback, std::uint64_t limit) {
  const std::vector<std::uint64_t> numbers = settings(name, limit, 1);
  return numbers.empty() ? fallback : numbers[0];
}

Configuration configuration_from_environment() {
  constexpr int most = AddressSpace::max_devices;
  Configuration wanted;
  const std::vector<std::uint64_t> architectures = settings("QW_SIM_ARCH", 1000, most);
  if (!architectures.empty()) wanted.architecture = static_cast<int>(architectures[0]);
  for (std::size_t device = 1; device < architectures.size(); ++device)
    wanted.architectures[device] = static_cast<int>(architectures[device]);
  wanted.devices =
      static_cast<int>(setting("QW_SIM_DEVICES", std::max<std::size_t>(architectures.size(), 1), most));
  wanted.memory = setting("QW_SIM_MEMORY", 0, std::uint64_t{1} << 40);
  for (const std::uint64_t device : settings("QW_SIM_TAKEN", most - 1, most)) wanted.taken |= 1U << device;
  wanted.pools = setting("QW_SIM_POOLS", 1, 1) != 0;
  wanted.pageable_access = setting("QW_SIM_PAGEABLE", 0, 1) != 0;
  wanted.timing = {static_cast<int>(setting("QW_SIM_TIMING", 0, 1000)),
                   setting("QW_SIM_FORGET_TABLES", 0, 1) != 0, setting("QW_SIM_SKIP_PTX", 0, 1) != 0};
  return wanted;
}

int architecture_of(const Configuration& machine, int device) {
  return machine.architectures[device] != 0 ? machine.architectures[device] : machine.architecture;
}

bool is_taken(int device) { return (configuration().taken >> device & 1) != 0; }

void check_timing(const TimingOptions& timing, const Card& own) {
  if (timing.multiprocessors == 0) {
    if (!timing.forgets_tables && !timing.skips_ptx) return;
    fail(cudaErrorInitializationError, "QW_SIM_FORGET_TABLES and QW_SIM_SKIP_PTX need QW_SIM_TIMING");
  }
  if (timing::find_hardware(own.architecture) == nullptr) {
    fail(cudaErrorInitializationError, "the timing model knows sm_80, sm_89 and sm_90, not sm_%d",
         own.architecture);
  }
  if (timing.multiprocessors < 0 || timing.multiprocessors > own.sm_count) {
    fail(cudaErrorInitializationError, "the timing model can keep 1 to %d multiprocessors of the %s, got %d",
         own.sm_count, own.model, timing.multiprocessors);
  }
}

// All of them, unless the timing model cuts the card down.
int multiprocessors(const Card& own) {
  const int kept = configuration().timing.multiprocessors;
  return kept != 0 ? kept : own.sm_count;
}

int share_of(const Card& own, int whole) {
  return static_cast<int>(std::int64_t{whole} * multiprocessors(own) / own.sm_count);
}

}  // namespace

const Configuration& configuration() {
  auto& current = immortal<SimulatedMachine>().configuration;
  if (current) return *current;
  configure(configuration_from_environment());
  return configuration();
}

void configure(const Configuration& wanted) {
  for (int device = 0; device < AddressSpace::max_devices; ++device) {
    if (find_card(architecture_of(wanted, device)) != nullptr) continue;
    fail(cudaErrorInitializationError, "the architecture must be 75, 80, 86, 89 or 90, got %d",
         architecture_of(wanted, device));
  }
  if (wanted.devices < 0 || wanted.devices > AddressSpace::max_devices) {
    fail(cudaErrorInitializationError, "the number of devices must be 0 to %d, got %d",
         AddressSpace::max_devices, wanted.devices);
  }
  for (int device = 0; device < wanted.devices; ++device)
    check_timing(wanted.timing, *find_card(architecture_of(wanted, device)));
  for (Device& device : immortal<SimulatedMachine>().devices) device.model.reset();
  immortal<SimulatedMachine>().configuration = wanted;
  memory().reaches_pageable = wanted.pageable_access;
  for (int device = 0; device < AddressSpace::max_devices; ++device) {
    if (device >= wanted.devices || is_taken(device)) device_at(device).has_context = false;
  }
  if (this_thread().device >= wanted.devices) this_thread().device = 0;
  if (this_thread().chosen_device >= wanted.devices) this_thread().chosen_device = 0;
}

const Card& card(int device) { return *find_card(architecture_of(configuration(), device)); }

std::uint64_t device_capacity(int device) {
  return configuration().memory != 0 ? configuration().memory
                                     : static_cast<std::uint64_t>(card(device).memory_gib) << 30;
}

std::string device_name(int device) {
  return text("Quarterwave simulator (sm_%d, as %s)", card(device).architecture, card(device).model);
}

void start_context(int device) {
  if (is_taken(device)) fail(cudaErrorDevicesUnavailable, "another process holds device %d", device);
  device_at(device).has_context = true;
}

void enter_context(int device) {
  start_context(device);
  this_thread().device = device;
  this_thread().has_context = true;
}

Device& device_at(int index) { return immortal<SimulatedMachine>().devices[index]; }

int checked_device(int index) {
  if (index < 0 || index >= configuration().devices) {
    fail(cudaErrorInvalidDevice, "device %d does not exist; there are %d", index, configuration().devices);
  }
  return index;
}

int device_attribute(cudaDeviceAttr attribute, int device) {
  const Card& own = card(device);
  switch (attribute) {
    case cudaDevAttrComputeCapabilityMajor: return own.architecture / 10;
    case cudaDevAttrComputeCapabilityMinor: return own.architecture % 10;
    case cudaDevAttrWarpSize: return 32;
    case cudaDevAttrMaxThreadsPerBlock: return max_threads_per_block;
    case cudaDevAttrMaxBlockDimX: return max_block[0];
    case cudaDevAttrMaxBlockDimY: return max_block[1];
    case cudaDevAttrMaxBlockDimZ: return max_block[2];
    case cudaDevAttrMaxGridDimX: return max_grid[0];
    case cudaDevAttrMaxGridDimY: return max_grid[1];
    case cudaDevAttrMaxGridDimZ: return max_grid[2];
    case cudaDevAttrMaxSharedMemoryPerBlock: return default_shared_limit;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin: return own.shared_per_block_kib * 1024;
    case cudaDevAttrMaxSharedMemoryPerMultiprocessor: return own.shared_per_sm_kib * 1024;
    case cudaDevAttrReservedSharedMemoryPerBlock:
      return (own.shared_per_sm_kib - own.shared_per_block_kib) * 1024;
    case cudaDevAttrMaxThreadsPerMultiProcessor: return own.threads_per_sm;
    case cudaDevAttrMaxBlocksPerMultiprocessor: return own.blocks_per_sm;
    case cudaDevAttrMultiProcessorCount: return multiprocessors(own);
    case cudaDevAttrSingleToDoublePrecisionPerfRatio: return own.fp32_per_fp64;
    case cudaDevAttrL2CacheSize: return share_of(own, own.l2_kib * 8) * 128;
    case cudaDevAttrClockRate: return own.clock_mhz * 1000;
    case cudaDevAttrMemoryClockRate: return share_of(own, own.memory_clock_mhz * 1000);
    case cudaDevAttrGlobalMemoryBusWidth: return own.memory_bus_bits;
    case cudaDevAttrMaxPitch: return 0x7FFFFFFF;
    case cudaDevAttrAsyncEngineCount: return 2;
    case cudaDevAttrMaxRegistersPerBlock:
    case cudaDevAttrMaxRegistersPerMultiprocessor:
    case cudaDevAttrTotalConstantMemory: return 65536;
    case cudaDevAttrUnifiedAddressing:
    case cudaDevAttrManagedMemory:
    case cudaDevAttrConcurrentManagedAccess:
    case cudaDevAttrCanMapHostMemory:
    case cudaDevAttrHostRegisterSupported:
    case cudaDevAttrCanUseHostPointerForRegisteredMem:
    case cudaDevAttrConcurrentKernels:
    case cudaDevAttrGpuOverlap:
    case cudaDevAttrStreamPrioritiesSupported: return 1;
    case cudaDevAttrMemoryPoolsSupported: return configuration().pools ? 1 : 0;
    case cudaDevAttrComputeMode:
      return is_taken(device) ? cudaComputeModeExclusiveProcess : cudaComputeModeDefault;
    case cudaDevAttrPageableMemoryAccess:
    case cudaDevAttrPageableMemoryAccessUsesHostPageTables: return configuration().pageable_access ? 1 : 0;
    case cudaDevAttrIntegrated:
    case cudaDevAttrKernelExecTimeout:
    case cudaDevAttrEccEnabled:
    case cudaDevAttrCooperativeLaunch:
    case cudaDevAttrClusterLaunch:
    case cudaDevAttrMemoryPoolSupportedHandleTypes: return 0;
    default: fail(cudaErrorNotSupported, "device attribute %d is not simulated", attribute);
  }
}

}  // namespace qw::sim
