// Finds the frequency of a tone, with a real transform of host data.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdio>
#include <vector>

#include <quarterwave/quarterwave.hpp>

int main() {
  qw::Problem problem;
  problem.shape = {8, 1000};            // 8 signals of 1000 points
  problem.axes = {{1, qw::Kind::dft}};  // axis 0 is not listed, so it is the batch
  const qw::Plan<float, std::complex<float>> plan(problem);

  std::vector<float> signal(8 * 1000);
  std::vector<std::complex<float>> spectrum(8 * 501);
  for (int j = 0; j < 1000; ++j) signal[j] = std::cos(2 * M_PI * 50 * j / 1000);
  plan.forward(signal, spectrum);  // spectrum[50] is now 500

  const auto is_weaker = [](auto a, auto b) { return std::abs(a) < std::abs(b); };
  const auto peak = std::max_element(spectrum.begin(), spectrum.end(), is_weaker) - spectrum.begin();
  std::printf("the peak is %g, in bin %td\n", std::abs(spectrum[peak]), peak);
  return peak == 50 && std::abs(spectrum[peak] - 500.0F) < 1e-3F ? 0 : 1;
}
