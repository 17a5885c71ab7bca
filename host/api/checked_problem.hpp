// From the caller's problem to the planner's.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/plan.hpp>

#include "host/api/footprint.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

class CheckedProblem {
 public:
  /// Throws InvalidArgument if the problem is impossible for these types.
  CheckedProblem(const PlanTypes& types, const Problem& problem);

  [[nodiscard]] Precision precision() const { return types_.is_double ? Precision::f64 : Precision::f32; }
  [[nodiscard]] const Footprint& signal() const { return signal_; }
  [[nodiscard]] const Footprint& spectrum() const { return spectrum_; }
  [[nodiscard]] bool is_empty() const { return signal_.elements == 0; }

  /// Of a problem that is not empty.
  [[nodiscard]] Transform transform(bool inverse) const;

  /// Empty if signal and spectrum can be one array.
  [[nodiscard]] std::string why_not_in_place() const;

  /// "real to complex float, shape (8, 64), norm backward"
  [[nodiscard]] std::string describe() const;

 private:
  PlanTypes types_;
  Norm norm_;
  std::vector<Axis> axes_;  // none negative
  std::optional<std::size_t> halved_;
  Footprint signal_;
  Footprint spectrum_;
};

}  // namespace qw::detail
