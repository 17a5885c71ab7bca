#include "host/operators/poisson.hpp"

#include <algorithm>

#include "host/api/text.hpp"
#include "host/operators/round_trip.hpp"
#include "host/plan/batch.hpp"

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

void divide_by_eigenvalues(Filter& filter, std::vector<std::vector<double>> eigenvalues, double norm) {
  filter.inverse.scale /= norm;
  filter.multiplier.rule = Multiplier::Rule::reciprocal_sum;
  set_tables(filter, std::move(eigenvalues));
}

Footprint wall_values(std::vector<std::int64_t> shape, const Wall& wall) {
  shape[wall.dimension] = 1;
  return {std::move(shape), {}, 1, "wall"};
}

void add_wall(Schedule& schedule, const Wall& wall, std::size_t number, const Footprint& output) {
  if (wall.weight == 0) return;
  const Pass pass{CopyPass{true}, all_elements(wall_values(output.shape, wall), output), wall.weight};
  schedule.sweeps.push_back({{{pass, real_place(extra_array(number)),
                               real_place(Array::output, wall.index * output.strides[wall.dimension])}},
                             {},
                             "the walls"});
}

PoissonEngine::PoissonEngine(Precision precision, const PoissonProblem& problem, const Options& options,
                             const LimitOverrides& overrides)
    : precision_(precision),
      model_(problem, precision),
      source_(problem.shape, problem.source_strides, 1, "source"),
      solution_(problem.shape, problem.solution_strides, 1, "solution"),
      executor_(variants(problem), bytes_of(solution_, precision), options, overrides) {
  for (const Wall& wall : model_.walls()) walls_.push_back(wall_values(problem.shape, wall));
}

std::vector<Variant> PoissonEngine::variants(const PoissonProblem& problem) const {
  if (solution_.elements == 0) return {};
  require_writable(solution_, "solution_strides");
  const auto filter_from = [&](const std::vector<std::int64_t>& strides) {
    Problem transform = model_.transform();
    transform.signal_strides = strides;
    Filter filter = round_trip({{precision_ == Precision::f64}, transform}, solution_);
    divide_by_eigenvalues(filter, model_.eigenvalues(), model_.norm());
    return filter;
  };
  const Filter from_source = filter_from(problem.source_strides);
  const bool same_layout = source_.strides == solution_.strides;
  std::vector<Variant> all = filter_variants(from_source, "solve", same_layout);
  if (problem.eigenvalues == Eigenvalues::spectral ||
      std::ranges::count(model_.walls(), 0.0, &Wall::weight) == std::ssize(model_.walls()))
    return all;

  // The values change the right side next to the walls, so it goes to the solution's array first.
  for (const bool in_place : {false, true}) {
    Variant& variant =
        all.emplace_back(Variant{join("solve with values", in_place ? ", in place" : ""), {}, true});
    if (in_place && !same_layout) continue;
    variant.schedule = [this, in_place,
                        filter = same_layout ? from_source : filter_from(problem.solution_strides)](
                           const Limits& limits, std::size_t workspace_limit) {
      Schedule schedule;
      if (!in_place) {
        const Pass copy{CopyPass{}, all_elements(source_, solution_)};
        schedule.sweeps.push_back(
            {{{copy, real_place(Array::input), real_place(Array::output)}}, {}, "the right side"});
      }
      for (std::size_t i = 0; i < model_.walls().size(); ++i)
        add_wall(schedule, model_.walls()[i], i, solution_);
      Schedule solve = make_schedule(filter, true, limits, workspace_limit);
      read_from_output(solve);
      append(schedule, std::move(solve));
      return schedule;
    };
  }
  return all;
}

void PoissonEngine::run(const Data& source, const Data& solution, const std::vector<Face>& faces,
                        Stream stream, const Workspace& workspace) const {
  const std::vector<std::size_t> walls = model_.walls_of(faces);
  if (solution_.elements == 0) return;
  const Operand input(source, source_, precision_, "source");
  const Operand output(solution, solution_, precision_, "solution");
  Call call{{input, {}, output}, stream, workspace};
  for (std::size_t i = 0; i < faces.size(); ++i) {
    Operand& values = call.operands.at(Call::first_extra + walls[i]);
    values = {faces[i].values, walls_[walls[i]], precision_, "array of boundary values"};
    require_apart(values, output);
  }
  executor_.run((faces.empty() ? 0 : with_values) + (is_same_array(input, output) ? 1 : 0), call);
}

PoissonBase::PoissonBase(bool is_double, const PoissonProblem& problem, const Options& options)
    : Planned(std::make_shared<const PoissonEngine>(precision_of(is_double), problem, options)) {}

void PoissonBase::run(const Data& source, const Data& solution, const std::vector<Face>& faces, Stream stream,
                      const Workspace& workspace) const {
  facade().as<PoissonEngine>().run(source, solution, faces, stream, workspace);
}

}  // namespace qw::detail
