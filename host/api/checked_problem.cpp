#include "host/api/checked_problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "host/math/kinds.hpp"
#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

constexpr std::array norm_names{"backward", "ortho", "forward", "none"};

void check_kind(const PlanTypes& types, const Axis& axis, std::int64_t length) {
  if (static_cast<std::size_t>(axis.kind) >= kinds.size()) {
    refuse("axis ", axis.index, ": ", static_cast<int>(axis.kind), " is not a kind");
  }
  const std::int64_t least = axis.kind == Kind::dct1 || axis.kind == Kind::packed ? 2 : 1;
  if (length < least) {
    refuse("axis ", axis.index, ": ", facts(axis.kind).name, " needs at least ", least,
           least == 1 ? " point" : " points", ", got ", length);
  }
  if (axis.kind == Kind::dft && !types.complex_spectrum) {
    refuse("axis ", axis.index,
           ": dft needs a complex spectrum, but this plan is real to real; packed keeps a DFT in reals");
  }
  if ((axis.kind == Kind::packed || axis.kind == Kind::halfcomplex) && types.complex_spectrum) {
    refuse("axis ", axis.index, ": ", facts(axis.kind).name,
           " needs a real signal and a real spectrum, but this plan has complex data");
  }
  if (axis.kind == Kind::packed && length % 2 != 0)
    refuse("axis ", axis.index, ": packed needs an even length, got ", length);
}

std::size_t position_of(const Axis& axis) { return static_cast<std::size_t>(axis.index); }

std::size_t halved_axis(const std::vector<Axis>& axes) {
  const auto last =
      std::find_if(axes.rbegin(), axes.rend(), [](const Axis& axis) { return axis.kind == Kind::dft; });
  if (last == axes.rend()) refuse("a real to complex plan needs a dft axis, and this problem has none");
  return position_of(*last);
}

std::int64_t all_bins(const Axis& axis, bool halved) { return halved ? axis.length / 2 + 1 : axis.length; }

/// Checks the length and the modes of an axis whose signal has `stored` points, and fills in the modes.
void check_pruning(Axis& axis, std::int64_t stored, bool halved) {
  const std::int64_t bins = all_bins(axis, halved);
  if (axis.modes < 0 || axis.modes > bins) {
    refuse("axis ", axis.index, ": modes must be from 1 to the ", bins, " bins that ", axis.length,
           halved ? " real" : "", " points have, got ", axis.modes);
  }
  if (axis.modes == 0) axis.modes = bins;
  if (axis.kind != Kind::packed && axis.kind != Kind::halfcomplex) return;
  if (axis.length != stored) {
    refuse("axis ", axis.index, ": ", facts(axis.kind).name, " cannot be padded, but the length is ",
           axis.length, " and the signal has ", stored, " points");
  }
  if (axis.modes != bins) {
    refuse("axis ", axis.index, ": ", facts(axis.kind).name, " cannot be truncated, but modes is ",
           axis.modes, " of ", bins);
  }
}

std::vector<Axis> checked_axes(const PlanTypes& types, const Problem& problem) {
  check_shape(problem.shape);
  if (problem.axes.empty()) refuse("no axes: a problem needs at least one axis to transform");
  std::vector<std::size_t> positions;
  std::vector<Axis> axes;
  for (const Axis& given : problem.axes) {
    positions.push_back(checked_position(given.index, problem.shape, positions));
    const std::int64_t stored = problem.shape[positions.back()];
    const Axis axis{static_cast<int>(positions.back()), given.kind, given.length == 0 ? stored : given.length,
                    given.modes};
    if (axis.length < stored)
      refuse("axis ", axis.index, ": the length must be at least the signal's ", stored, " points, got ",
             axis.length);
    check_kind(types, axis, axis.length);
    if (stored == 0)
      refuse("axis ", axis.index, ": a length of ", axis.length, " needs at least 1 point of signal, got 0");
    axes.push_back(axis);
  }
  const bool halves = types.complex_spectrum && !types.complex_signal;
  for (Axis& axis : axes)
    check_pruning(axis, problem.shape[position_of(axis)], halves && position_of(axis) == halved_axis(axes));
  return axes;
}

/// `shape` with each axis's length or modes in place of its own.
std::vector<std::int64_t> with_each(std::vector<std::int64_t> shape, const std::vector<Axis>& axes,
                                    std::int64_t Axis::* count) {
  for (const Axis& axis : axes) shape[position_of(axis)] = axis.*count;
  return shape;
}

