// The other side of control.hpp.
#include <set>
#include <stdexcept>
#include <utility>

#include "runtime/allocator.hpp"
#include "runtime/capture.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"

namespace qw::sim {
namespace {

std::vector<std::string> kernel_names(bool launched_only) {
  const Lock lock;
  std::set<std::string> names;
  for (const auto& [handle, kernel] : registry().kernels) {
    if (kernel.was_launched || !launched_only) names.insert(kernel.name);
  }
  return {names.begin(), names.end()};
}

template <class Body>
auto with_standard_errors(Body body) {
  const Lock lock;
  try {
    return body();
  } catch (const Failure& failure) {
    throw std::invalid_argument(failure.message);
  }
}

class SimulatorControl final : public Control {
 public:
  void start_recording() override {
    const Lock lock;
    drain_all();
    diagnostics().recording = {};
    diagnostics().is_recording = true;
  }

  Recording stop_recording() override {
    const Lock lock;
    drain_all();
    diagnostics().is_recording = false;
    return std::exchange(diagnostics().recording, {});
  }

  std::vector<std::string> registered_kernels() override { return kernel_names(false); }
  std::vector<std::string> launched_kernels() override { return kernel_names(true); }

  Resources resources() override {
    const Lock lock;
    drain_all();
    wait_for_callbacks();
    Resources live;
    for (const auto& [base, allocation] : memory().allocations()) {
      if (allocation.is_on_host()) {
        ++live.host_allocations;
      } else if (!allocation.belongs_to_module && allocation.storage != nullptr) {
        ++live.device_allocations;
        live.device_bytes += allocation.size;
      }
    }
    for (const auto& [handle, pool] : pools().all()) live.pools += pool->is_default ? 0 : 1;
    live.streams = streams().size();
    live.events = events().size();
    live.graphs = graphs().size() + executables().size();
    live.user_objects = live_user_objects;
    return live;
  }

  std::uint64_t take_peak_bytes(int index) override {
    return with_standard_errors([index] {
      Device& device = device_at(checked_device(index));
      return std::exchange(device.peak_bytes, device.used_bytes);
    });
  }

  Configuration configuration() override {
    return with_standard_errors([] { return sim::configuration(); });
  }

  void configure(const Configuration& wanted) override {
    with_standard_errors([&] {
      drain_all();
      sim::configure(wanted);
    });
  }

  void inject(const Injection& injection) override {
    const Lock lock;
    diagnostics().injection = injection;
    diagnostics().calls_until_injection = injection.nth;
    diagnostics().injection_fired = false;
  }

  bool injection_fired() override {
    const Lock lock;
    return diagnostics().injection_fired;
  }

  std::uint64_t call_count() override {
    const Lock lock;
    return diagnostics().call_count;
  }

  std::string last_fault() override {
    const Lock lock;
    return diagnostics().last_fault;
  }

  // Work queued behind a fault is dropped first, as it would be with the context.
  void clear_faults() override {
    const Lock lock;
    drain_all();
    for (int device = 0; device < AddressSpace::max_devices; ++device)
      device_at(device).sticky_error = cudaSuccess;
    diagnostics().calls_until_injection = 0;
    diagnostics().injection_fired = false;
    diagnostics().last_fault.clear();
    this_thread().last_error = cudaSuccess;
  }

  std::vector<int> contexts() override {
    const Lock lock;
    std::vector<int> devices;
    for (int device = 0; device < AddressSpace::max_devices; ++device) {
      if (device_at(device).has_context) devices.push_back(device);
    }
    return devices;
  }
};

}  // namespace
}  // namespace qw::sim

extern "C" qw::sim::Control* qw_simulator_control() {
  return &qw::sim::immortal<qw::sim::SimulatorControl>();
}
