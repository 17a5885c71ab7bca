// Loaded device code, and launching it. A module is unpacked, and a kernel decoded, when first needed.
#pragma once

#include "machine/warp.hpp"
#include "ptx/module.hpp"
#include "runtime/streams.hpp"
#include "sass/code.hpp"

namespace qw::sim {

class FatbinImage {
 public:
  explicit FatbinImage(const void* fatbin) : fatbin_(fatbin) {}
  explicit FatbinImage(std::string ptx);

  // For the configured architecture.
  const Module& module();
  // On the current device.
  std::uint64_t variable_address(const Variable& variable);
  const Variable& variable(const std::string& name);
  // Gives a __managed__ variable its one address for all devices.
  std::uint64_t make_managed(const std::string& name);
  void release_variables();

 private:
  void initialize(const Variable& variable, std::uint64_t address);

  const void* fatbin_ = nullptr;
  std::map<int, std::shared_ptr<const Module>> modules_;            // by architecture
  std::map<std::pair<std::string, int>, std::uint64_t> addresses_;  // by name and device, -1 if managed
};

struct Kernel {
  std::shared_ptr<FatbinImage> image;
  std::string name;
  bool was_launched = false;
  std::map<std::pair<int, int>, std::shared_ptr<const DecodedKernel>> programs;  // by architecture and device
  std::map<int, int> dynamic_shared_limits;                                      // by device, after an opt-in
  std::map<std::pair<int, int>, std::shared_ptr<const sass::Code>> machine_codes;
  int carve_out = -1;  // the preferred percentage

  // For the current device.
  const std::shared_ptr<const DecodedKernel>& program();
  const std::shared_ptr<const sass::Code>& machine_code();
  int dynamic_shared_limit();
  int max_threads();
  void set_attribute(cudaFuncAttribute attribute, int value);
};

struct Symbol {
  std::shared_ptr<FatbinImage> image;
  std::string name;
};

struct Registry {
  std::map<const void*, std::shared_ptr<FatbinImage>> images;  // by their own address
  std::map<const void*, Kernel> kernels;                       // by host stub, or by driver handle
  std::map<const void*, Symbol> symbols;                       // by host shadow

  FatbinImage* add(std::shared_ptr<FatbinImage> image);
  std::shared_ptr<FatbinImage> image(const void* handle);
  void unload(const void* handle);
  Kernel& kernel(const void* handle);
  const Symbol& symbol(const void* handle);
};

inline Registry& registry() { return immortal<Registry>(); }

struct LaunchShape {
  Dim3 grid;
  Dim3 block;
  std::size_t dynamic_shared_bytes;
};

// The file that an environment variable names, which the processes of one command share; null if it is unset.
std::FILE* open_to_append(const char* variable);

// Checks the limits and copies the arguments now; the kernel runs when something waits for it.
void launch(Kernel& kernel, const LaunchShape& shape, void** arguments, cudaStream_t stream);

}  // namespace qw::sim
