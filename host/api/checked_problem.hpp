// From the caller's problem to the planner's.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/plan.hpp>

#include "host/api/checked_transform.hpp"
#include "host/arrays/footprint.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

const char* name_of(Kind kind);

/// The position of an axis in a shape. It refuses one that is out of range, or among `earlier` positions.
std::size_t checked_position(int index, const std::vector<std::int64_t>& shape,
                             const std::vector<std::size_t>& earlier);

/// Refuses a rank that is too high, and a negative length.
void check_shape(const std::vector<std::int64_t>& shape);

class CheckedProblem {
 public:
  /// Throws InvalidArgument if the problem is impossible for these types.
  CheckedProblem(const PlanTypes& types, const Problem& problem);

  [[nodiscard]] Precision precision() const { return types_.is_double ? Precision::f64 : Precision::f32; }
  [[nodiscard]] const Footprint& signal() const { return signal_; }
  [[nodiscard]] const Footprint& spectrum() const { return spectrum_; }
  [[nodiscard]] const Footprint& output_of(bool inverse) const { return inverse ? signal_ : spectrum_; }
  [[nodiscard]] const PlanTypes& types() const { return types_; }
  [[nodiscard]] Norm norm() const { return norm_; }
  /// Each has its `length` and its `modes` filled in.
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] std::optional<std::size_t> halved() const { return halved_; }
  [[nodiscard]] bool is_empty() const { return signal_.elements == 0; }

  /// Whether any axis is padded or truncated.
  [[nodiscard]] bool is_pruned() const;
  /// Refuses a problem that is, on behalf of `user`, which cannot take one.
  void require_unpruned(const char* user) const;

  /// Of a problem that is not empty.
  [[nodiscard]] Transform transform(bool inverse) const;

  /// Empty if signal and spectrum can be one array.
  [[nodiscard]] const std::string& why_not_in_place() const { return why_not_in_place_; }

  /// False if the output of that direction overlaps itself. It can still be read, as sliding windows are.
  [[nodiscard]] bool can_write(bool inverse) const { return inverse ? signal_writable_ : spectrum_writable_; }
  void require_writable(bool inverse) const;

  /// What the calls of one direction are checked against.
  [[nodiscard]] CheckedTransform direction(bool inverse, bool may_overwrite_input = false) const;

  /// "real to complex float, shape (8, 64), norm backward"
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] Window signal_window(const Axis& axis) const;
  [[nodiscard]] Window spectrum_window(const Axis& axis) const;
  [[nodiscard]] bool is_pruned(const Axis& axis) const;
  [[nodiscard]] std::string why_not_writable(bool inverse) const;
  [[nodiscard]] std::string compare_layouts(const Problem& problem) const;

  PlanTypes types_;
  Norm norm_;
  std::vector<Axis> axes_;  // none negative
  std::optional<std::size_t> halved_;
  Footprint signal_;
  Footprint spectrum_;
  bool signal_writable_ = true;
  bool spectrum_writable_ = true;
  std::string why_not_in_place_;
};

}  // namespace qw::detail
