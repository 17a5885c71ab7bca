// The solver with a stretched axis, against the discrete operator and against known solutions.
#include <numbers>

#include "tests/operators/solver_test.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

/// They vary a thousandfold: thinning towards both ends, or at random.
Values uneven_widths(std::int64_t n, CaseSource& source) {
  const bool smooth = source.one_in(2);
  Values widths = random_values(n, Precision::f64, source.below(1000));
  for (std::int64_t j = 0; j < n; ++j) {
    const double place = smooth ? static_cast<double>(2 * j + 1) / static_cast<double>(n) - 1 : widths[j];
    widths[j] = std::pow(1000, -std::abs(place));
  }
  return widths;
}

/// Periodic, and every pair of walls.
std::vector<PoissonAxis> every_stretched_axis(int index, const Values& widths) {
  std::vector<PoissonAxis> axes = every_axis(index, -1);
  axes.resize(5);
  for (PoissonAxis& axis : axes) axis.widths = widths;
  return axes;
}

class Stretched : public SolverTest {
 protected:
  /// The largest error in u = cos(2 pi x) exp(z) on a grid that thins towards both walls of z.
  static double error_with(std::int64_t n) {
    const auto face = [&](std::int64_t j) {
      return std::tanh(4.0 * static_cast<double>(j) / static_cast<double>(n) - 2);
    };
    PoissonProblem problem{
        {n, n}, {{0, 1.0 / static_cast<double>(n)}, {1, 1, Boundary::dirichlet, Boundary::neumann}}};
    for (std::int64_t j = 0; j < n; ++j) problem.axes[1].widths.push_back(face(j + 1) - face(j));
    Values f;
    Values exact;
    Walls walls;
    for (std::int64_t i = 0; i < n; ++i) {
      const double wave = std::cos(2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(n));
      walls[{1, Side::low}].push_back(wave * std::exp(face(0)));
      walls[{1, Side::high}].push_back(wave * std::exp(face(n)));
      for (std::int64_t j = 0; j < n; ++j) {
        exact.push_back(wave * std::exp((face(j) + face(j + 1)) / 2));
        f.push_back((1 - 4 * std::numbers::pi * std::numbers::pi) * exact.back());
      }
    }
    return ErrorMeter().add(solve(problem, Precision::f64, f, walls), {exact.begin(), exact.end()}).error();
  }
};

TEST_P(Stretched, EveryBoundaryInEveryPosition) {
  CaseSource source(1, 0);
  for (int position = 0; position < 3; ++position) {
    Shape shape{4, 5, 6};
    shape[position] = 19;
    for (const PoissonAxis& z : every_stretched_axis(position, uneven_widths(19, source))) {
      for (const PoissonAxis& x : every_axis((position + 1) % 3, 0.3)) {
        for (const PoissonAxis& y : every_axis((position + 2) % 3, 0.7)) {
          if (source.below(on_cpu() ? 3 : 10) < effort()) check_residual({shape, {x, z, y}}, source);
        }
      }
    }
  }
}

// The GPU changes its ways at a chunk of 16 rows, and at a section of 1024.
TEST_P(Stretched, LinesOfEveryLength) {
  CaseSource source(2, 0);
  for (const std::int64_t n : {1, 2, 3, 8, 9, 16, 17, 100, 256, 1024, 1025, 3100}) {
    for (PoissonAxis axis : every_stretched_axis(0, uneven_widths(n, source))) {
      const std::int64_t lines = n > 300 ? 3 : 37;
      const double shift = n > 1 && source.one_in(2) ? 0 : -2.5;
      check_residual({{n, lines}, {axis}, shift}, source);
      axis.index = 1;
      check_residual({{lines, n}, {axis, {0, 0.1}}, shift}, source);
    }
  }
}

