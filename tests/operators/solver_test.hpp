// The discrete operator of a Poisson problem, written out point by point, and a fixture that holds solutions
// to it.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <list>
#include <map>

#include "host/operators/poisson.hpp"
#include "tests/operators/stored.hpp"
#include "tests/support/case_source.hpp"

namespace qw::test {

/// A periodic axis, and every pair of walls on both grids.
inline std::vector<PoissonAxis> every_axis(int index, double spacing) {
  std::vector<PoissonAxis> axes{{index, spacing}};
  for (const Grid grid : {Grid::cell, Grid::vertex}) {
    for (const Boundary low : {Boundary::dirichlet, Boundary::neumann}) {
      for (const Boundary high : {Boundary::dirichlet, Boundary::neumann})
        axes.push_back({index, spacing, low, high, grid});
    }
  }
  return axes;
}

/// By axis and side.
using Walls = std::map<std::pair<int, Side>, Values>;

inline Shape wall_shape(Shape shape, int axis) {
  shape[axis] = 1;
  return shape;
}

/// Beyond a wall is the mirror image of the last cell.
inline long double width_of(const PoissonAxis& axis, std::int64_t cell) {
  const auto n = std::ssize(axis.widths);
  if (n == 0) return axis.spacing;
  return axis
      .widths[axis.low == Boundary::periodic ? (cell + n) % n : std::clamp<std::int64_t>(cell, 0, n - 1)];
}

/// What multiplies the point before, the point itself and the point after.
inline std::array<long double, 3> stencil_of(const PoissonAxis& axis, std::int64_t j) {
  if (!axis.rows.diagonal.empty()) return {axis.rows.lower[j], axis.rows.diagonal[j], axis.rows.upper[j]};
  const long double before = 2 / (width_of(axis, j - 1) + width_of(axis, j)) / width_of(axis, j);
  const long double after = 2 / (width_of(axis, j) + width_of(axis, j + 1)) / width_of(axis, j);
  return {before, -before - after, after};
}

/// The neighbour of a point. Outside the grid, it is what gives the wall its value or its slope.
inline long double neighbour(const PoissonProblem& problem, const PoissonAxis& axis, const Walls& walls,
                             const Values& u, Shape index, int step) {
  const std::int64_t n = problem.shape[axis.index];
  const std::int64_t here = index[axis.index];
  const auto at = [&](std::int64_t i) -> long double {
    index[axis.index] = i;
    return u[position_in(problem.shape, index)];
  };
  const Boundary boundary = step < 0 ? axis.low : axis.high;
  if (boundary == Boundary::periodic || (here + step >= 0 && here + step < n))
    return at((here + step + n) % n);
  const auto wall = walls.find({axis.index, step < 0 ? Side::low : Side::high});
  const long double given =
      wall == walls.end() ? 0 : wall->second[position_in(wall_shape(problem.shape, axis.index), index)];
  if (!axis.rows.diagonal.empty()) return given;
  const bool cell = axis.grid == Grid::cell;
  if (boundary == Boundary::dirichlet) return cell ? 2 * given - at(here) : given;
  return cell ? at(here) + step * width_of(axis, here) * given
              : neighbour(problem, axis, walls, u, index, -step) + 2 * step * axis.spacing * given;
}

/// The mean of each batch item, at each of its points. A point on a wall counts as half, and a cell by its
/// width.
inline ExactValues means(const PoissonProblem& problem, const ExactValues& values) {
  Shape items = problem.shape;
  for (const PoissonAxis& axis : problem.axes) items[axis.index] = 1;
  ExactValues sums(element_count(items));
  ExactValues weights = sums;
  for_each_index(problem.shape, [&](const Shape& index) {
    long double weight = 1;
    for (const PoissonAxis& axis : problem.axes) {
      const bool at_end = index[axis.index] == 0 || index[axis.index] + 1 == problem.shape[axis.index];
      if (at_end && axis.grid == Grid::vertex && axis.low != Boundary::periodic) weight /= 2;
      weight *= width_of(axis, index[axis.index]);
    }
    sums[position_in(items, index)] += weight * values[position_in(problem.shape, index)];
    weights[position_in(items, index)] += weight;
  });
  ExactValues all;
  for_each_index(problem.shape, [&](const Shape& index) {
    all.push_back(sums[position_in(items, index)] / weights[position_in(items, index)]);
  });
  return all;
}

class SolverTest : public BackendTest {
 protected:
  /// With a `planned_shift`, the problem's own comes with the call.
  static Values solve(const PoissonProblem& problem, Precision precision, const Values& f, const Walls& walls,
                      bool in_place = false, const std::optional<detail::Limits>& limits = {},
                      std::optional<double> planned_shift = {}) {
    PoissonProblem planned = problem;
    planned.shift = planned_shift.value_or(problem.shift);
    const detail::PoissonPlan solver(detail::precision_of(precision == Precision::f64), planned,
                                     options_for(backend()), {limits, limits});
    Stored source(backend(), precision, array_layout(problem.shape, problem.source_strides, false), f);
    Stored solution(backend(), precision, array_layout(problem.shape, problem.solution_strides, false));
    std::list<Stored> stored;
    std::vector<detail::Face> faces;
    for (const auto& [wall, values] : walls)
      faces.push_back(
          {wall.first, wall.second,
           stored.emplace_back(backend(), precision, Layout{{std::ssize(values)}, {1}}, values).data()});
    solver.run(source.data(), (in_place ? source : solution).data(), faces, {}, {},
               planned_shift ? std::optional(problem.shift) : std::nullopt);
    if (!in_place) source.check_unchanged();
    return (in_place ? source : solution).values();
  }

