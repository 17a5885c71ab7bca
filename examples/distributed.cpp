// A channel that is periodic along two axes and walled along the third, spread over MPI ranks.
//
//   mpirun -n 4 qw_distributed
#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <iostream>
#include <vector>

#include <quarterwave/mpi.hpp>

namespace {

constexpr std::int64_t n = 48;
constexpr double pi = 3.14159265358979323846;

/// sin(2 pi x) cos(4 pi y) cos(pi z) at the centres of a box's cells.
std::vector<double> wave_in(const qw::mpi::Box& box) {
  std::vector<double> values;
  const auto angle = [](std::int64_t index) { return pi * (static_cast<double>(index) + 0.5) / n; };
  for (std::int64_t i = box.begin[0]; i < box.end[0]; ++i) {
    for (std::int64_t j = box.begin[1]; j < box.end[1]; ++j) {
      for (std::int64_t k = box.begin[2]; k < box.end[2]; ++k)
        values.push_back(std::sin(2 * angle(i)) * std::cos(4 * angle(j)) * std::cos(angle(k)));
    }
  }
  return values;
}

/// The squared difference between `scale` times some values and others, summed over the ranks.
double error_of(double scale, const std::vector<double>& values, const std::vector<double>& expected) {
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) sum += std::pow(scale * values[i] - expected[i], 2);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return sum;
}

double there_and_back() {
  using Complex = std::complex<double>;
  const qw::Problem problem{{n, n, n}, {{0, qw::Kind::dft}, {1, qw::Kind::dft}, {2, qw::Kind::dct2}}};
  const qw::mpi::Box box = qw::mpi::slab(problem.shape, MPI_COMM_WORLD);
  const qw::mpi::Box bins = qw::mpi::transposed_box<double, Complex>(problem, box, MPI_COMM_WORLD);
  const qw::mpi::Plan<double, Complex> plan(problem, box, bins, MPI_COMM_WORLD);

  std::vector<double> field = wave_in(box);
  std::vector<Complex> spectrum(bins.size());
  plan.forward(field, spectrum);
  plan.inverse(spectrum, field);
  return error_of(1, field, wave_in(box));
}

double solve() {
  qw::PoissonProblem problem;
  problem.shape = {n, n, n};
  problem.axes = {{0, 1.0 / n}, {1, 1.0 / n}, {2, 1.0 / n, qw::Boundary::neumann}};
  problem.eigenvalues = qw::Eigenvalues::spectral;
  const qw::mpi::Box box = qw::mpi::pencil(problem.shape, MPI_COMM_WORLD);
  const qw::mpi::PoissonSolver<double> solver(problem, box, MPI_COMM_WORLD);

  std::vector<double> field = wave_in(box);
  solver.solve(field, field);
  return error_of(-21 * pi * pi, field, wave_in(box));
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  bool right = false;
  try {
    right = there_and_back() < 1e-20 && solve() < 1e-20;
    if (rank == 0) std::cout << (right ? "correct\n" : "WRONG\n");
  } catch (const std::exception& error) {  // the library's errors reach every rank
    if (rank == 0) std::cerr << error.what() << '\n';
  }
  MPI_Finalize();
  return right ? 0 : 1;
}
