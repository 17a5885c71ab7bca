// Open boundaries, against direct sums over the cells and against known potentials.
#include <numbers>

#include "tests/operators/solver_test.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

using Point = std::vector<long double>;

/// Its mixed derivative along all axes is the Green's function. No coordinate is 0.
long double green_primitive(const Point& p) {
  constexpr long double pi = std::numbers::pi_v<long double>;
  if (p.size() == 2) {
    const long double x = p[0];
    const long double y = p[1];
    return (x * y * (std::log(x * x + y * y) - 3) + x * x * std::atan(y / x) + y * y * std::atan(x / y)) /
           (4 * pi);
  }
  long double sum = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const long double x = p[i];
    const long double y = p[(i + 1) % 3];
    const long double z = p[(i + 2) % 3];
    sum +=
        y * z * std::asinh(x / std::hypot(y, z)) - x * x / 2 * std::atan(y * z / (x * std::hypot(x, y, z)));
  }
  return -sum / (4 * pi);
}

/// The potential of a cell of unit density that is this many cells away along each dimension.
long double cell_potential(const PoissonProblem& problem, const Shape& apart) {
  long double sum = 0;
  for_each_index(Shape(problem.axes.size(), 2), [&](const Shape& corner) {
    Point point;
    int sign = 1;
    for (std::size_t i = 0; i < corner.size(); ++i) {
      point.push_back((static_cast<long double>(apart[problem.axes[i].index] + corner[i]) - 0.5L) *
                      problem.axes[i].spacing);
      if (corner[i] == 0) sign = -sign;
    }
    sum += sign * green_primitive(point);
  });
  return sum;
}

ExactValues direct_sums(const PoissonProblem& problem, const Values& f) {
  Shape grid(problem.shape.size(), 1);
  for (const PoissonAxis& axis : problem.axes) grid[axis.index] = problem.shape[axis.index];
  ExactValues potentials;
  for_each_index(grid, [&](const Shape& apart) { potentials.push_back(cell_potential(problem, apart)); });
  ExactValues sums;
  for_each_index(problem.shape, [&](const Shape& target) {
    long double& sum = sums.emplace_back();
    Shape from = target;
    Shape apart = target;
    for_each_index(grid, [&](const Shape& cell) {
      for (const PoissonAxis& axis : problem.axes) {
        from[axis.index] = cell[axis.index];
        apart[axis.index] = std::abs(cell[axis.index] - target[axis.index]);
      }
      sum += potentials[position_in(grid, apart)] * f[position_in(problem.shape, from)];
    });
  });
  return sums;
}

PoissonProblem free_space(const Shape& shape, const Values& spacings) {
  PoissonProblem problem{shape};
  for (std::size_t i = 0; i < spacings.size(); ++i)
    problem.axes.push_back({static_cast<int>(i), spacings[i], Boundary::open});
  return problem;
}

/// Of the coordinates in units of the grid's extents, from its centre.
template <class Function>
Values sampled(const Shape& shape, const Function& function) {
  Values values;
  for_each_index(shape, [&](const Shape& index) {
    Values place;
    for (std::size_t d = 0; d < shape.size(); ++d)
      place.push_back((static_cast<double>(index[d]) + 0.5) / static_cast<double>(shape[d]) - 0.5);
    values.push_back(function(place));
  });
  return values;
}

double squared_length(const Values& place) {
  return std::inner_product(place.begin(), place.end(), place.begin(), 0.0);
}

class Open : public SolverTest {
 protected:
  static void check_sums(const PoissonProblem& problem, CaseSource& source,
                         const std::optional<detail::Limits>& limits = {}) {
    const Precision precision = source.any<Precision>(2);
    SCOPED_TRACE(testing::PrintToString(problem.shape) + testing::PrintToString(problem.source_strides));
    Values f = random_values(element_count(problem.shape), precision, source.below(1000));
    for (double& value : f) value = static_cast<float>(value + 0.5);
    const bool in_place = problem.source_strides == problem.solution_strides && source.one_in(2);
    EXPECT_TRUE(ErrorMeter()
                    .add(solve(problem, precision, f, {}, in_place, limits), direct_sums(problem, f))
                    .within(16 * epsilon(precision)));
  }