  /// With random values on the walls that `source` picks.
  static void check_residual(const PoissonProblem& problem, CaseSource& source,
                             const std::optional<detail::Limits>& limits = {}) {
    const Precision precision = source.any<Precision>(2);
    const Values f = random_values(element_count(problem.shape), precision, source.below(1000));
    Walls walls;
    std::string label = testing::PrintToString(problem.shape);
    bool singular = problem.shift == 0;
    for (const PoissonAxis& axis : problem.axes) {
      for (const Side side : {Side::low, Side::high}) {
        if (axis.low != Boundary::periodic && source.one_in(3))
          walls[{axis.index, side}] = random_values(element_count(wall_shape(problem.shape, axis.index)),
                                                    precision, source.below(1000));
      }
      singular = singular && axis.rows.diagonal.empty() && axis.low != Boundary::dirichlet &&
                 axis.high != Boundary::dirichlet;
      label += testing::PrintToString(std::vector{axis.index, static_cast<int>(axis.low),
                                                  static_cast<int>(axis.high), static_cast<int>(axis.grid),
                                                  static_cast<int>(axis.widths.size())});
    }
    SCOPED_TRACE(label + " with values on " + std::to_string(walls.size()) + " walls, shift " +
                 std::to_string(problem.shift));
    const Values u = solve(problem, precision, f, walls,
                           problem.source_strides == problem.solution_strides && source.one_in(2), limits,
                           source.one_in(3) ? std::optional(-7.0) : std::nullopt);

    // Each row is measured against its own coefficients, which thin cells make far larger than the rest.
    Values norms;
    const auto residual_of = [&](const Values& guess) {
      ExactValues residual;
      norms.clear();
      for_each_index(problem.shape, [&](const Shape& index) {
        const long double here = guess[residual.size()];
        long double sum = problem.shift * here - f[residual.size()];
        norms.push_back(std::abs(problem.shift));
        for (const PoissonAxis& axis : problem.axes) {
          const auto [before, centre, after] = stencil_of(axis, index[axis.index]);
          sum += before * neighbour(problem, axis, walls, guess, index, -1) + centre * here +
                 after * neighbour(problem, axis, walls, guess, index, 1);
          norms.back() += static_cast<double>(std::abs(before) + std::abs(centre) + std::abs(after));
        }
        residual.push_back(sum);
      });
      return residual;
    };
    const auto size = [](const ExactValues& values) { return l2_norm({values.begin(), values.end()}); };
    const auto relative_size = [&](ExactValues values) {
      std::ranges::transform(values, norms, values.begin(), std::divides());
      return size(values);
    };
    ExactValues residual = residual_of(u);
    // The residual of zero is the right side with the walls' values in it.
    const ExactValues right_side = residual_of(Values(u.size()));
    if (singular) {
      std::ranges::transform(residual, means(problem, right_side), residual.begin(), std::minus());
      EXPECT_LE(size(means(problem, {u.begin(), u.end()})), 4 * epsilon(precision) * l2_norm(u));
    }
    EXPECT_LE(relative_size(residual), 4 * epsilon(precision) * (l2_norm(u) + relative_size(right_side)));
  }

  /// The same with random strides, and half of the time with tiles so small that lines take several passes.
  static void check_in_random_layout(PoissonProblem problem, CaseSource& source) {
    const std::int64_t rank = std::ssize(problem.shape);
    problem.source_strides = strides_for(problem.shape, source.arrangement(rank));
    problem.solution_strides =
        source.one_in(2) ? problem.source_strides : strides_for(problem.shape, source.arrangement(rank));
    detail::Limits limits = limits_of(backend());
    if (source.one_in(2)) limits.tile_bytes = 1024;
    check_residual(problem, source, limits);
  }
};

}  // namespace qw::test
