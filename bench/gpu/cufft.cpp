#include <cufft.h>

#include <stdexcept>

#include "bench/gpu/rivals.hpp"

namespace qw::bench {
namespace {

void check(cufftResult status) {
  if (status != CUFFT_SUCCESS) throw std::runtime_error("cuFFT failed with code " + std::to_string(status));
}

cufftType type_of(const counts::Workload& workload) {
  if (!workload.real) return workload.f64 ? CUFFT_Z2Z : CUFFT_C2C;
  if (workload.inverse) return workload.f64 ? CUFFT_Z2D : CUFFT_C2R;
  return workload.f64 ? CUFFT_D2Z : CUFFT_R2C;
}

class CuFft final : public counts::Transformer {
 public:
  explicit CuFft(const counts::Workload& workload)
      : type_(type_of(workload)), direction_(workload.inverse ? CUFFT_INVERSE : CUFFT_FORWARD) {
    std::vector<int> lengths(workload.lengths.begin(), workload.lengths.end());
    // With no layout given, an in-place real transform has padded rows, as the workload does.
    check(cufftPlanMany(&plan_, static_cast<int>(lengths.size()), lengths.data(), nullptr, 1, 0, nullptr, 1,
                        0, type_, static_cast<int>(workload.batch())));
  }

  CuFft(const CuFft&) = delete;
  CuFft& operator=(const CuFft&) = delete;
  CuFft(CuFft&&) = delete;
  CuFft& operator=(CuFft&&) = delete;
  ~CuFft() override { cufftDestroy(plan_); }

  void run(void* data) override {
    auto* singles = static_cast<cufftComplex*>(data);
    auto* doubles = static_cast<cufftDoubleComplex*>(data);
    switch (type_) {
      case CUFFT_C2C: return check(cufftExecC2C(plan_, singles, singles, direction_));
      case CUFFT_Z2Z: return check(cufftExecZ2Z(plan_, doubles, doubles, direction_));
      case CUFFT_R2C: return check(cufftExecR2C(plan_, static_cast<float*>(data), singles));
      case CUFFT_D2Z: return check(cufftExecD2Z(plan_, static_cast<double*>(data), doubles));
      case CUFFT_C2R: return check(cufftExecC2R(plan_, singles, static_cast<float*>(data)));
      case CUFFT_Z2D: return check(cufftExecZ2D(plan_, doubles, static_cast<double*>(data)));
    }
  }

  [[nodiscard]] std::size_t workspace_bytes() const override {
    std::size_t bytes = 0;
    check(cufftGetSize(plan_, &bytes));
    return bytes;
  }

 private:
  cufftType type_;
  int direction_;
  cufftHandle plan_ = 0;
};

}  // namespace

std::unique_ptr<counts::Transformer> plan_cufft(const counts::Workload& workload) {
  const bool has_it = workload.kind == Kind::dft && workload.columns == 1 &&
                      workload.operation == counts::WorkloadKind::transform;
  return has_it ? std::make_unique<CuFft>(workload) : nullptr;
}

}  // namespace qw::bench
