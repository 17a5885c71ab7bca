#include <algorithm>
#include <array>
#include <stdexcept>

#include "bench/gpu/rivals.hpp"
#include "tests/simulator/vkfft.hpp"

namespace qw::bench {
namespace {

/// 1 to 4 if the kind is among these, and otherwise 0.
std::uint64_t type_among(Kind kind, const std::array<Kind, 4>& kinds) {
  const auto* found = std::ranges::find(kinds, kind);
  return found == kinds.end() ? 0 : found - kinds.begin() + 1;
}

class Application final : public counts::Transformer {
 public:
  explicit Application(const counts::Workload& workload)
      : bytes_(workload.bytes()), inverse_(workload.inverse) {
    if (cuInit(0) != CUDA_SUCCESS || cuDeviceGet(&device_, 0) != CUDA_SUCCESS)
      throw std::runtime_error("no CUDA driver");
    VkFFTConfiguration configuration{};
    // Its first axis is the contiguous one.
    if (workload.columns > 1) {
      configuration.omitDimension[0] = 1;
      configuration.size[configuration.FFTdim++] = static_cast<std::uint64_t>(workload.columns);
    }
    for (auto length = workload.lengths.rbegin(); length != workload.lengths.rend(); ++length)
      configuration.size[configuration.FFTdim++] = static_cast<std::uint64_t>(*length);
    configuration.numberBatches = static_cast<std::uint64_t>(workload.batch());
    configuration.doublePrecision = workload.f64 ? 1 : 0;
    configuration.performR2C = workload.real ? 1 : 0;
    configuration.performDCT = type_among(workload.kind, {Kind::dct1, Kind::dct2, Kind::dct3, Kind::dct4});
    configuration.performDST = type_among(workload.kind, {Kind::dst1, Kind::dst2, Kind::dst3, Kind::dst4});
    configuration.device = &device_;
    configuration.bufferSize = &bytes_;
    configuration.makeForwardPlanOnly = inverse_ ? 0 : 1;
    configuration.makeInversePlanOnly = inverse_ ? 1 : 0;
    planned_ = initializeVkFFT(&application_, configuration) == VKFFT_SUCCESS;
  }

  Application(const Application&) = delete;
  Application& operator=(const Application&) = delete;
  Application(Application&&) = delete;
  Application& operator=(Application&&) = delete;

  ~Application() override {
    if (planned_) deleteVkFFT(&application_);
  }

  [[nodiscard]] bool planned() const { return planned_; }

  void run(void* data) override {
    data_ = data;
    VkFFTLaunchParams parameters{};
    parameters.buffer = &data_;
    const VkFFTResult status = VkFFTAppend(&application_, inverse_ ? 1 : -1, &parameters);
    if (status != VKFFT_SUCCESS) throw std::runtime_error("VkFFT failed with code " + std::to_string(status));
  }

  [[nodiscard]] std::size_t workspace_bytes() const override {
    const VkFFTConfiguration& used = application_.configuration;
    return used.allocateTempBuffer != 0 ? used.tempBufferSize[0] : 0;
  }

 private:
  CUdevice device_ = 0;
  pfUINT bytes_;
  void* data_ = nullptr;
  bool inverse_;
  bool planned_ = false;
  VkFFTApplication application_{};
};

}  // namespace

std::string vkfft_version() {
  const int version = VkFFTGetVersion();
  return std::to_string(version / 10000) + "." + std::to_string(version / 100 % 100) + "." +
         std::to_string(version % 100);
}

std::unique_ptr<counts::Transformer> plan_vkfft(const counts::Workload& workload) {
  if (workload.operation != counts::WorkloadKind::transform ||
      workload.lengths.size() + (workload.columns > 1 ? 1 : 0) > VKFFT_MAX_FFT_DIMENSIONS)
    return nullptr;
  auto application = std::make_unique<Application>(workload);
  return application->planned() ? std::move(application) : nullptr;
}

}  // namespace qw::bench
