// What stands behind a PoissonSolver.
#pragma once

#include "host/api/checked_problem.hpp"
#include "host/api/plan_impl.hpp"
#include "host/operators/poisson_model.hpp"
#include "host/plan/filter_planner.hpp"

namespace qw::detail {

/// The values of a wall: a row-major array of this shape, with a length of 1 across the wall.
Footprint wall_values(std::vector<std::int64_t> shape, const Wall& wall);

/// Appends the pass that adds the values of a wall, which are extra array `number`, to the output.
void add_wall(Schedule& schedule, const Wall& wall, std::size_t number, const Footprint& output);

class PoissonPlan final : public PlanImpl {
 public:
  PoissonPlan(Precision precision, const PoissonProblem& problem, const Options& options,
              const LimitOverrides& overrides = {});

  void run(const Data& source, const Data& solution, const std::vector<Face>& faces, Stream stream,
           const Workspace& workspace, std::optional<double> shift = {}) const;

  [[nodiscard]] const PoissonModel& model() const { return model_; }
  [[nodiscard]] const Executor& executor() const override { return executor_; }

  [[nodiscard]] Fusable fusable(bool inverse) const override;
  void run_plainly(bool /*inverse*/, const Data& input, const Data& /*multiplier*/, const Data& output,
                   Stream stream) const override {
    run(input, output, {}, stream, {});
  }

 private:
  [[nodiscard]] std::string summary() const override { return model_.describe(); }
  [[nodiscard]] std::vector<Variant> variants(const PoissonProblem& problem) const;
  [[nodiscard]] Filter filter_from(const std::vector<std::int64_t>& strides, double scale) const;
  /// What multiplies both sides of the equation where walls have values.
  [[nodiscard]] double scale_with_values(bool in_place) const;

  Precision precision_;
  PoissonModel model_;
  Footprint source_;
  Footprint solution_;
  std::vector<Footprint> walls_;
  Executor executor_;
};

}  // namespace qw::detail
