// The libraries that the benchmark compares us with. Each returns null for a workload that it does not have.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tests/counts/workload.hpp"

namespace qw::bench {

class VkFft : public counts::Transformer {
 public:
  /// The PTX of its kernels.
  [[nodiscard]] virtual std::vector<std::string> kernels() const = 0;
};

std::string vkfft_version();
std::unique_ptr<VkFft> plan_vkfft(const counts::Workload& workload);

/// Needs real hardware: cuFFT carries no PTX that the simulator could run.
std::unique_ptr<counts::Transformer> plan_cufft(const counts::Workload& workload);

/// Not a transform: one device-to-device copy of the data, which is the time of a perfect pass.
std::unique_ptr<counts::Transformer> plan_copy(const counts::Workload& workload);

}  // namespace qw::bench
