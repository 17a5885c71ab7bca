// What the library finds on this machine.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <quarterwave/errors.hpp>

namespace qw {

struct DeviceInfo {
  std::string name;
  int architecture = 0;  // 80 for sm_80
  std::size_t memory = 0;
};

struct SystemInfo {
  std::string version;
  std::string cpu_target;  // the instruction set that the CPU back end uses
  std::vector<DeviceInfo> devices;
  std::string why_no_cuda;  // empty if there is a device
};

QW_API SystemInfo system_info();

}  // namespace qw
