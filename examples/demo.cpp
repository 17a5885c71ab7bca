// Solves Poisson's equation, laplacian(u) = f, in a unit cube with walls: no flux passes any face.
//
// On a cell-centred grid, the functions cos(pi k x) that fit such walls are the basis of the DCT-II. So the
// solver transforms, divides by the eigenvalues and transforms back.
//
// usage: qw_demo [N [FILE.png]]
#include <dlfcn.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

#include "picture.hpp"

namespace {

using Field = std::vector<double>;  // n x n x n, row-major

constexpr double pi = 3.141592653589793;

/// g(x) = exp(cos(waves pi x)) at the cell centres. It is flat at both walls and holds infinitely many modes.
struct Profile {
  Profile(int waves, std::int64_t n) {
    for (std::int64_t i = 0; i < n; ++i) {
      const double angle = waves * pi * (i + 0.5) / n;
      value.push_back(std::exp(std::cos(angle)));
      curvature.push_back(std::pow(waves * pi, 2) * (std::pow(std::sin(angle), 2) - std::cos(angle)));
    }
  }
  std::vector<double> value;
  std::vector<double> curvature;  // g'' / g
};

/// A product of three profiles less its mean, and its Laplacian.
struct KnownSolution {
  explicit KnownSolution(std::int64_t n) : u(n * n * n), f(n * n * n) {
    const Profile x(1, n), y(2, n), z(3, n);
    const auto mean = [n](const Profile& g) {
      return std::accumulate(g.value.begin(), g.value.end(), 0.0) / n;
    };
    const double offset = mean(x) * mean(y) * mean(z);
    for (std::int64_t cell = 0; cell < n * n * n; ++cell) {
      const std::int64_t i = cell / (n * n), j = cell / n % n, k = cell % n;
      const double product = x.value[i] * y.value[j] * z.value[k];
      u[cell] = product - offset;
      f[cell] = product * (x.curvature[i] + y.curvature[j] + z.curvature[k]);
    }
  }
  Field u;
  Field f;
};

double relative_error(const Field& actual, const Field& expected) {
  double difference = 0;
  double size = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    difference += std::pow(actual[i] - expected[i], 2);
    size += std::pow(expected[i], 2);
  }
  return std::sqrt(difference / size);
}

bool run(std::int64_t n, const std::string& picture) {
  qw::PoissonProblem problem;
  problem.shape = {n, n, n};
  for (const int axis : {0, 1, 2}) problem.axes.push_back({axis, 1.0 / n, qw::Boundary::neumann});
  problem.eigenvalues = qw::Eigenvalues::spectral;
  const qw::PoissonSolver<double> solver(problem);

  KnownSolution known(n);
  Field& field = known.f;
  const auto start = std::chrono::steady_clock::now();
  solver.solve(field, field);
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;

  const bool on_gpu = solver.host_backend() == qw::Backend::cuda;
  const qw::SystemInfo system = qw::system_info();
  const std::string backend =
      on_gpu ? "cuda (" + system.devices.front().name + ")" : "cpu (" + system.cpu_target + ")";
  const bool simulated = on_gpu && dlsym(RTLD_DEFAULT, "qw_simulator_control") != nullptr;
  const char* remark = simulated ? " in the simulator; this is not a GPU timing"
                       : on_gpu  ? ", copies to and from the GPU included"
                                 : "";
  // From 32 points on, the modes that the grid cannot hold are below this.
  constexpr double tolerance = 1e-10;
  const double error = relative_error(field, known.u);
  const bool correct = error <= tolerance;

  std::printf("problem   Poisson's equation with walls, %d^3 cells, double precision\n", static_cast<int>(n));
  std::printf("back end  %s\n", backend.c_str());
  std::printf("time      %.1f ms%s\n", time.count(), remark);
  std::printf("error     %.1e against the known solution (relative L2): %s\n", error,
              correct ? "correct" : "WRONG");
  example::write_png(picture, example::draw(&field[n / 2 * n * n], static_cast<int>(n)));
  std::printf("picture   %s, the middle slice\n", picture.c_str());
  return correct;
}

}  // namespace

int main(int argc, char** argv) {
  char* end = nullptr;
  const std::int64_t n = argc > 1 ? std::strtoll(argv[1], &end, 10) : 128;
  if (argc > 3 || (end != nullptr && *end != '\0') || n < 32 || n > 1024) {
    std::fputs("usage: qw_demo [N [FILE.png]], with N from 32 to 1024\n", stderr);
    return 2;
  }
  try {
    return run(n, argc > 2 ? argv[2] : "poisson.png") ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "qw_demo: %s\n", error.what());
    return 1;
  }
}
