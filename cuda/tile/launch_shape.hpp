// The grid of a kernel.
#pragma once

#include <cstdint>
#include <string>

#include "host/math/factors.hpp"

namespace qw::detail::gpu {

struct LaunchShape {
  std::int64_t blocks = 1;
  int threads = 0;
  std::int64_t shared_bytes = 0;

  [[nodiscard]] std::string describe() const {
    std::string text = std::to_string(blocks) + (blocks == 1 ? " block of " : " blocks of ") +
                       std::to_string(threads) + " threads";
    return shared_bytes == 0 ? text
                             : text + ", " + std::to_string(divide_up(shared_bytes, 1024)) + " KiB shared";
  }
};

}  // namespace qw::detail::gpu
