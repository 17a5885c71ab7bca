// Takes host data through GPUs in chunks, several at a time, so that copies and kernels overlap.
//
// A result reaches the caller's array only by a copy on the host, once its chunk is known to have succeeded,
// and in order. So after any fault a count says which chunks are done, and the rest are untouched.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include <quarterwave/service.hpp>

#include "host/dispatch/device.hpp"
#include "host/service/offload_plan.hpp"

namespace qw::detail {

/// For one thread at a time.
class Pipeline {
 public:
  Pipeline(JobPlans& job_plans, std::vector<int> devices, std::size_t memory_budget);

  /// After a failure the CPU does what is left, if `may_fall_back`.
  JobReport run(const Job& job, bool may_fall_back);

 private:
  /// The plans of a stage, one for each device that gets a chunk.
  using Plans = std::vector<std::shared_ptr<const TransformPlan>>;

  struct Prepared {
    OffloadPlan offload;
    std::vector<Plans> plans;
  };

  Prepared prepare(const Job& job);
  void reserve(const Prepared& prepared);
  void run_stage(const OffloadStage& stage, const Plans& plans, bool inverse, std::int64_t& done);
  void finish_on_cpu(const OffloadPlan& offload, bool inverse, std::int64_t done);

  JobPlans& job_plans_;
  std::vector<int> devices_;
  std::size_t memory_budget_;
  std::size_t channel_bytes_ = 0;  // a channel's share of the budget
  std::vector<std::unique_ptr<gpu::TransferChannel>>
      channels_;  // channel i is on devices_[i % devices_.size()]
};

JobReport run_on_cpu(JobPlans& job_plans, const Job& job, std::string reason);

}  // namespace qw::detail
