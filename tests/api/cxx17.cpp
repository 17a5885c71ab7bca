// A user's program, in strict C++17.
#include <complex>
#include <vector>

#include <quarterwave/classic.hpp>
#include <quarterwave/quarterwave.hpp>

#if defined(CUDART_VERSION) || defined(CUDA_VERSION)
#error "the public headers must not include CUDA's"
#endif

int main() try {
  qw::Problem problem;
  problem.shape = {2, 8, 8, 4};
  problem.axes = {{1, qw::Kind::dft}, {2, qw::Kind::dft}, {3, qw::Kind::dct2}};
  const qw::Plan<float, std::complex<float>> plan(problem);

  std::vector<float> field(512, 1);
  std::vector<std::complex<float>> spectrum(320);  // plan.spectrum_shape() is (2, 8, 5, 4)
  plan.forward(field, spectrum);
  plan.inverse(spectrum, field);
  return std::abs(spectrum[0] - 512.0F) < 1e-3F && std::abs(field[9] - 1) < 1e-6F ? 0 : 1;
} catch (const qw::Error&) {
  return 1;
}
