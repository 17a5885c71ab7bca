// How every layer of the simulator reports an error: the API boundary turns it into a CUDA status.
#pragma once

#include <driver_types.h>

#include <string>

namespace qw::sim {

struct Failure {
  cudaError_t code;
  std::string message;
};

[[gnu::format(printf, 1, 2)]] std::string text(const char* format, ...);
[[noreturn, gnu::format(printf, 2, 3)]] void fail(cudaError_t code, const char* format, ...);

}  // namespace qw::sim
