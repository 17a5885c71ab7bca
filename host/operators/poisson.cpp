#include "host/operators/poisson.hpp"

#include <algorithm>
#include <cmath>

#include "host/operators/round_trip.hpp"
#include "host/plan/batch.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// After the two of filter_variants().
constexpr std::size_t with_values = 2;

std::vector<Dimension> all_elements(const Footprint& from, const Footprint& to) {
  std::vector<Dimension> batch;
  for (std::size_t i = 0; i < from.shape.size(); ++i)
    batch.push_back({from.shape[i], from.strides[i], to.strides[i]});
  return simplify(std::move(batch));
}

Place real_place(Array array, std::int64_t offset = 0) { return {{array, offset}, {array, offset}, {}}; }

}  // namespace

Footprint wall_values(std::vector<std::int64_t> shape, const Wall& wall) {
  shape[wall.dimension] = 1;
  return {std::move(shape), {}, 1, "wall"};
}

void add_wall(Schedule& schedule, const Wall& wall, std::size_t number, const Footprint& output) {
  if (wall.weight == 0) return;
  const Pass pass{CopyPass{true}, all_elements(wall_values(output.shape, wall), output), wall.weight};
  schedule.pass_loops.push_back({{{pass, real_place(extra_array(number)),
                                   real_place(Array::output, wall.index * output.strides[wall.dimension])}},
                                 {},
                                 "the walls"});
}

PoissonPlan::PoissonPlan(Precision precision, const PoissonProblem& problem, const Options& options,
                         const LimitOverrides& overrides)
    : precision_(precision),
      model_(problem, precision),
      source_(problem.shape, problem.source_strides, 1, "source"),
      solution_(problem.shape, problem.solution_strides, 1, "solution"),
      executor_(variants(problem), bytes_of(solution_, precision), options, overrides) {
  for (const Wall& wall : model_.walls()) walls_.push_back(wall_values(problem.shape, wall));
}

Filter PoissonPlan::filter_from(const std::vector<std::int64_t>& strides, double scale) const {
  Problem transform = model_.transform();
  transform.signal_strides = strides;
  const CheckedProblem checked(model_.types(), transform);
  Filter filter = round_trip(checked, solution_);
  model_.invert(filter, std::vector<std::int64_t>(strides.size()), checked.spectrum().shape, scale);
  return filter;
}

// In place, scaling the source takes a pass of its own. That is worth it only for extreme spacings.
double PoissonPlan::scale_with_values(bool in_place) const {
  const double scale = model_.wall_scale();
  return in_place && std::abs(std::ilogb(scale)) <= 40 ? 1 : scale;
}

std::vector<Variant> PoissonPlan::variants(const PoissonProblem& problem) const {
  if (solution_.elements == 0) return {};
  require_writable(solution_, "solution_strides");
  const bool same_layout = source_.strides == solution_.strides;
  std::vector<Variant> all = filter_variants(filter_from(source_.strides, 1), "solve", same_layout);
  if (problem.eigenvalues == Eigenvalues::spectral ||
      std::ranges::count(model_.walls(), 0.0, &Wall::weight) == std::ssize(model_.walls()))
    return all;

  // The values change the right side next to the walls, so it goes to the solution's array first.
  for (const bool in_place : {false, true}) {
    Variant& variant =
        all.emplace_back(Variant{join("solve with values", in_place ? ", in place" : ""), {}, true});
    if (in_place && !same_layout) continue;
    const double scale = scale_with_values(in_place);
    variant.schedule = [this, in_place, scale, filter = filter_from(solution_.strides, scale)](
                           const Limits& limits, std::size_t workspace_limit) {
      Schedule schedule;
      if (!in_place || scale != 1) {
        const Pass copy{CopyPass{}, all_elements(source_, solution_), scale};
        schedule.pass_loops.push_back(
            {{{copy, real_place(Array::input), real_place(Array::output)}}, {}, "the right side"});
      }
      for (std::size_t i = 0; i < model_.walls().size(); ++i) {
        Wall wall = model_.walls()[i];
        wall.weight *= scale;
        add_wall(schedule, wall, i, solution_);
      }
      Schedule solve = make_schedule(filter, true, limits, workspace_limit);
      read_from_output(solve);
      append(schedule, std::move(solve));
      return schedule;
    };
  }
  return all;
}

void PoissonPlan::run(const Data& source, const Data& solution, const std::vector<Face>& faces, Stream stream,
                      const Workspace& workspace, std::optional<double> shift) const {
  const std::vector<std::size_t> walls = model_.walls_of(faces);
  const double table_shift = model_.table_shift(shift);
  if (solution_.elements == 0) return;
  const Operand input(source, source_, precision_, "source");
  const Operand output(solution, solution_, precision_, "solution");
  Call call{{input, {}, output}, stream, workspace};
  for (std::size_t i = 0; i < faces.size(); ++i) {
    Operand& values = call.operands.at(Call::first_extra + walls[i]);
    values = {faces[i].values, walls_[walls[i]], precision_, "array of boundary values"};
    require_apart(values, output);
  }
  const bool in_place = is_same_array(input, output);
  call.shift = table_shift * (faces.empty() ? 1 : scale_with_values(in_place));
  executor_.run((faces.empty() ? 0 : with_values) + (in_place ? 1 : 0), call);
}

Fusable PoissonPlan::fusable(bool /*inverse*/) const {
  Fusable fusable{precision_, {}, source_, solution_};
  if (solution_.elements != 0) fusable.work = filter_from(source_.strides, 1);
  fusable.shift = model_.table_shift({});
  return fusable;
}

PoissonBase::PoissonBase(bool is_double, const PoissonProblem& problem, const Options& options)
    : Planned(std::make_shared<const PoissonPlan>(precision_of(is_double), problem, options)) {}

void PoissonBase::run(const Data& source, const Data& solution, const std::vector<Face>& faces, Stream stream,
                      const Workspace& workspace) const {
  run(source, solution, faces, stream, workspace, std::nullopt);
}

void PoissonBase::run(const Data& source, const Data& solution, const std::vector<Face>& faces, Stream stream,
                      const Workspace& workspace, std::optional<double> shift) const {
  impl<PoissonPlan>().run(source, solution, faces, stream, workspace, shift);
}

}  // namespace qw::detail
