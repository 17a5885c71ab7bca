// What stands behind an ExactConvolution. Its integers pass through the schedule as doubles, which are as
// large.
#pragma once

#include <quarterwave/convolution.hpp>

#include "host/api/plan_impl.hpp"

namespace qw::detail {

class ExactConvolutionPlan final : public PlanImpl {
 public:
  ExactConvolutionPlan(std::int64_t first_length, std::int64_t second_length, const Options& options);

  /// With no flag, it throws where the result might not fit.
  void run(const Data& first, const Data& second, const Data& result, const Data* refused, Stream stream,
           const Workspace& workspace) const;

  [[nodiscard]] const Footprint& result() const { return result_; }
  [[nodiscard]] const Executor& executor() const override { return executor_; }

 private:
  [[nodiscard]] std::string summary() const override;
  void run_on_host(Call call) const;

  ExactPass pass_;
  Footprint first_;
  Footprint second_;
  Footprint result_;
  Footprint flag_{{1}, {}, 1, "flag"};
  Executor executor_;
};

}  // namespace qw::detail