TEST_P(Stretched, RandomLayoutsAndTiles) {
  CaseSource source(seed(), 0);
  for (std::int64_t left = 60 * effort(); left > 0 && !HasFailure(); --left) {
    PoissonProblem problem;
    const std::int64_t rank = 1 + source.below(4);
    for (int axis = 0; axis < rank; ++axis)
      problem.shape.push_back(1 + source.length(rank == 1 ? 600 : 120 / rank / (rank - 1)));
    for (const std::size_t axis : source.permutation(rank)) {
      const int index = static_cast<int>(axis);
      if (problem.axes.empty()) {
        problem.axes.push_back(
            every_stretched_axis(index, uneven_widths(problem.shape[axis], source))[source.below(5)]);
      } else if (problem.axes.size() < 3 && !source.one_in(4)) {
        problem.axes.push_back(
            every_axis(index, 0.1 * static_cast<double>(1 + source.below(20)))[source.below(9)]);
      }
    }
    if (source.one_in(2)) problem.shift = source.one_in(2) ? -2.5 : 3.77;
    check_in_random_layout(problem, source);
  }
}

TEST_P(Stretched, IndefiniteLinesArePivoted) {
  CaseSource source(3, 0);
  // With unit widths and a shift of 2, the diagonal is all zeros but for the walls.
  const PoissonAxis walled{0, 1, Boundary::dirichlet, Boundary::neumann, Grid::cell, Values(42, 1)};
  check_residual({{42, 5}, {walled}, 2}, source);
  check_residual({{42, 5}, {{0, 1, Boundary::periodic, Boundary::periodic, Grid::cell, walled.widths}}, 2},
                 source);
  for (const std::int64_t n : {2, 30, 2100}) {
    for (const PoissonAxis& axis : every_stretched_axis(0, uneven_widths(n, source)))
      check_residual({{n, 6}, {axis, {1, 0.2}}, 40.3}, source);
  }
}

TEST_P(Stretched, TakesAnyRowsThatAreNotSingular) {
  CaseSource source(4, 0);
  for (int draw = 0; draw < 24; ++draw) {
    const std::int64_t n = 1 + source.below(70);
    PoissonAxis axis{draw % 2, 1, draw % 3 == 0 ? Boundary::periodic : Boundary::dirichlet};
    axis.rows = {random_values(n, Precision::f32, 3 * draw), random_values(n, Precision::f32, 3 * draw + 1),
                 random_values(n, Precision::f32, 3 * draw + 2)};
    for (double& entry : axis.rows.diagonal) entry += std::array{-4, 4, -2, -3}[draw % 4];
    Shape shape{12, 12};
    shape[axis.index] = n;
    check_residual({shape, {axis, {1 - axis.index, 1.3, Boundary::neumann}}}, source);
  }
}

// density * d/dz (1 / density * du/dz), with a drift if it is periodic. Constants are its null vectors.
TEST_P(Stretched, RowsThatAddUpToZeroLoseTheirMean) {
  constexpr std::int64_t n = 40;
  for (const Boundary boundary : {Boundary::neumann, Boundary::periodic}) {
    const bool periodic = boundary == Boundary::periodic;
    const auto density = [](double z) { return 2 + std::sin(2 * std::numbers::pi * z / n); };
    PoissonAxis axis{0, 1, boundary};
    auto& [lower, diagonal, upper] = axis.rows;
    for (int j = 0; j < n; ++j) {
      lower.push_back(j == 0 && !periodic ? 0 : density(j) / density(j - 0.5));
      upper.push_back(j == n - 1 && !periodic ? 0 : density(j) / density(j + 0.5) + (periodic ? 0.1 : 0));
      diagonal.push_back(-lower.back() - upper.back());
    }
    const Values known = random_values(n, Precision::f64, 1);
    Values f;
    for (int j = 0; j < n; ++j)
      f.push_back(lower[j] * known[(j + n - 1) % n] + diagonal[j] * known[j] + upper[j] * known[(j + 1) % n] +
                  5);
    const Values u = solve({{n}, {axis}}, Precision::f64, f, {});
    double mean = 0;
    for (int j = 0; j < n; ++j) {
      EXPECT_NEAR(u[j] - u[0], known[j] - known[0], 1e-11);
      mean += u[j] / density(j);
    }
    EXPECT_TRUE(periodic || std::abs(mean) < 1e-12) << mean;
  }
}