  static double error_of(const PoissonProblem& problem, const Values& f, const Values& exact) {
    return ErrorMeter().add(solve(problem, Precision::f64, f, {}), {exact.begin(), exact.end()}).error();
  }

  /// In the potential of exp(-r^2 / s^2) in a unit square or cube.
  static double gaussian_error(std::size_t rank, std::int64_t n, Eigenvalues eigenvalues, double s) {
    PoissonProblem problem = free_space(Shape(rank, n), Values(rank, 1 / static_cast<double>(n)));
    problem.eigenvalues = eigenvalues;
    return error_of(
        problem,
        sampled(problem.shape, [&](const Values& x) { return std::exp(-squared_length(x) / s / s); }),
        sampled(problem.shape, [&](const Values& x) {
          const double r = std::sqrt(squared_length(x));
          return rank == 2 ? s * s / 4 * (2 * std::log(r) - std::expint(-r * r / s / s))
                           : -std::sqrt(std::numbers::pi) * s * s * s / 4 * std::erf(r / s) / r;
        }));
  }
};

TEST_P(Open, GivesThePotentialOfItsCells) {
  CaseSource source(1, 0);
  for (int draw = 0; draw < 2; ++draw) {
    for (const Shape& shape : {Shape{1, 1}, {2, 3}, {1, 30}, {17, 12}})
      check_sums(free_space(shape, {3.0, 7.0}), source);
    for (const Shape& shape : {Shape{1, 1, 1}, {2, 1, 3}, {9, 6, 5}})
      check_sums(free_space(shape, {0.3, 0.2, 0.5}), source);
    check_sums(free_space({7, 9}, {1e-3, 1e-6}), source);
    for (const Values& spacings : {Values{1000, 1, 1}, {1, 1, 1000}, {1e-3, 1, 1}, {1e-9, 1e-9, 1e-9}})
      check_sums(free_space({3, 6, 3}, spacings), source);
  }
}

TEST_P(Open, RandomLayoutsAndTiles) {
  CaseSource source(seed(), 0);
  for (std::int64_t left = 40 * effort(); left > 0 && !HasFailure(); --left) {
    PoissonProblem problem;
    const std::int64_t rank = 2 + source.below(3);
    for (int axis = 0; axis < rank; ++axis)
      problem.shape.push_back(source.length(rank == 2 ? 40 : 24 / rank));
    for (const std::size_t axis : source.permutation(rank)) {
      if (problem.axes.size() < 2 || (problem.axes.size() == 2 && source.one_in(2)))
        problem.axes.push_back(
            {static_cast<int>(axis), static_cast<double>(3 + source.below(20)), Boundary::open});
    }
    problem.source_strides = strides_for(problem.shape, source.arrangement(rank));
    problem.solution_strides =
        source.one_in(2) ? problem.source_strides : strides_for(problem.shape, source.arrangement(rank));
    detail::Limits limits = limits_of(backend());
    if (!source.one_in(3)) limits.tile_bytes = 512 << source.below(3);
    check_sums(problem, source, limits);
  }
}

TEST_P(Open, TakesLongLinesInSlices) {
  detail::Limits limits = limits_of(backend());
  limits.tile_bytes = 1024;
  for (PoissonProblem problem : {free_space({40, 260}, {1, 2}), free_space({33, 70, 2}, {1, 2}),
                                 free_space({20, 24, 50}, {1, 2, 3})}) {
    if (problem.axes.size() == 3) problem.solution_strides = {1, 20, 20 * 24};
    const Values f = random_values(element_count(problem.shape), Precision::f64, 1);
    const Values whole = solve(problem, Precision::f64, f, {});
    EXPECT_TRUE(ErrorMeter()
                    .add(solve(problem, Precision::f64, f, {}, problem.solution_strides.empty(), limits),
                         {whole.begin(), whole.end()})
                    .within(16 * epsilon(Precision::f64)));
  }
  const detail::PoissonPlan plane(detail::Precision::f64, free_space({40, 260}, {1, 2}),
                                  options_for(backend()), {limits, limits});
  EXPECT_LT(plane.workspace_size(), 80 * 520 * sizeof(double) * 3 / 4);
}

