#include "bench/gpu/resources.hpp"

#include <cuda_runtime_api.h>
// This one needs the runtime's types.
#include <cuda_occupancy.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>

#include "tests/counts/measure.hpp"

namespace qw::bench {
namespace {

cudaDeviceProp device_properties() {
  cudaDeviceProp properties{};
  counts::check(cudaGetDeviceProperties(&properties, 0));
  return properties;
}

int number_before(const std::string& log, const std::string& words) {
  const std::size_t end = log.find(" " + words);
  if (end == std::string::npos) throw std::runtime_error("ptxas did not report " + words + ": " + log);
  return std::stoi(log.substr(log.rfind(' ', end - 1)));
}

Resources assemble_file(const std::filesystem::path& file) {
  const cudaDeviceProp device = device_properties();
  const std::string command = "'" QW_PTXAS "' -v -o /dev/null -arch=sm_" +
                              std::to_string(10 * device.major + device.minor) + " '" + file.string() +
                              "' 2>&1";
  // NOLINTNEXTLINE(bugprone-command-processor): the command is made of the build's own paths
  const std::unique_ptr<FILE, int (*)(FILE*)> output(popen(command.c_str(), "r"), pclose);
  if (!output) throw std::runtime_error("cannot run ptxas");
  std::string log;
  for (std::array<char, 256> line{}; fgets(line.data(), line.size(), output.get()) != nullptr;)
    log += line.data();
  return {number_before(log, "registers"), number_before(log, "bytes spill stores")};
}

}  // namespace

Resources assemble(const std::string& ptx) {
  const auto file =
      std::filesystem::temp_directory_path() / ("qw_bench_" + std::to_string(getpid()) + ".ptx");
  std::ofstream(file) << ptx;
  const Resources resources = assemble_file(file);
  std::filesystem::remove(file);
  return resources;
}

Resources our_resources(const sim::LaunchRecord& launch) {
  static std::map<std::string, Resources> known;
  if (const auto found = known.find(launch.kernel); found != known.end()) return found->second;
  for (const char* file : {QW_TILE_PTX}) {
    std::ostringstream ptx;
    ptx << std::ifstream(file).rdbuf();
    if (ptx.str().find(launch.kernel) != std::string::npos) return known[launch.kernel] = assemble_file(file);
  }
  throw std::runtime_error("no PTX for " + launch.kernel);
}

Residency residency(const Resources& resources, const sim::LaunchRecord& launch) {
  const cudaOccDeviceProp device(device_properties());
  cudaOccFuncAttributes kernel;
  kernel.maxThreadsPerBlock = device.maxThreadsPerBlock;
  kernel.numRegs = resources.registers;
  kernel.shmemLimitConfig = FUNC_SHMEM_LIMIT_OPTIN;
  kernel.maxDynamicSharedSizeBytes = device.sharedMemPerBlockOptin;
  kernel.numBlockBarriers = 1;
  const cudaOccDeviceState state;
  const auto threads = static_cast<int>(launch.block[0] * launch.block[1] * launch.block[2]);
  cudaOccResult result{};
  if (cudaOccMaxActiveBlocksPerMultiprocessor(&result, &device, &kernel, &state, threads,
                                              launch.shared_bytes) != CUDA_OCC_SUCCESS) {
    throw std::runtime_error("the occupancy calculator refused a launch");
  }
  return {result.activeBlocksPerMultiprocessor, result.activeBlocksPerMultiprocessor * ((threads + 31) / 32)};
}

}  // namespace qw::bench
