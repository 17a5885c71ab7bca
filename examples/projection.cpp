// The pressure step of an incompressible flow in a channel, which is periodic in x and has walls in y.
//
// The grid is staggered: the pressure is at the centres of the cells, and each velocity is on the faces that
// it crosses. Solving laplacian(p) = div(u, v) and subtracting grad(p) leaves no divergence.
#include <cmath>
#include <cstdio>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace {

using Field = std::vector<double>;

constexpr int ny = 32;
constexpr int nx = 48;
constexpr double dy = 1.0 / ny;
constexpr double dx = 2.0 / nx;

int at(int y, int x) { return y * nx + (x + nx) % nx; }

/// u is on the left face of each cell and v on the lower one. Rows 0 and ny of v are the walls.
Field divergence(const Field& u, const Field& v) {
  Field result(ny * nx);
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x)
      result[at(y, x)] = (u[at(y, x + 1)] - u[at(y, x)]) / dx + (v[at(y + 1, x)] - v[at(y, x)]) / dy;
  }
  return result;
}

double root_mean_square(const Field& field) {
  double sum = 0;
  for (const double value : field) sum += value * value;
  return std::sqrt(sum / (ny * nx));
}

}  // namespace

int main() try {
  Field u(ny * nx);
  Field v((ny + 1) * nx);
  for (int i = 0; i < ny * nx; ++i) u[i] = std::sin(0.1 * i);
  for (int i = nx; i < ny * nx; ++i) v[i] = std::cos(0.3 * i);
  const double before = root_mean_square(divergence(u, v));

  qw::PoissonProblem problem;
  problem.shape = {ny, nx};
  problem.axes = {{0, dy, qw::Boundary::neumann}, {1, dx, qw::Boundary::periodic}};
  const qw::PoissonSolver<double> solver(problem);

  std::vector<double> p = divergence(u, v);
  solver.solve(p, p);
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) {
      u[at(y, x)] -= (p[at(y, x)] - p[at(y, x - 1)]) / dx;
      if (y > 0) v[at(y, x)] -= (p[at(y, x)] - p[at(y - 1, x)]) / dy;  // v stays zero on the walls
    }
  }

  const double after = root_mean_square(divergence(u, v));
  const bool right = after < 1e-13 * before;
  std::printf("the divergence falls from %.1e to %.1e: %s\n", before, after, right ? "correct" : "WRONG");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
