#include <quarterwave/info.hpp>

#include "host/cpu/program.hpp"
#include "host/dispatch/device.hpp"

qw::SystemInfo qw::system_info() {
  SystemInfo info{QW_VERSION, detail::cpu::target_name(), {}, {}};
  const detail::gpu::DeviceCount visible = detail::gpu::count_devices();
  if (visible.devices == 0) info.why_no_cuda = detail::gpu::why_unavailable(visible);
  for (int device = 0; device < visible.devices; ++device)
    info.devices.push_back(detail::gpu::device_info(device));
  return info;
}
