// The grid of a kernel, and its launch.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <limits>
#include <string>

#include "host/math/factors.hpp"

namespace qw::detail::gpu {

struct Shape {
  std::int64_t blocks = 1;
  int threads = 0;
  std::int64_t shared_bytes = 0;

  [[nodiscard]] std::string words() const {
    std::string text = std::to_string(blocks) + (blocks == 1 ? " block of " : " blocks of ") +
                       std::to_string(threads) + " threads";
    return shared_bytes == 0 ? text
                             : text + ", " + std::to_string(divide_up(shared_bytes, 1024)) + " KiB shared";
  }
};

inline cudaError_t start(const void* kernel, void* parameters, const Shape& shape, cudaStream_t stream) {
  if (shape.blocks > std::numeric_limits<std::int32_t>::max()) return cudaErrorInvalidConfiguration;
  return cudaLaunchKernel(kernel, dim3(static_cast<unsigned>(shape.blocks)),
                          dim3(static_cast<unsigned>(shape.threads)), &parameters,
                          static_cast<std::size_t>(shape.shared_bytes), stream);
}

}  // namespace qw::detail::gpu
