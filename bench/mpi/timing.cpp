// Times distributed transforms beside FFTW's, interleaved, on slabs of an N^3 grid with one thread to a rank.
//
//   mpirun -n 2 qw_bench_mpi [N]
#include <fftw3-mpi.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdio>
#include <functional>
#include <random>
#include <stdexcept>
#include <string>

#include <quarterwave/mpi.hpp>

namespace {

constexpr int rounds = 7;

struct Slabs {
  std::ptrdiff_t n = 0;
  std::ptrdiff_t first = 0;
  std::ptrdiff_t count = 0;
  std::ptrdiff_t room = 0;  // the elements that FFTW wants in each array
};

std::function<void()> fftw_run(std::ptrdiff_t n, bool cosine, double* in, double* out, unsigned flags) {
  auto* const plan = cosine ? fftw_mpi_plan_r2r_3d(n, n, n, in, out, MPI_COMM_WORLD, FFTW_REDFT10,
                                                   FFTW_REDFT10, FFTW_REDFT10, flags)
                            : fftw_mpi_plan_dft_3d(n, n, n, reinterpret_cast<fftw_complex*>(in),
                                                   reinterpret_cast<fftw_complex*>(out), MPI_COMM_WORLD,
                                                   FFTW_FORWARD, flags);
  return [owner = std::shared_ptr<fftw_plan_s>(plan, fftw_destroy_plan)] { fftw_execute(owner.get()); };
}

std::function<void()> fftw_run(std::ptrdiff_t n, bool cosine, float* in, float* out, unsigned flags) {
  auto* const plan = cosine ? fftwf_mpi_plan_r2r_3d(n, n, n, in, out, MPI_COMM_WORLD, FFTW_REDFT10,
                                                    FFTW_REDFT10, FFTW_REDFT10, flags)
                            : fftwf_mpi_plan_dft_3d(n, n, n, reinterpret_cast<fftwf_complex*>(in),
                                                    reinterpret_cast<fftwf_complex*>(out), MPI_COMM_WORLD,
                                                    FFTW_FORWARD, flags);
  return [owner = std::shared_ptr<fftwf_plan_s>(plan, fftwf_destroy_plan)] { fftwf_execute(owner.get()); };
}

double seconds_of(const std::function<void()>& run) {
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  run();
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime() - start;
}

/// FFTW's transposed spectrum has its first two axes swapped, and ours does not.
template <class Element>
void require_agreement(const Slabs& slabs, bool transposed, const Element* ours, const Element* theirs) {
  const std::ptrdiff_t n = slabs.n;
  std::array<double, 2> sums{};
  for (std::ptrdiff_t row = 0; row < slabs.count * n; ++row) {
    const Element* own = ours + n * (transposed ? row % n * slabs.count + row / n : row);
    for (std::ptrdiff_t k = 0; k < n; ++k) {
      sums[0] += std::norm(own[k] - theirs[n * row + k]);
      sums[1] += std::norm(own[k]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (const bool close = sums[0] < 1e-11 * sums[1]; !close) throw std::runtime_error("the results differ");
}

template <class T, class Element>
void compare(const Slabs& slabs, bool transposed, bool prints) {
  constexpr bool cosine = std::is_same_v<T, Element>;
  const std::ptrdiff_t n = slabs.n;
  const auto array = [&] {
    return qw::Buffer<Element>(static_cast<std::size_t>(slabs.room), qw::Memory::host);
  };
  auto input = array();
  auto ours = array();
  auto theirs = array();
  auto* const reals = reinterpret_cast<T*>(input.data());
  const auto fftw = fftw_run(n, cosine, reals, reinterpret_cast<T*>(theirs.data()),
                             FFTW_MEASURE | (transposed ? FFTW_MPI_TRANSPOSED_OUT : 0U));
  std::mt19937 random(static_cast<unsigned>(slabs.first));
  std::generate_n(reals, slabs.room * (cosine ? 1 : 2),
                  [&] { return std::uniform_real_distribution<T>(-1, 1)(random); });

  const qw::Kind kind = cosine ? qw::Kind::dct2 : qw::Kind::dft;
  const qw::mpi::Box signal{{slabs.first, 0, 0}, {slabs.first + slabs.count, n, n}};
  const qw::mpi::Box turned{{0, slabs.first, 0}, {n, slabs.first + slabs.count, n}};
  const qw::mpi::Plan<Element> plan({{n, n, n}, {{0, kind}, {1, kind}, {2, kind}}}, signal,
                                    transposed ? turned : signal, MPI_COMM_WORLD, {qw::Backend::cpu, -1, 1});
  const std::array<std::function<void()>, 2> runs{[&] { plan.forward(input, ours); }, fftw};
  for (const auto& run : runs) run();
  require_agreement(slabs, transposed, ours.data(), theirs.data());

  std::array best{HUGE_VAL, HUGE_VAL};
  for (int i = 0; i < 2 * rounds; ++i) best.at(i % 2) = std::min(best.at(i % 2), seconds_of(runs.at(i % 2)));
  if (prints)
    std::printf("| %s f%zu | %s | %.1f | %.1f | %.2f |\n", cosine ? "DCT-II" : "complex", 8 * sizeof(T),
                transposed ? "transposed" : "as the signal", 1e3 * best[0], 1e3 * best[1], best[1] / best[0]);
}

}  // namespace

int main(int argc, char** argv) try {
  MPI_Init(&argc, &argv);
  fftw_mpi_init();
  fftwf_mpi_init();
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  Slabs slabs{argc > 1 ? std::stol(argv[1]) : 256};
  slabs.room = fftw_mpi_local_size_3d(slabs.n, slabs.n, slabs.n, MPI_COMM_WORLD, &slabs.count, &slabs.first);
  if (rank == 0) std::puts("| Transform | Spectrum | Ours, ms | FFTW, ms | Ratio |\n|---|---|---|---|---|");
  for (const bool transposed : {false, true}) {
    compare<float, std::complex<float>>(slabs, transposed, rank == 0);
    compare<double, std::complex<double>>(slabs, transposed, rank == 0);
    compare<float, float>(slabs, transposed, rank == 0);
    compare<double, double>(slabs, transposed, rank == 0);
  }
  MPI_Finalize();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
