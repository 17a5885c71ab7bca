#include "runtime/devices.hpp"

#include <cstdlib>
#include <optional>

#include "machine/memory.hpp"

namespace qw::sim {
namespace {

constexpr Card cards[] = {
    {75, "T4", 64, 64, 1024, 16, 32, 40, 16, 4096, 1590, 5001, 256},
    {80, "A100", 163, 164, 2048, 32, 2, 108, 40, 40960, 1410, 1215, 5120},
    {86, "RTX 3090", 99, 100, 1536, 16, 64, 82, 24, 6144, 1695, 9751, 384},
    {90, "H100 SXM", 227, 228, 2048, 32, 2, 132, 80, 51200, 1980, 2619, 5120},
};

struct Machine {
  std::optional<Configuration> configuration;
  std::array<Device, AddressSpace::max_devices> devices;
};

const Card* find_card(int architecture) {
  for (const Card& candidate : cards) {
    if (candidate.architecture == architecture) return &candidate;
  }
  return nullptr;
}

std::uint64_t setting(const char* name, std::uint64_t fallback, std::uint64_t limit) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return fallback;
  char* end = nullptr;
  const std::uint64_t number = std::strtoull(value, &end, 10);
  if (*end != '\0' || number > limit) {
    fail(cudaErrorInitializationError, "%s must be a whole number up to %lu, got `%s`", name, limit, value);
  }
  return number;
}

}  // namespace

const Configuration& configuration() {
  auto& current = immortal<Machine>().configuration;
  if (current) return *current;
  configure({static_cast<int>(setting("QW_SIM_ARCH", 80, 1000)),
             static_cast<int>(setting("QW_SIM_DEVICES", 1, AddressSpace::max_devices)),
             setting("QW_SIM_MEMORY", 0, std::uint64_t{1} << 40)});
  return configuration();
}

void configure(const Configuration& wanted) {
  if (find_card(wanted.architecture) == nullptr) {
    fail(cudaErrorInitializationError, "the architecture must be 75, 80, 86 or 90, got %d",
         wanted.architecture);
  }
  if (wanted.devices < 0 || wanted.devices > AddressSpace::max_devices) {
    fail(cudaErrorInitializationError, "the number of devices must be 0 to %d, got %d",
         AddressSpace::max_devices, wanted.devices);
  }
  immortal<Machine>().configuration = wanted;
  if (this_thread().device >= wanted.devices) this_thread().device = 0;
}

const Card& card() { return *find_card(configuration().architecture); }

std::uint64_t device_capacity() {
  return configuration().memory != 0 ? configuration().memory
                                     : static_cast<std::uint64_t>(card().memory_gib) << 30;
}

std::string device_name() {
  return text("Quarterwave simulator (sm_%d, as %s)", card().architecture, card().model);
}

Device& device_at(int index) { return immortal<Machine>().devices[index]; }

int checked_device(int index) {
  if (index < 0 || index >= configuration().devices) {
    fail(cudaErrorInvalidDevice, "device %d does not exist; there are %d", index, configuration().devices);
  }
  return index;
}

int device_attribute(cudaDeviceAttr attribute) {
  const Card& own = card();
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
    case cudaDevAttrMultiProcessorCount: return own.sm_count;
    case cudaDevAttrSingleToDoublePrecisionPerfRatio: return own.fp32_per_fp64;
    case cudaDevAttrL2CacheSize: return own.l2_kib * 1024;
    case cudaDevAttrClockRate: return own.clock_mhz * 1000;
    case cudaDevAttrMemoryClockRate: return own.memory_clock_mhz * 1000;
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
    case cudaDevAttrStreamPrioritiesSupported:
    case cudaDevAttrMemoryPoolsSupported: return 1;
    case cudaDevAttrIntegrated:
    case cudaDevAttrComputeMode:
    case cudaDevAttrKernelExecTimeout:
    case cudaDevAttrEccEnabled:
    case cudaDevAttrPageableMemoryAccess:
    case cudaDevAttrPageableMemoryAccessUsesHostPageTables:
    case cudaDevAttrCooperativeLaunch:
    case cudaDevAttrClusterLaunch:
    case cudaDevAttrMemoryPoolSupportedHandleTypes: return 0;
    default: fail(cudaErrorNotSupported, "device attribute %d is not simulated", attribute);
  }
}

}  // namespace qw::sim
