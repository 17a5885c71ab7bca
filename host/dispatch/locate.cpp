#include "host/dispatch/locate.hpp"

#include "host/support/text.hpp"

namespace qw::detail {

gpu::MemoryLocation locate_arrays(const Call& call, int device) {
  const auto location_of = [&](const Operand& operand) {
    const gpu::MemoryLocation location = gpu::locate(operand.zero);
    if (!location.pinned || !call.maps_pinned) return location;
    return gpu::MemoryLocation{gpu::MemorySpace::managed, gpu::current_device()};
  };
  const Operand& first = call.operands[0];
  gpu::MemoryLocation found = location_of(first);
  for (const Operand& other : call.operands) {
    if (other.zero == nullptr || other.zero == first.zero) continue;
    const gpu::MemoryLocation location = location_of(other);
    if ((location.space == gpu::MemorySpace::host) != (found.space == gpu::MemorySpace::host)) {
      const bool on_host = location.space == gpu::MemorySpace::host;
      refuse("the ", on_host ? other.name : first.name, " is in host memory and the ",
             on_host ? first.name : other.name, " in device memory; they must be in the same");
    }
    found.pinned = found.pinned || location.pinned;
    if (location.space != gpu::MemorySpace::device) continue;
    if (found.space == gpu::MemorySpace::device && location.device != found.device) {
      refuse("the ", first.name, " is on device ", found.device, " and the ", other.name, " on device ",
             location.device);
    }
    found = location;
  }
  if (found.space == gpu::MemorySpace::managed && device >= 0) found.device = device;
  return found;
}

}  // namespace qw::detail
