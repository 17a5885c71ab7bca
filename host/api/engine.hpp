// What stands behind a qw::Plan.
#pragma once

#include <array>
#include <string>

#include <quarterwave/plan.hpp>

#include "host/api/checked_problem.hpp"
#include "host/api/executor.hpp"

namespace qw::detail {

class Engine {
 public:
  Engine(const PlanTypes& types, const Problem& problem, const Options& options,
         const LimitOverrides& overrides = {});

  void run(bool inverse, const Data& input, const Data& output, Stream stream,
           const Workspace& workspace) const;

  [[nodiscard]] const CheckedProblem& problem() const { return problem_; }
  [[nodiscard]] const Executor& executor() const { return executor_; }
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] const Footprint& output_of(bool inverse) const {
    return inverse ? problem_.signal() : problem_.spectrum();
  }
  [[nodiscard]] std::size_t data_bytes() const;
  [[nodiscard]] std::vector<Variant> variants() const;
  [[noreturn]] void refuse_output(bool inverse) const;

  CheckedProblem problem_;
  /// Whether the output of each direction overlaps itself. Such an array can still be read, as sliding
  /// windows are.
  std::array<bool, 2> unwritable_;
  std::string why_not_in_place_;
  bool overwrites_;  // the inverse has a variant that uses its input
  Executor executor_;
};

}  // namespace qw::detail
