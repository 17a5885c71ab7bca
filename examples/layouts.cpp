// Transforms of data where it lies: the interior of an array with a halo, and a real array in place.
#include <cmath>
#include <complex>
#include <cstdio>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace {

constexpr int ny = 12;
constexpr int nx = 20;

/// Whether this is the spectrum of a constant.
template <class Bin>
bool has_only_bin_zero(std::vector<Bin> spectrum, double value) {
  spectrum[0] -= value;
  bool right = true;
  for (const Bin& bin : spectrum) right = right && std::abs(bin) < 1e-12;
  return right;
}

bool skips_a_halo() {
  constexpr int row = nx + 2;
  std::vector<double> field((ny + 2) * row, NAN);
  for (int i = 0; i < ny * nx; ++i) field[(1 + i / nx) * row + 1 + i % nx] = 1;
  std::vector<double> spectrum(ny * nx);

  qw::Problem problem{{ny, nx}, {{0, qw::Kind::dct2}, {1, qw::Kind::dct2}}};
  problem.signal_strides = {row, 1};
  const qw::Plan<double> plan(problem);
  plan.forward(&field[row + 1], spectrum);  // from the first point inside the halo
  return has_only_bin_zero(spectrum, 4 * ny * nx);
}

bool works_in_place() {
  qw::Problem problem{{ny, nx}, {{0, qw::Kind::dft}, {1, qw::Kind::dft}}};
  const qw::Strides strides = qw::in_place_strides(problem);
  problem.signal_strides = strides.signal;
  problem.spectrum_strides = strides.spectrum;
  const qw::Plan<double, std::complex<double>> plan(problem);

  std::vector<std::complex<double>> spectrum(ny * (nx / 2 + 1));
  auto* field = reinterpret_cast<double*>(spectrum.data());
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) field[y * strides.signal[0] + x] = 1;
  }
  plan.forward(field, spectrum);
  std::puts(plan.describe().c_str());
  return has_only_bin_zero(spectrum, ny * nx);
}

}  // namespace

int main() try {
  const bool right = skips_a_halo() && works_in_place();
  std::puts(right ? "correct" : "WRONG");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
