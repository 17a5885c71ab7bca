// The solver, against the discrete Laplacian and against known solutions.
#include <cmath>
#include <numbers>

#include "tests/operators/solver_test.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

class Poisson : public SolverTest {
 protected:
  /// The largest error in u = exp(sin 2 pi x) on [0, 1], with its own values and slopes on the walls.
  static double error_on(PoissonAxis axis, std::int64_t cells) {
    const double h = axis.spacing = 1.0 / static_cast<double>(cells);
    const bool vertex = axis.grid == Grid::vertex;
    const std::int64_t n =
        cells + (vertex ? 1 - (axis.low == Boundary::dirichlet) - (axis.high == Boundary::dirichlet) : 0);
    constexpr double turn = 2 * std::numbers::pi;
    Values f;
    Values exact;
    for (std::int64_t i = 0; i < n; ++i) {
      const double angle = turn * h *
                           (static_cast<double>(i) + (!vertex                           ? 0.5
                                                      : axis.low == Boundary::dirichlet ? 1
                                                                                        : 0));
      exact.push_back(std::exp(std::sin(angle)));
      f.push_back((turn * turn * (std::pow(std::cos(angle), 2) - std::sin(angle)) - 3) * exact.back());
    }
    Walls walls;
    for (const auto& [side, boundary] : {std::pair(Side::low, axis.low), {Side::high, axis.high}}) {
      if (boundary != Boundary::periodic) walls[{0, side}] = {boundary == Boundary::dirichlet ? 1 : turn};
    }
    const Values u = solve({{n}, {axis}, -3}, Precision::f64, f, walls);
    double error = 0;
    for (std::size_t i = 0; i < u.size(); ++i) error = std::max(error, std::abs(u[i] - exact[i]));
    return error;
  }
};

TEST_P(Poisson, EveryBoundaryInOneAndTwoDimensions) {
  CaseSource source(1, 0);
  for (const PoissonAxis& x : every_axis(0, 0.3)) {
    for (const std::int64_t n : {2, 3, 16, 17, 33, 100})
      check_residual({{n, 3}, {x}, n == 16 ? -0.5 : 0}, source);
    for (const PoissonAxis& y : every_axis(1, 1.7)) check_residual({{12, 9}, {x, y}}, source);
  }
}

TEST_P(Poisson, AnAxisOfOnePointFeelsBothItsWalls) {
  const PoissonAxis lone{0, 1, Boundary::dirichlet, Boundary::neumann, Grid::vertex};
  EXPECT_NEAR(solve({{1}, {lone}}, Precision::f64, {0}, {{{0, Side::low}, {10}}})[0], 10, 1e-14);
  CaseSource source(3, 0);
  for (const PoissonAxis& x : every_axis(0, 0.3)) {
    if (x.grid == Grid::vertex && x.low == Boundary::neumann && x.high == Boundary::neumann) continue;
    for (int draw = 0; draw < 8; ++draw) {
      check_residual({{1, 40}, {x}, -0.5}, source);
      check_residual({{1, 24}, {x, every_axis(1, 0.7)[draw]}}, source);
    }
  }
}

TEST_P(Poisson, EveryBoundaryInThreeDimensions) {
  CaseSource source(2, 0);
  for (const PoissonAxis& x : every_axis(0, 0.5)) {
    for (const PoissonAxis& y : every_axis(1, 0.25)) {
      for (const PoissonAxis& z : every_axis(2, 0.4)) check_residual({{4, 5, 6}, {x, y, z}}, source);
    }
  }
}

TEST_P(Poisson, RandomLayoutsAndTiles) {
  CaseSource source(seed(), 0);
  for (std::int64_t left = 80 * effort(); left > 0 && !HasFailure(); --left) {
    PoissonProblem problem;
    const std::int64_t rank = 1 + source.below(4);
    for (int axis = 0; axis < rank; ++axis) {
      problem.shape.push_back(1 + source.length(rank == 1 ? 600 : 72 / rank / (rank - 1)));
      if (problem.axes.size() < 3 && (problem.axes.empty() || !source.one_in(4)))
        problem.axes.push_back(
            every_axis(axis, 0.1 * static_cast<double>(1 + source.below(20)))[source.below(9)]);
    }
    if (source.one_in(3)) problem.shift = source.one_in(2) ? -2.5 : 0.377;
    check_in_random_layout(problem, source);
  }
}

TEST_P(Poisson, ConvergesAtSecondOrder) {
  for (const PoissonAxis& axis : every_axis(0, 1))
    EXPECT_NEAR(std::log2(error_on(axis, 64) / error_on(axis, 128)), 2, 0.03);
}

