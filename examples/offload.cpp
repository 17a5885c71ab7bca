// Hands host data to a service: a batch of spectra, and a 3-D array that is larger than the memory budget.
#include <cmath>
#include <complex>
#include <iostream>
#include <vector>

#include <quarterwave/service.hpp>

int main() try {
  using Complex = std::complex<float>;
  std::vector<float> signals(256UL * 1000, 1);
  std::vector<Complex> spectra(256UL * 501);
  std::vector<float> field(64UL * 64 * 64, 1);

  // QW_BACKEND=cuda offloads even jobs as small as these.
  qw::ServiceOptions options;
  options.memory_budget = 512 << 10;
  qw::Service service(options);

  const qw::Problem batch{{256, 1000}, {{1}}};
  const qw::Problem cube{
      {64, 64, 64}, {{0, qw::Kind::dct2}, {1, qw::Kind::dct2}, {2, qw::Kind::dct2}}, qw::Norm::ortho};
  auto first = service.submit<float, Complex>(batch, qw::Direction::forward, signals, spectra);
  auto second = service.submit<float>(cube, qw::Direction::forward, field, field);

  for (const qw::JobReport& report : {first.get(), second.get()}) {
    if (report.backend == qw::Backend::cuda) {
      std::cout << "on the GPU, in " << report.gpu_chunks << " chunks\n";
    } else {
      std::cout << "on the CPU: " << report.reason << '\n';
    }
  }

  // A constant has only a zero frequency.
  const bool right = std::abs(spectra[255UL * 501] - 1000.0F) < 1e-2F && std::abs(spectra[1]) < 1e-2F &&
                     std::abs(field[0] - 512) < 1e-2F && std::abs(field[1]) < 1e-2F;
  std::cout << (right ? "correct\n" : "WRONG\n");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
