// What stands behind a SpectralFilter or a SeparableFilter.
#pragma once

#include <quarterwave/filter.hpp>

#include "host/api/checked_problem.hpp"
#include "host/api/plan_impl.hpp"

namespace qw::detail {

/// The factors of a separable filter, for each dimension of its shape. It refuses the wrong number of them.
AxisFactors factors_by_dimension(const CheckedProblem& problem, const AxisFactors& factors, bool complex);

class FilterPlan final : public PlanImpl {
 public:
  FilterPlan(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
             const AxisFactors* factors, const Options& options, const LimitOverrides& overrides = {});

  void run(const Data& signal, const Data& multiplier, const Data& result, Stream stream,
           const Workspace& workspace) const;

  [[nodiscard]] const Footprint& multiplier() const { return multiplier_; }
  [[nodiscard]] bool is_separable() const { return separable_; }
  [[nodiscard]] const Executor& executor() const override { return executor_; }

  [[nodiscard]] Fusable fusable(bool inverse) const override;
  void run_plainly(bool /*inverse*/, const Data& input, const Data& multiplier, const Data& output,
                   Stream stream) const override {
    run(input, multiplier, output, stream, {});
  }

 private:
  [[nodiscard]] std::string summary() const override { return "filter of " + problem_.describe(); }
  [[nodiscard]] std::vector<Variant> variants() const;
  [[nodiscard]] std::optional<Filter> filter_for(const AxisFactors* factors) const;

  CheckedProblem problem_;
  Footprint multiplier_;
  bool separable_;
  std::optional<Filter> filter_;  // unless there are no elements
  Executor executor_;
};

}  // namespace qw::detail
