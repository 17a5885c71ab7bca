// The Green's function is an integral of the heat kernel over time,
//
//   G(x) = -integral from 0 to infinity of exp(shift t) H(x1, t) H(x2, t) H(x3, t) dt,
//   H(x, t) = exp(-x^2 / 4t) / sqrt(4 pi t).
//
// At each time that is a product over the axes, and so are its integral over a cell, its band-limited part
// and their spectra. A quadrature over time therefore gives the spectrum as a sum of about a hundred products
// of one-dimensional tables. Any part of it can be computed alone, with no array of the doubled grid's size,
// and nothing cancels as it does in the closed form for a distant or a slender cell.
#include "host/operators/free_space.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

#include "host/api/transform_plan.hpp"
#include "host/math/factors.hpp"

namespace qw::detail {
namespace {

using std::numbers::pi;

struct Node {
  double place;
  double weight;
};

/// The trapezoidal rule in log t converges geometrically. Below `early` and above `late` the integrand is all
/// but a power of t, and a double-exponential change of variable cuts those tails short.
std::vector<Node> time_nodes(double early, double late, double shift, Precision precision) {
  const double step = precision == Precision::f64 ? 0.25 : 0.45;
  const double first = std::log(early);
  const double last = std::log(late);
  std::vector<Node> nodes;
  for (int i = 0; i * step < last - first + 8.2; ++i) {
    const double u = first - 3.7 + i * step;
    const double below = std::exp(first - u);
    const double above = std::exp(u - last);
    const double t = std::exp(u - below + above);
    if (shift * t < -46) break;
    nodes.push_back({t, step * t * (1 + below + above) * std::exp(shift * t)});
  }
  return nodes;
}

/// The Gauss-Legendre rule on [0, pi], by Newton's method.
std::vector<Node> angle_nodes() {
  constexpr int order = 64;
  std::vector<Node> nodes;
  for (int i = 0; i < order; ++i) {
    double x = std::cos(pi * (i + 0.75) / (order + 0.5));
    double slope = 0;
    for (int iteration = 0; iteration < 6; ++iteration) {
      double value = x;
      double previous = 1;
      for (int k = 2; k <= order; ++k)
        value = ((2 * k - 1) * x * value - (k - 1) * std::exchange(previous, value)) / k;
      slope = order * (previous - x * value) / ((1 - x) * (1 + x));
      x -= value / slope;
    }
    nodes.push_back({pi * (1 + x) / 2, pi / ((1 - x) * (1 + x) * slope * slope)});
  }
  return nodes;
}

// The heat that has reached point j from point 0, at a time in units of the spacing squared.

double heat_from_cell(double j, double time) {
  const double near = (j - 0.5) / (2 * std::sqrt(time));
  const double far = (j + 0.5) / (2 * std::sqrt(time));
  return (near > 0.5 ? std::erfc(near) - std::erfc(far) : std::erf(far) - std::erf(near)) / 2;
}

/// The integral of exp(-time a^2) cos(j a) / pi over the angles a from 0 to pi.
double heat_from_sinc(double j, double time, const std::vector<Node>& angles) {
  if (time > 4) return std::exp(-j * j / (4 * time)) / std::sqrt(4 * pi * time);
  if (j < 32) {
    double sum = 0;
    for (const auto& [angle, weight] : angles)
      sum += weight * std::exp(-time * angle * angle) * std::cos(j * angle);
    return sum / pi;
  }
  // Over all angles it would be 0 to rounding. That leaves minus the part beyond pi, which has an asymptotic
  // series.
  const std::complex<double> inverse = 1.0 / std::complex(2 * pi * time, -j);
  std::complex<double> term = inverse;
  double sum = 0;
  for (int m = 0; m < 16; ++m, term *= -2 * time * (2 * m - 1) * inverse * inverse) sum += term.real();
  return (std::fmod(j, 2) == 0 ? -1 : 1) * std::exp(-time * pi * pi) * sum / pi;
}

/// The sums below take this many neighbouring bins at once.
constexpr std::size_t bins_at_once = 8;

/// For each time, the spectrum of the heat at the wanted bins, in a row that is filled up with zeros.
struct AxisSpectra {
  std::size_t pitch;
  std::vector<double> values;

