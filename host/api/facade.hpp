// What stands behind any kind of plan.
#pragma once

#include <string>

#include <quarterwave/plan.hpp>

#include "host/api/fusable.hpp"
#include "host/dispatch/executor.hpp"

namespace qw::detail {

class Facade {
 public:
  Facade() = default;
  Facade(const Facade&) = delete;
  Facade& operator=(const Facade&) = delete;
  Facade(Facade&&) = delete;
  Facade& operator=(Facade&&) = delete;
  virtual ~Facade() = default;

  [[nodiscard]] virtual const Executor& executor() const = 0;
  [[nodiscard]] std::size_t workspace_size() const { return executor().workspace_size(); }
  [[nodiscard]] std::string describe() const { return summary() + "\n" + executor().describe(); }

  // For <quarterwave/fused.cuh>, which takes only the kinds of plan that override these.
  [[nodiscard]] virtual Fusable fusable(bool inverse) const;
  virtual void run_plainly(bool inverse, const Data& input, const Data& multiplier, const Data& output,
                           Stream stream) const;
  [[nodiscard]] FusedPlans& fused_plans() const { return fused_plans_; }

  /// Each public class knows which kind it made.
  template <class Kind>
  [[nodiscard]] const Kind& as() const {
    return static_cast<const Kind&>(*this);
  }

 private:
  /// The problem, in one line.
  [[nodiscard]] virtual std::string summary() const = 0;

  mutable FusedPlans fused_plans_;
};

inline Precision precision_of(bool is_double) { return is_double ? Precision::f64 : Precision::f32; }

inline std::size_t bytes_of(const Footprint& array, Precision precision) {
  return static_cast<std::size_t>(array.elements * array.width) * real_bytes(precision);
}

}  // namespace qw::detail
