#include "host/operators/filter.hpp"

#include <algorithm>

#include "host/operators/round_trip.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

Footprint multiplier_of(const CheckedProblem& checked, const Problem& problem, bool complex) {
  checked.require_unpruned("a filter");
  std::vector<std::int64_t> shape = checked.spectrum().shape;
  for (std::size_t i = 0; problem.spectrum_strides.empty() && i < shape.size(); ++i) {
    if (std::ranges::count(checked.axes(), static_cast<int>(i), &Axis::index) == 0) shape[i] = 1;
  }
  return {shape, problem.spectrum_strides, complex ? 2 : 1, "spectrum"};
}

}  // namespace

AxisFactors factors_by_dimension(const CheckedProblem& problem, const AxisFactors& factors, bool complex) {
  const std::vector<Axis>& axes = problem.axes();
  const std::vector<std::int64_t>& bins = problem.spectrum().shape;
  if (factors.size() != axes.size())
    refuse("the problem has ", axes.size(), " axes, but there are factors for ", factors.size());
  AxisFactors by_dimension(bins.size());
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const auto index = static_cast<std::size_t>(axes[i].index);
    const std::int64_t count = std::ssize(factors[i]) / (complex ? 2 : 1);
    if (count != bins[index]) refuse("axis ", index, " has ", bins[index], " bins, but ", count, " factors");
    by_dimension[index] = factors[i];
  }
  return by_dimension;
}

FilterPlan::FilterPlan(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
                       const AxisFactors* factors, const Options& options, const LimitOverrides& overrides)
    : problem_(types, problem),
      multiplier_(multiplier_of(problem_, problem, complex_multiplier)),
      separable_(factors != nullptr),
      filter_(filter_for(factors)),
      executor_(variants(), bytes_of(problem_.signal(), problem_.precision()), options, overrides) {}

std::optional<Filter> FilterPlan::filter_for(const AxisFactors* factors) const {
  AxisFactors by_dimension =
      separable_ ? factors_by_dimension(problem_, *factors, multiplier_.width == 2) : AxisFactors();
  if (problem_.is_empty()) return std::nullopt;
  problem_.require_writable(true);

  Filter filter = round_trip(problem_, problem_.signal());
  filter.multiplier.complex = multiplier_.width == 2;
  separable_ ? set_tables(filter, std::move(by_dimension))
             : set_factor_strides(filter, 0, multiplier_.strides);
  return filter;
}

std::vector<Variant> FilterPlan::variants() const {
  return filter_ ? filter_variants(*filter_, "filter", true) : std::vector<Variant>();
}

Fusable FilterPlan::fusable(bool /*inverse*/) const {
  // The problem's strides for the spectrum are the multiplier's, so it nests as the signal does.
  Footprint spectrum = problem_.spectrum();
  spectrum.strides = problem_.signal().strides;
  return {problem_.precision(),
          filter_,
          problem_.signal(),
          problem_.signal(),
          separable_ ? std::nullopt : std::optional(multiplier_),
          spectrum};
}

void FilterPlan::run(const Data& signal, const Data& multiplier, const Data& result, Stream stream,
                     const Workspace& workspace) const {
  if (problem_.is_empty()) return;
  const Precision precision = problem_.precision();
  const Operand input(signal, problem_.signal(), precision, "signal");
  const Operand output(result, problem_.signal(), precision, "result");
  Call call{{input, {}, output}, stream, workspace};
  if (!separable_) {
    call.operands[Call::first_extra] = {multiplier, multiplier_, precision, "multiplier"};
    require_apart(call.operands[Call::first_extra], output);
  }
  executor_.run(is_same_array(input, output) ? 1 : 0, call);
}

FilterBase::FilterBase(const PlanTypes& types, bool complex_multiplier, const Problem& problem,
                       const AxisFactors* factors, const Options& options)
    : Planned(std::make_shared<const FilterPlan>(types, complex_multiplier, problem, factors, options)) {}

const std::vector<std::int64_t>& FilterBase::multiplier_shape() const {
  return impl<FilterPlan>().multiplier().shape;
}

void FilterBase::run(const Data& signal, const Data& multiplier, const Data& result, Stream stream,
                     const Workspace& workspace) const {
  impl<FilterPlan>().run(signal, multiplier, result, stream, workspace);
}

}  // namespace qw::detail
