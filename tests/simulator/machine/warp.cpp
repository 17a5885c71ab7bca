#include "machine/warp.hpp"

#include <cxxabi.h>

#include <cstdlib>

namespace qw::sim {

std::string Warp::thread_name(unsigned thread) const {
  const Dim3& extents = launch->block;
  return text("thread (%u, %u, %u)", thread % extents[0], thread / extents[0] % extents[1],
              thread / extents[0] / extents[1]);
}

void Warp::fault(std::uint32_t line, int lane, cudaError_t code, const std::string& what) const {
  fail(code, "kernel %s, block (%u, %u, %u), %s, PTX line %u: %s",
       readable_name(launch->program->name).c_str(), block->index[0], block->index[1], block->index[2],
       thread_name(thread(lane)).c_str(), line, what.c_str());
}

std::string readable_name(const std::string& kernel) {
  char* demangled =
      kernel.starts_with("_Z") ? abi::__cxa_demangle(kernel.c_str(), nullptr, nullptr, nullptr) : nullptr;
  std::string name = demangled != nullptr ? demangled : kernel;
  std::free(demangled);
  return name;
}

}  // namespace qw::sim
