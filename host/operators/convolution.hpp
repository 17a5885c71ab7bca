// What stands behind a Convolution.
#pragma once

#include "host/api/plan_impl.hpp"
#include "host/operators/convolution_layout.hpp"
#include "host/plan/filter_planner.hpp"

namespace qw::detail {

class ConvolutionPlan final : public PlanImpl {
 public:
  ConvolutionPlan(const PlanTypes& types, const ConvolutionProblem& problem, const Options& options,
                  const LimitOverrides& overrides = {});

  void transform(const Data& kernel, const Data& spectrum, Stream stream, const Workspace& workspace) const;
  void run(const Data& signal, const Data& spectrum, const Data& result, Stream stream,
           const Workspace& workspace) const;

  [[nodiscard]] std::pair<Memory, int> home_of(const Data& kernel) const;
  [[nodiscard]] const Footprint& result() const { return result_; }
  [[nodiscard]] const Footprint& spectrum() const { return spectrum_; }
  [[nodiscard]] const Executor& executor() const override { return executor_; }

 private:
  [[nodiscard]] std::string summary() const override;
  [[nodiscard]] Footprint spectrum_layout() const;
  [[nodiscard]] std::vector<Variant> variants() const;

  /// Along every convolved axis, with no windows.
  [[nodiscard]] Transform transform_between(const Footprint& input, const Footprint& output,
                                            const std::vector<std::int64_t>& batch_shape, bool inverse) const;
  /// A power of two that keeps the kernel's spectrum about as large as the kernel.
  [[nodiscard]] double kernel_scale() const;
  [[nodiscard]] Schedule kernel_schedule(const Limits& limits, std::size_t workspace_limit) const;
  [[nodiscard]] Filter filter_of(std::size_t part) const;
  [[nodiscard]] Schedule signal_schedule(bool in_place, const Limits& limits,
                                         std::size_t workspace_limit) const;

  Precision precision_;
  Mode mode_;
  bool correlates_;
  bool on_cpu_;
  Footprint signal_;
  Footprint kernel_;
  ConvolutionLayout layout_;
  Footprint result_;
  Footprint spectrum_;
  Executor executor_;
};

}  // namespace qw::detail