/// One side of a plan, continued along each axis but a halved one to be as long as the other side.
Footprint continued(const Footprint& array, std::vector<std::int64_t> strides, const Footprint& other,
                    std::optional<std::size_t> halved) {
  std::vector<std::int64_t> shape = array.shape;
  const bool row_major = strides.empty();
  strides.resize(shape.size());
  std::int64_t inner = 1;
  for (std::size_t d = shape.size(); d-- > 0;) {
    if (row_major) strides[d] = std::exchange(inner, inner * shape[d]);
    if (d != halved) shape[d] = std::max(shape[d], other.shape[d]);
  }
  return {shape, strides, array.width, "padded array"};
}

}  // namespace

const char* name_of(Kind kind) { return facts(kind).name; }

std::size_t checked_position(int index, const std::vector<std::int64_t>& shape,
                             const std::vector<std::size_t>& earlier) {
  const auto rank = static_cast<int>(shape.size());
  if (index < -rank || index >= rank) refuse("axis ", index, " is out of range for shape ", shape);
  const auto position = static_cast<std::size_t>(index < 0 ? index + rank : index);
  if (std::ranges::count(earlier, position) != 0)
    refuse("axis ", position, " is repeated", index < 0 ? join(", as ", index) : "");
  return position;
}

void check_shape(const std::vector<std::int64_t>& shape) {
  if (shape.size() > max_rank) refuse("the rank can be at most ", max_rank, ", got ", shape.size());
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (shape[axis] < 0) refuse("axis ", axis, ": a length cannot be negative, got ", shape[axis]);
  }
}

CheckedProblem::CheckedProblem(const PlanTypes& types, const Problem& problem)
    : types_(types), norm_(problem.norm), axes_(checked_axes(types, problem)) {
  if (static_cast<std::size_t>(norm_) >= norm_names.size()) refuse(static_cast<int>(norm_), " is not a norm");
  if (types.complex_spectrum && !types.complex_signal) halved_ = halved_axis(axes_);
  signal_ = Footprint(problem.shape, problem.signal_strides, types.complex_signal ? 2 : 1, "signal");
  spectrum_ = Footprint(with_each(problem.shape, axes_, &Axis::modes), problem.spectrum_strides,
                        types.complex_spectrum ? 2 : 1, "spectrum");
  // No array has this shape, but the planner's sizes must not overflow either.
  if (is_pruned())
    std::ignore = Footprint(with_each(problem.shape, axes_, &Axis::length), {}, 2, "padded signal");
  if (is_empty()) return;
  signal_writable_ = !overlaps_itself(signal_);
  spectrum_writable_ = !overlaps_itself(spectrum_);
  why_not_in_place_ = compare_layouts(problem);
}

Window CheckedProblem::signal_window(const Axis& axis) const {
  const std::int64_t stored = signal_.shape[position_of(axis)];
  return stored == axis.length ? Window{} : Window{0, stored};
}

Window CheckedProblem::spectrum_window(const Axis& axis) const {
  const bool halved = position_of(axis) == halved_;
  if (axis.modes == all_bins(axis, halved)) return {};
  return {axis.kind == Kind::dft && !halved ? -(axis.modes / 2) : 0, axis.modes};
}

bool CheckedProblem::is_pruned(const Axis& axis) const {
  return !signal_window(axis).is_whole() || !spectrum_window(axis).is_whole();
}

bool CheckedProblem::is_pruned() const {
  return std::ranges::any_of(axes_, [&](const Axis& axis) { return is_pruned(axis); });
}

void CheckedProblem::require_unpruned(const char* user) const {
  for (const Axis& axis : axes_) {
    if (!is_pruned(axis)) continue;
    refuse("axis ", axis.index, ": ", user, " takes no padded or truncated axis, but this one has ",
           signal_.shape[position_of(axis)], " points, a length of ", axis.length, " and ", axis.modes,
           " modes");
  }
}

std::string CheckedProblem::why_not_writable(bool inverse) const {
  if (can_write(inverse)) return {};
  return why_unwritable(output_of(inverse), inverse ? "signal_strides" : "spectrum_strides");
}

void CheckedProblem::require_writable(bool inverse) const {
  if (!can_write(inverse)) refuse(why_not_writable(inverse));
}

CheckedTransform CheckedProblem::direction(bool inverse, bool may_overwrite_input) const {
  CheckedTransform checked;
  checked.transform.precision = precision();
  checked.input = output_of(!inverse);
  checked.output = output_of(inverse);
  checked.name = inverse ? "inverse" : "forward";
  checked.input_name = inverse ? "spectrum" : "signal";
  checked.output_name = inverse ? "signal" : "spectrum";
  if (is_empty()) return checked;
  checked.transform = transform(inverse);
  checked.why_not_writable = why_not_writable(inverse);
  checked.why_not_in_place = why_not_in_place_.empty() ? why_not_writable(!inverse) : why_not_in_place_;
  checked.can_be_in_place = checked.why_not_in_place.empty();
  checked.can_overwrite_input =
      may_overwrite_input && can_write(!inverse) && can_use_input(checked.transform);
  return checked;
}