TEST_P(Stretched, FloatKeepsItsDigitsInThinCells) {
  CaseSource source(5, 0);
  Values f = random_values(300 * 8, Precision::f32, 1);
  for (double& value : f) value = static_cast<float>(value + 1);
  for (const PoissonAxis& axis : every_stretched_axis(0, uneven_widths(300, source))) {
    const PoissonProblem problem{{300, 8}, {axis, {1, 5.0}}, -1e-4};
    const Values exact = solve(problem, Precision::f64, f, {});
    EXPECT_TRUE(ErrorMeter()
                    .add(solve(problem, Precision::f32, f, {}), {exact.begin(), exact.end()})
                    .within(20 * epsilon(Precision::f32)));
  }
}

TEST_P(Stretched, ConvergesAtSecondOrder) {
  EXPECT_NEAR(std::log2(error_with(32) / error_with(64)), 2, 0.05);
}

QW_RUN_ON(Stretched, both_backends());

TEST(StretchedProblems, AreRefusedWithTheCause) {
  using Solver = PoissonSolver<float>;
  const auto cells = [](int index, const Values& widths, Grid grid = Grid::cell) {
    return PoissonAxis{index, 1, Boundary::neumann, Boundary::neumann, grid, widths};
  };
  const auto rows = [](const Tridiagonal& given, const Values& widths = {}) {
    return PoissonAxis{0, 1, Boundary::dirichlet, Boundary::dirichlet, Grid::cell, widths, given};
  };
  QW_EXPECT_THROWS("only one axis can be stretched", Solver({{2, 2}, {cells(0, {1, 2}), cells(1, {1, 2})}}));
  for (const double width : {0.0, -1.0, std::nan(""), HUGE_VAL})
    QW_EXPECT_THROWS("positive and finite, but that of cell 1", Solver({{2}, {cells(0, {1, width})}}));
  QW_EXPECT_THROWS("axis 0 has 3 cells, but 2 widths", Solver({{3}, {cells(0, {1, 2})}}));
  QW_EXPECT_THROWS("cell-centred", Solver({{2}, {cells(0, {1, 2}, Grid::vertex)}}));
  QW_EXPECT_THROWS("beyond the range of float", Solver({{2}, {cells(0, {1e-20, 1e-20})}}));
  QW_EXPECT_THROWS("beyond the range of float", Solver({{3}, {cells(0, {1, 1e20, 1})}}));
  QW_EXPECT_THROWS("both widths and rows", Solver({{1}, {rows({{0}, {1}, {0}}, {1})}}));
  QW_EXPECT_THROWS("diagonals have 1, 2 and 1 entries", Solver({{2}, {rows({{1}, {-2, -2}, {1}})}}));
  QW_EXPECT_THROWS("rows must be finite", Solver({{1}, {rows({{0}, {HUGE_VAL}, {0}})}}));
  for (const Tridiagonal& singular : {Tridiagonal{{0, 0, 1}, {0, 0, -2}, {0, 0, 0}},
                                      {{0, 1, 1}, {1, 2, 1}, {1, 1, 0}},
                                      {{0, -1, -1}, {-1, -2, -1}, {-1, -1, 0}},
                                      {{0, 1, 0}, {-1, -1, 0}, {1, 0, 0}}})
    QW_EXPECT_THROWS("axis 0: its rows are singular", Solver({{3}, {rows(singular)}}));
  // On 4 periodic points the eigenvalues are 0, -2 and -4.
  QW_EXPECT_THROWS("the other axes have the eigenvalue -4", Solver({{1, 4}, {rows({{0}, {4}, {0}}), {1}}}));

  const Solver solver({{2}, {cells(0, {1, 1})}}, {Backend::cpu});
  std::vector<float> u{1, 2};
  QW_EXPECT_THROWS("singular in float with the shift 2", solver.solve(u, u, Shift(2)));
  const std::vector<float> value{1};
  QW_EXPECT_THROWS("would have no effect",
                   Solver({{2}, {rows({{0, 1}, {-2, -2}, {1, 1}})}})
                       .solve(u, BoundaryValues<float>().set(0, Side::low, value), u));
  EXPECT_THAT(u, testing::ElementsAre(1, 2));
}

}  // namespace
}  // namespace qw::test
