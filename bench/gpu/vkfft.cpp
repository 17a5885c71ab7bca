#include <vkFFT.h>

#include <stdexcept>
#include <string_view>

#include "bench/gpu/rivals.hpp"

namespace qw::bench {
namespace {

std::uint64_t cosine_type(Kind kind) {
  switch (kind) {
    case Kind::dct1: return 1;
    case Kind::dct2: return 2;
    case Kind::dct3: return 3;
    case Kind::dct4: return 4;
    default: return 0;
  }
}

class Application final : public VkFft {
 public:
  explicit Application(const counts::Workload& workload)
      : bytes_(workload.bytes()), inverse_(workload.inverse) {
    if (cuInit(0) != CUDA_SUCCESS || cuDeviceGet(&device_, 0) != CUDA_SUCCESS)
      throw std::runtime_error("no CUDA driver");
    VkFFTConfiguration configuration{};
    configuration.FFTdim = workload.lengths.size();
    for (std::size_t i = 0; i < workload.lengths.size(); ++i) {
      configuration.size[i] = static_cast<std::uint64_t>(workload.lengths[workload.lengths.size() - 1 - i]);
    }
    configuration.numberBatches = static_cast<std::uint64_t>(workload.batch());
    configuration.doublePrecision = workload.f64 ? 1 : 0;
    configuration.performR2C = workload.real ? 1 : 0;
    configuration.performDCT = cosine_type(workload.kind);
    configuration.device = &device_;
    configuration.bufferSize = &bytes_;
    configuration.makeForwardPlanOnly = inverse_ ? 0 : 1;
    configuration.makeInversePlanOnly = inverse_ ? 1 : 0;
    configuration.saveApplicationToString = 1;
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

  [[nodiscard]] std::vector<std::string> kernels() const override {
    const std::string_view saved(static_cast<const char*>(application_.saveApplicationString),
                                 application_.applicationStringSize);
    std::vector<std::string> modules;
    for (std::size_t start = saved.find("\n.version"); start != std::string_view::npos;) {
      const std::size_t next = saved.find("\n.version", start + 1);
      modules.emplace_back(saved.substr(start, saved.rfind("\n}", next) + 2 - start));
      start = next;
    }
    return modules;
  }

 private:
  CUdevice device_ = 0;
  std::uint64_t bytes_;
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

std::unique_ptr<VkFft> plan_vkfft(const counts::Workload& workload) {
  if (workload.kind != Kind::dft && cosine_type(workload.kind) == 0) return nullptr;
  auto application = std::make_unique<Application>(workload);
  return application->planned() ? std::move(application) : nullptr;
}

}  // namespace qw::bench
