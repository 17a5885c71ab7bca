// Static plans, buffers and services are destroyed after main, with work still queued.
#include <cstdlib>
#include <future>
#include <optional>
#include <vector>

#include <quarterwave/service.hpp>

namespace {

using Complex = std::complex<float>;

// These exist before CUDA starts, and so are destroyed after it has shut down.
std::optional<qw::Plan<Complex>> plan;
qw::Buffer<Complex> on_device;
std::optional<qw::Service> service;

}  // namespace

int main() try {
  const qw::Problem problem{{1 << 15}, {{0}}};
  plan.emplace(problem);
  on_device = {1 << 15, qw::Memory::device};
  plan->forward(on_device, on_device);

  std::vector<Complex> on_host(1 << 15, 1);
  service.emplace(qw::ServiceOptions{qw::Backend::cuda});
  service->submit<Complex>(problem, qw::Direction::forward, on_host, on_host).get();

  // This one is made after CUDA has started, and so finishes its job before CUDA shuts down.
  static qw::Service late;
  static const auto pending = late.submit<Complex>(problem, qw::Direction::forward, on_device, on_device);
  return std::abs(on_host[0] - 32768.0F) < 1 ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception&) {
  return EXIT_FAILURE;
}
