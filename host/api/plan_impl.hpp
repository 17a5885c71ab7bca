// What every kind of plan has: an executor, a description, and the schedules of its fused calls.
#pragma once

#include <string>

#include <quarterwave/plan.hpp>

#include "host/api/fusable.hpp"
#include "host/dispatch/executor.hpp"
#include "host/support/text.hpp"

namespace qw::detail {

class PlanImpl {
 public:
  PlanImpl() = default;
  PlanImpl(const PlanImpl&) = delete;
  PlanImpl& operator=(const PlanImpl&) = delete;
  PlanImpl(PlanImpl&&) = delete;
  PlanImpl& operator=(PlanImpl&&) = delete;
  virtual ~PlanImpl() = default;

  [[nodiscard]] virtual const Executor& executor() const = 0;
  [[nodiscard]] std::size_t workspace_size() const { return executor().workspace_size(); }
  [[nodiscard]] std::string describe() const { return summary() + "\n" + executor().describe(); }

  // For <quarterwave/fused.cuh>, which takes only the kinds of plan that override these.
  [[nodiscard]] virtual Fusable fusable(bool inverse) const;
  virtual void run_plainly(bool inverse, const Data& input, const Data& multiplier, const Data& output,
                           Stream stream) const;
  [[nodiscard]] FusedPlans& fused_plans() const { return fused_plans_; }

 private:
  /// The problem, in one line.
  [[nodiscard]] virtual std::string summary() const = 0;

  mutable FusedPlans fused_plans_;
};

template <class Impl>
const Impl& Planned::impl() const {
  if (!impl_) [[unlikely]]
    refuse("this plan has been moved from");
  return static_cast<const Impl&>(*impl_);
}

inline Precision precision_of(bool is_double) { return is_double ? Precision::f64 : Precision::f32; }

inline std::size_t bytes_of(const Footprint& array, Precision precision) {
  return static_cast<std::size_t>(array.elements * array.width) * real_bytes(precision);
}

}  // namespace qw::detail
