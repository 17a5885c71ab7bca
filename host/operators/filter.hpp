// What stands behind a SpectralFilter or a SeparableFilter.
#pragma once

#include <quarterwave/filter.hpp>

#include "host/api/checked_problem.hpp"
#include "host/api/facade.hpp"

namespace qw::detail {

class FilterEngine final : public Facade {
 public:
  FilterEngine(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
               const AxisFactors* factors, const Options& options, const LimitOverrides& overrides = {});

  void run(const Data& signal, const Data& multiplier, const Data& result, Stream stream,
           const Workspace& workspace) const;

  [[nodiscard]] const Footprint& multiplier() const { return multiplier_; }
  [[nodiscard]] const Executor& executor() const override { return executor_; }

 private:
  [[nodiscard]] std::string summary() const override { return "filter of " + problem_.describe(); }
  [[nodiscard]] std::vector<Variant> variants(const AxisFactors* factors) const;

  CheckedProblem problem_;
  Footprint multiplier_;
  bool separable_;
  Executor executor_;
};

}  // namespace qw::detail