Transform CheckedProblem::transform(bool inverse) const {
  const Footprint& input = inverse ? spectrum_ : signal_;
  const Footprint& output = inverse ? signal_ : spectrum_;
  Transform result;
  result.precision = precision();
  result.input = input.width == 2 ? Storage::interleaved : Storage::real;
  result.output = output.width == 2 ? Storage::interleaved : Storage::real;
  result.sign = inverse ? 1 : -1;
  result.orthogonalize = norm_ == Norm::ortho;

  long double round_trip = 1;
  for (std::size_t i = 0; i < signal_.shape.size(); ++i) {
    const auto axis = std::ranges::find(axes_, static_cast<int>(i), &Axis::index);
    if (axis == axes_.end()) {
      result.batch.push_back({signal_.shape[i], input.strides[i], output.strides[i]});
      continue;
    }
    const Operation operation = operation_of(axis->kind, inverse, i == halved_);
    result.axes.push_back({axis->index, operation, axis->length, input.strides[i], output.strides[i],
                           signal_window(*axis), spectrum_window(*axis)});
    if (inverse) std::swap(result.axes.back().input, result.axes.back().output);
    round_trip *= static_cast<long double>(facts(axis->kind).period(axis->length));
  }
  if (norm_ == Norm::ortho) result.scale = 1 / std::sqrt(round_trip);
  if (norm_ == (inverse ? Norm::backward : Norm::forward)) result.scale = 1 / round_trip;
  return result;
}

std::string CheckedProblem::compare_layouts(const Problem& problem) const {
  const char* advice = halved_ ? "; in_place_strides() gives padded rows that work" : "";
  const Footprint signal = continued(signal_, problem.signal_strides, spectrum_, halved_);
  const Footprint spectrum = continued(spectrum_, problem.spectrum_strides, signal_, halved_);
  for (std::size_t axis = 0; axis < signal.shape.size(); ++axis) {
    if (axis == halved_ || signal.strides[axis] == spectrum.strides[axis]) continue;
    return join("in place, the layouts must match, but axis ", axis, " steps by ", signal.strides[axis],
                " reals in the signal and by ", spectrum.strides[axis], " in the spectrum", advice);
  }
  if (halved_ && lines_cross(signal, spectrum, *halved_)) {
    return join("in place, the spectrum of one line along axis ", *halved_,
                " would overwrite the signal of another", advice);
  }
  if (is_pruned() && (overlaps_itself(signal) || overlaps_itself(spectrum))) {
    return join("in place, the strides must leave room for the longer of the signal ", signal_.shape,
                " and the spectrum ", spectrum_.shape, " along every axis", advice);
  }
  return {};
}

std::string CheckedProblem::describe() const {
  const std::string pruning = is_pruned() ? join(", lengths ", with_each(signal_.shape, axes_, &Axis::length),
                                                 ", spectrum ", spectrum_.shape)
                                          : "";
  const char* domain = types_.complex_signal ? "complex" : "real";
  return join(halved_ ? "real to complex" : domain, types_.is_double ? " double" : " float", ", shape ",
              signal_.shape, pruning, ", norm ", norm_names.at(static_cast<std::size_t>(norm_)));
}

}  // namespace qw::detail

qw::Strides qw::in_place_strides(const Problem& problem) {
  const detail::PlanTypes types{false, false, true};
  const std::vector<Axis> axes = detail::checked_axes(types, problem);
  const std::size_t halved = detail::halved_axis(axes);
  const auto move_last = [&](std::vector<std::int64_t>& values, bool back) {
    const auto from = values.begin() + static_cast<std::ptrdiff_t>(halved);
    std::rotate(from, back ? values.end() - 1 : from + 1, values.end());
  };
  // Lengths of at least 1 give every axis a stride; the footprint refuses a size that overflows.
  std::vector<std::int64_t> shape = detail::with_each(problem.shape, axes, &Axis::modes);
  for (std::size_t d = 0; d < shape.size(); ++d) {
    const std::int64_t stored = problem.shape[d];
    shape[d] = std::max({shape[d], d == halved ? stored - stored / 2 : stored, std::int64_t{1}});
  }
  move_last(shape, false);
  std::int64_t stride = detail::Footprint(shape, {}, 2, "spectrum").elements;

  Strides strides;
  for (const std::int64_t length : shape) strides.spectrum.push_back(stride /= length);
  move_last(strides.spectrum, true);
  for (const std::int64_t each : strides.spectrum) strides.signal.push_back(2 * each);
  strides.signal[halved] = 1;
  return strides;
}
