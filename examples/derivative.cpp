// Spectral derivatives of exp(cos(a x)): on a periodic axis, and between walls at which it is flat.
#include <cmath>
#include <complex>
#include <cstdio>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace {

constexpr int n = 32;
constexpr double length = 3;

/// The function at the centres of n cells.
std::vector<double> sample(double a) {
  std::vector<double> f(n);
  for (int j = 0; j < n; ++j) f[j] = std::exp(std::cos(a * (j + 0.5) * length / n));
  return f;
}

double error_of(const std::vector<double>& slope, double a) {
  double sum = 0;
  for (int j = 0; j < n; ++j) {
    const double angle = a * (j + 0.5) * length / n;
    sum += std::pow(slope[j] + a * std::sin(angle) * std::exp(std::cos(angle)), 2);
  }
  return std::sqrt(sum / n);
}

std::vector<double> periodic_derivative(const std::vector<double>& f) {
  std::vector<std::complex<double>> ik(n / 2 + 1);
  for (int k = 0; 2 * k < n; ++k) ik[k] = {0, 2 * M_PI * k / length};  // bin n/2 of an even n stays zero
  const qw::Problem problem{{n}, {{0, qw::Kind::dft}}};
  const qw::SeparableFilter<double, std::complex<double>> d_dx(problem, {ik});

  std::vector<double> slope(n);
  d_dx.apply(f, slope);
  return slope;
}

std::vector<double> derivative_between_walls(const std::vector<double>& f) {
  const qw::Plan<double> cosines({{n}, {{0, qw::Kind::dct2}}});
  const qw::Plan<double> sines({{n}, {{0, qw::Kind::dst2}}});

  std::vector<double> slope(n);
  cosines.forward(f, slope);
  for (int k = 1; k < n; ++k) slope[k - 1] = -M_PI * k / length * slope[k];  // sine k is in bin k - 1
  slope[n - 1] = 0;
  sines.inverse(slope, slope);
  return slope;
}

}  // namespace

int main() try {
  constexpr double whole_wave = 2 * M_PI / length;
  constexpr double half_wave = M_PI / length;
  const double periodic = error_of(periodic_derivative(sample(whole_wave)), whole_wave);
  const double walls = error_of(derivative_between_walls(sample(half_wave)), half_wave);
  const bool right = periodic < 1e-13 && walls < 1e-13;
  std::printf("from %d points, the errors are %.1e (periodic) and %.1e (walls): %s\n", n, periodic, walls,
              right ? "correct" : "WRONG");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
