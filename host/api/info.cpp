#include <quarterwave/info.hpp>

#include "host/cpu/program.hpp"
#include "host/dispatch/device.hpp"

qw::SystemInfo qw::system_info() {
  SystemInfo info{QW_VERSION, detail::cpu::target_name(), {}, {}};
  const detail::gpu::Census census = detail::gpu::census();
  if (census.devices == 0) info.why_no_cuda = detail::gpu::why_unavailable(census);
  for (int device = 0; device < census.devices; ++device)
    info.devices.push_back(detail::gpu::device_info(device));
  return info;
}
