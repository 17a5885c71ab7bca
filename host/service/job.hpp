// A checked job, and the plans that jobs share.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "host/api/checked_problem.hpp"
#include "host/api/transform_plan.hpp"
#include "host/dispatch/plan_cache.hpp"

namespace qw::detail {

struct Job {
  Problem given;
  CheckedProblem problem;
  bool inverse;
  Data input;  // bare pointers to element zero
  Data output;
};

class JobPlans {
 public:
  JobPlans(std::size_t limit, int threads) : cache_(limit), threads_(threads) {}
  JobPlans(const JobPlans&) = delete;
  JobPlans& operator=(const JobPlans&) = delete;
  JobPlans(JobPlans&&) = delete;
  JobPlans& operator=(JobPlans&&) = delete;
  ~JobPlans() { clear(); }

  std::shared_ptr<const TransformPlan> on_cpu(const PlanTypes& types, const Problem& problem) {
    return get(types, problem, {.backend = Backend::cpu, .threads = threads_});
  }

  std::shared_ptr<const TransformPlan> on_device(const PlanTypes& types, const Problem& problem, int device) {
    return get(types, problem, {.backend = Backend::cuda, .device = device});
  }

  [[nodiscard]] std::vector<std::shared_ptr<const TransformPlan>> all() const { return cache_.plans(); }
  void clear() { cache_.clear(); }

 private:
  std::shared_ptr<const TransformPlan> get(const PlanTypes& types, const Problem& problem,
                                           const Options& options);

  PlanCache<TransformPlan> cache_;
  int threads_;
};

}  // namespace qw::detail