TEST_P(Poisson, SpectralEigenvaluesAreExactForAMode) {
  constexpr std::int64_t n = 12;
  for (const PoissonAxis& axis : every_axis(0, 0.5)) {
    // On [0, L]: a sine from a Dirichlet wall or a cosine from a Neumann one, with a node or a crest at the
    // other.
    const bool vertex = axis.grid == Grid::vertex;
    const double cells =
        n - (vertex ? 1 - (axis.low == Boundary::dirichlet) - (axis.high == Boundary::dirichlet) : 0);
    const double wave = std::numbers::pi * (axis.low == axis.high ? 4 : 4.5) / (cells * axis.spacing);
    Values f;
    Values exact;
    for (int i = 0; i < n; ++i) {
      const double x = axis.spacing * (i + (!vertex ? 0.5 : axis.low == Boundary::dirichlet ? 1 : 0));
      exact.push_back(axis.low == Boundary::neumann ? std::cos(wave * x) : std::sin(wave * x));
      f.push_back(-wave * wave * exact.back());
    }
    EXPECT_THAT(solve({{n}, {axis}, 0, Eigenvalues::spectral}, Precision::f64, f, {}),
                testing::Pointwise(testing::DoubleNear(1e-13), exact));
  }
}

QW_RUN_ON(Poisson, both_backends());

TEST(PoissonProblems, AreRefusedWithTheCause) {
  using Solver = PoissonSolver<float>;
  constexpr Boundary wall = Boundary::dirichlet;
  QW_EXPECT_THROWS("1 to 3 axes, got 0", Solver({{8}}));
  QW_EXPECT_THROWS("1 to 3 axes, got 4", Solver({{2, 2, 2, 2}, {{0}, {1}, {2}, {3}}}));
  QW_EXPECT_THROWS("axis 0 is repeated", Solver({{8}, {{0}, {-1}}}));
  QW_EXPECT_THROWS("axis 0: it must be periodic at both ends or at neither",
                   Solver({{8}, {{0, 1, wall, Boundary::periodic}}}));
  QW_EXPECT_THROWS("needs at least 2 points, got 1",
                   Solver({{1}, {{0, 1, Boundary::neumann, Boundary::neumann, Grid::vertex}}}));
  for (const double spacing : {0.0, -1.0, std::nan(""), HUGE_VAL})
    QW_EXPECT_THROWS("spacing must be positive", Solver({{8}, {{0, spacing}}}));
  QW_EXPECT_THROWS("beyond the range of float", Solver({{8}, {{0, 1e-20}}}));
  QW_EXPECT_THROWS("shift must be finite", Solver({{8}, {{0}}, std::nan("")}));
  QW_EXPECT_THROWS("solution_strides (0) make elements", Solver({{8}, {{0}}, 0, {}, {}, {0}}));
  // On 4 and 6 periodic points the eigenvalues are 0, -2, -4 and 0, -1, -3, -4.
  for (const double shift : {1, 2, 5, 7, 8})
    QW_EXPECT_THROWS("hits the Laplacian's eigenvalue", Solver({{4, 6}, {{0}, {1}}, shift}));
  EXPECT_NO_THROW(Solver({{4, 6}, {{0}, {1}}, 5.001}));
  std::vector<float> u(24, 1);
  QW_EXPECT_THROWS("the shift 5 hits", Solver({{4, 6}, {{0}, {1}}}).solve(u, u, Shift(5)));
  QW_EXPECT_THROWS("shift must be finite", Solver({{4, 6}, {{0}, {1}}}).solve(u, u, Shift(HUGE_VAL)));
  QW_EXPECT_THROWS("beyond the range of float", Solver({{4, 6}, {{0}, {1}}}).solve(u, u, Shift(-1e30)));
  EXPECT_THAT(u, testing::Each(1));
  const PoissonAxis walled{0, 1, Boundary::dirichlet, Boundary::dirichlet, Grid::vertex};
  for (const std::int64_t n : {64, 1000})
    QW_EXPECT_THROWS("hits",
                     PoissonSolver<double>(
                         {{n}, {walled}, 2 - 2 * std::cos(std::numbers::pi / static_cast<double>(n + 1))}));
}

TEST(PoissonProblems, TakeValuesOnlyOnTheirWalls) {
  PoissonProblem problem{{3, 2, 2}, {{0, 1, Boundary::dirichlet, Boundary::dirichlet, Grid::vertex}, {1}}};
  const PoissonSolver<double> solver(problem, {Backend::cpu});
  std::vector<double> u(12);
  const std::vector<double> four(4, 4);
  const auto on = [&](int axis) { return BoundaryValues<double>().set(axis, Side::high, four); };
  QW_EXPECT_THROWS("axis 1 is periodic", solver.solve(u, on(1), u));
  QW_EXPECT_THROWS("axis 2 is a batch axis", solver.solve(u, on(-1), u));
  QW_EXPECT_THROWS("given twice", solver.solve(u, on(0).set(-3, Side::high, four), u));
  const std::vector<double> three(3);
  QW_EXPECT_THROWS("holds 3 elements, but needs 4", solver.solve(u, on(0).set(0, Side::low, three), u));
  problem.eigenvalues = Eigenvalues::spectral;
  QW_EXPECT_THROWS("need finite-difference eigenvalues", PoissonSolver<double>(problem).solve(u, on(0), u));
  solver.solve(u, on(0), u);
  EXPECT_THAT(u, testing::Pointwise(testing::DoubleNear(1e-14), {1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3}));
}

}  // namespace
}  // namespace qw::test
