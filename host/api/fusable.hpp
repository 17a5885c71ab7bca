// What a plan tells a call that has functions of the caller's in place of arrays.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "host/arrays/footprint.hpp"
#include "host/plan/function_planner.hpp"

namespace qw::detail {

struct Fusable {
  Precision precision = Precision::f32;
  /// None if there are no elements.
  std::optional<TransformOrFilter> work;
  Footprint input;
  Footprint output;
  /// Of a filter whose multiplier comes with each call: that array, and the spectrum.
  std::optional<Footprint> multiplier{};
  Footprint spectrum{};
  double shift = 0;  // Arrays::shift
};

class FusedPlan;

/// A plan's schedules for such calls, made at the first of each sort.
struct FusedPlans {
  std::mutex mutex;
  std::map<int, std::shared_ptr<const FusedPlan>> made;
};

}  // namespace qw::detail