TEST_P(Open, ConvergesAtSecondOrder) {
  for (const std::size_t rank : {2, 3}) {
    const auto error = [&](std::int64_t n) {
      return gaussian_error(rank, n, Eigenvalues::finite_difference, 0.14);
    };
    EXPECT_NEAR(std::log2(error(16) / error(32)), 2, 0.15);
  }
}

TEST_P(Open, IsSpectrallyAccurate) {
  EXPECT_LE(gaussian_error(2, 80, Eigenvalues::spectral, 0.08), 4e-15);
  EXPECT_LE(gaussian_error(3, 24, Eigenvalues::spectral, 0.115), 1e-8);
  EXPECT_LE(gaussian_error(3, on_cpu() ? 48 : 32, Eigenvalues::spectral, on_cpu() ? 0.08 : 0.1),
            on_cpu() ? 4e-15 : 1e-11);
}

// The potential is a Gaussian that has the grid's proportions.
TEST_P(Open, IsSpectrallyAccurateInSlenderCellsAndWithAShift) {
  constexpr double s = 0.08;
  for (const Values& extents : {Values{1, 1000}, {0.001, 1}, {1, 1000, 1}}) {
    for (const double shift : {0.0, -30.0}) {
      if (extents.size() == 3 && !on_cpu()) continue;
      const Shape shape(extents.size(), 56);
      PoissonProblem problem = free_space(shape, extents);
      for (PoissonAxis& axis : problem.axes) axis.spacing /= 56;
      problem.eigenvalues = Eigenvalues::spectral;
      problem.shift = shift;
      const auto potential = [&](const Values& x) { return std::exp(-squared_length(x) / s / s); };
      const Values f = sampled(shape, [&](const Values& x) {
        double factor = shift;
        for (std::size_t d = 0; d < x.size(); ++d)
          factor += (4 * x[d] * x[d] / s / s - 2) / std::pow(s * extents[d], 2);
        return factor * potential(x);
      });
      // In a plane the rounding of the total charge is felt as far as the longer extent.
      EXPECT_LE(error_of(problem, f, sampled(shape, potential)), extents.size() == 2 ? 1e-10 : 1e-12);
    }
  }
}

QW_RUN_ON(Open, both_backends());

TEST(OpenProblems, NeverStoreTheDoubledGrid) {
  const PoissonSolver<float> solver(free_space({64, 64, 64}, {1, 1, 1}));
  EXPECT_LE(solver.workspace_size(), 128 * 128 * 128 * sizeof(float) * 51 / 100);
}

TEST(OpenProblems, AreRefusedWithTheCause) {
  using Solver = PoissonSolver<float>;
  constexpr Boundary open = Boundary::open;
  QW_EXPECT_THROWS("axis 1: open boundaries cannot be mixed", Solver({{4, 4}, {{0, 1, open}, {1}}}));
  QW_EXPECT_THROWS("axis 0: open boundaries cannot be mixed",
                   Solver({{4, 4}, {{0, 1, Boundary::dirichlet, open}, {1, 1, open}}}));
  QW_EXPECT_THROWS("two or three axes", Solver({{4}, {{0, 1, open}}}));
  QW_EXPECT_THROWS("cannot be stretched",
                   Solver({{1, 4}, {{0, 1, open, open, Grid::cell, {1}}, {1, 1, open}}}));
  QW_EXPECT_THROWS("shift cannot be positive", Solver({{4, 4}, {{0, 1, open}, {1, 1, open}}, 1}));
  QW_EXPECT_THROWS("beyond the range of float", Solver(free_space({4, 4}, {1, 1e20})));
  const Solver solver(free_space({2, 2}, {1, 1}));
  std::vector<float> u(4, 1);
  QW_EXPECT_THROWS("a call cannot change it", solver.solve(u, u, Shift(-1)));
  QW_EXPECT_THROWS("no wall to take values",
                   solver.solve(u, BoundaryValues<float>().set(0, Side::low, u), u));
}

}  // namespace
}  // namespace qw::test