  AxisSpectra(const OpenAxis& axis, double spacing, const std::vector<Node>& times, bool spectral)
      : pitch(round_up(std::ssize(axis.bins), bins_at_once)), values(pitch * times.size()) {
    const std::vector<Node> angles = spectral ? angle_nodes() : std::vector<Node>();
    std::vector<double> heat(axis.length / 2 + 1);
    const TransformPlan even_transform({true}, {{std::ssize(heat)}, {{0, Kind::dct1}}},
                                       {Backend::cpu, -1, 1});
    for (std::size_t q = 0; q < times.size(); ++q) {
      const double time = times[q].place / spacing / spacing;
      for (std::size_t j = 0; j < heat.size(); ++j) {
        const auto place = static_cast<double>(j);
        heat[j] = spectral ? heat_from_sinc(place, time, angles) : heat_from_cell(place, time);
      }
      even_transform.run(false, {heat.data()}, {heat.data(), -1, true}, {}, {});
      for (std::size_t k = 0; k < axis.bins.size(); ++k) values[q * pitch + k] = heat[axis.bins[k]];
    }
  }
};

/// Appends the sums over time of `weights` times the spectra of the axes from `first` on.
void append_sums(const std::vector<OpenAxis>& axes, const std::vector<AxisSpectra>& spectra,
                 std::size_t first, const std::vector<double>& weights, std::vector<double>& result) {
  const auto& [pitch, values] = spectra[first];
  const std::size_t count = axes[first].bins.size();
  if (first + 1 < axes.size()) {
    std::vector<double> products(weights.size());
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t q = 0; q < weights.size(); ++q) products[q] = weights[q] * values[q * pitch + k];
      append_sums(axes, spectra, first + 1, products, result);
    }
    return;
  }
  for (std::size_t k = 0; k < count; k += bins_at_once) {
    std::array<double, bins_at_once> sums{};
    for (std::size_t q = 0; q < weights.size(); ++q) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < bins_at_once; ++i) sums[i] += weights[q] * values[q * pitch + k + i];
    }
    const std::array<double, bins_at_once> done = sums;
    result.insert(result.end(), done.begin(), done.begin() + std::min(bins_at_once, count - k));
  }
}

}  // namespace

std::int64_t open_length(std::int64_t points) {
  return 2 * fast_length(std::max<std::int64_t>(points - 1, 1), false);
}

std::vector<double> free_space_spectrum(const std::vector<OpenAxis>& axes, bool spectral, double shift,
                                        Precision precision) {
  // Lengths are in units of the padded grid's diagonal.
  double unit = 0;
  for (const OpenAxis& axis : axes) unit = std::hypot(unit, axis.spacing * static_cast<double>(axis.length));
  const double finest = std::ranges::min(axes, {}, &OpenAxis::spacing).spacing / unit;
  const double decay = -shift * unit * unit;
  const std::vector<Node> times =
      time_nodes((decay > 0 ? std::min(finest * finest, 1 / decay) : finest * finest) / 1000,
                 decay > 0 ? std::max(10.0, 300 / decay) : 10, -decay, precision);
  std::vector<double> weights;
  for (const Node& time : times) weights.push_back(-unit * unit * time.weight);
  std::vector<AxisSpectra> spectra;
  std::size_t count = 1;
  for (const OpenAxis& axis : axes) {
    spectra.emplace_back(axis, axis.spacing / unit, times, spectral);
    count *= axis.bins.size();
  }
  std::vector<double> result;
  result.reserve(count);
  append_sums(axes, spectra, 0, weights, result);

  // In a plane the integral diverges, by a constant. Taking away that for a distance of one unit leaves
  // ln(r / unit) / 2 pi. A constant reaches only the first bin.
  if (axes.size() == 2 && shift == 0 && axes[0].bins.front() == 0 && axes[1].bins.front() == 0) {
    double area = 1;
    for (const OpenAxis& axis : axes) area *= axis.spacing / unit * static_cast<double>(axis.length);
    double sum = area * std::log(unit) / (2 * pi);
    for (std::size_t q = 0; q < times.size() && times[q].place < 1e16; ++q) {
      const auto [t, weight] = times[q];
      const double heat = spectra[0].values[q * spectra[0].pitch] * spectra[1].values[q * spectra[1].pitch];
      sum += weight * (area * std::exp(-1 / (4 * t)) / (4 * pi * t) - heat);
    }
    result.front() = unit * unit * sum;
  }
  return result;
}

}  // namespace qw::detail
