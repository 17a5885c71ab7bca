// Each row is multiplied by its mass: for widths the cell's share of the axis, which makes the system
// symmetric, and keeps every quantity of the elimination about as large as a flux.
#include "host/operators/stretched_axis.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "host/math/pivoting.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

constexpr double double_epsilon = std::numeric_limits<double>::epsilon();

bool has_rows(const PoissonAxis& axis) {
  return !(axis.rows.lower.empty() && axis.rows.diagonal.empty() && axis.rows.upper.empty());
}

double magnitude_of(const TridiagonalRow<double>& row) {
  return std::abs(row.lower) + std::abs(row.upper) + std::abs(row.lower + row.upper + row.excess);
}

}  // namespace

bool is_stretched(const PoissonAxis& axis) { return !axis.widths.empty() || has_rows(axis); }

StretchedAxis::StretchedAxis(const PoissonAxis& axis, std::size_t dimension, std::int64_t length,
                             double epsilon)
    : dimension_(dimension) {
  if (!axis.widths.empty() && has_rows(axis))
    refuse("axis ", dimension, ": it has both widths and rows; give one");
  if (axis.grid != Grid::cell)
    refuse("axis ", dimension,
           has_rows(axis) ? ": its rows say where the points are, so it cannot have a vertex grid too"
                          : ": widths are those of a cell-centred grid; for vertices, give the rows");
  has_rows(axis) ? take_rows(axis, length, epsilon) : take_widths(axis, length);
  weigh_rows();
}

void StretchedAxis::take_widths(const PoissonAxis& axis, std::int64_t length) {
  const std::vector<double>& widths = axis.widths;
  if (std::ssize(widths) != length)
    refuse("axis ", dimension_, " has ", length, " cells, but ", widths.size(), " widths");
  const std::size_t n = widths.size();
  for (std::size_t j = 0; j < n; ++j) {
    if (!(widths[j] > 0) || std::isinf(widths[j]))
      refuse("axis ", dimension_, ": a width must be positive and finite, but that of cell ", j, " is ",
             widths[j]);
  }
  for (std::size_t j = 0; j < n; ++j) {
    const auto coupling = [&](std::size_t other) {
      return n == 1 ? 0 : 2 / (widths[j] + widths[other]) / widths[j];
    };
    rows_.push_back({coupling((j + n - 1) % n), coupling((j + 1) % n), 0, widths[j]});
  }
  conservative_ = axis.low != Boundary::dirichlet && axis.high != Boundary::dirichlet;
  if (axis.low == Boundary::periodic) return;

  // The mirror image of the last cell holds what gives the wall its value or its slope.
  const auto add_wall = [](TridiagonalRow<double>& row, Boundary boundary, double outwards) {
    const double width = row.mass;
    if (boundary == Boundary::neumann) return -outwards / width;
    row.excess += 2 / width / width;
    return -2 / width / width;
  };
  rows_.front().lower = rows_.back().upper = 0;
  low_weight_ = add_wall(rows_.front(), axis.low, -1);
  high_weight_ = add_wall(rows_.back(), axis.high, 1);
}

void StretchedAxis::take_rows(const PoissonAxis& axis, std::int64_t length, double epsilon) {
  const auto& [lower, diagonal, upper] = axis.rows;
  if (std::ssize(lower) != length || std::ssize(diagonal) != length || std::ssize(upper) != length) {
    refuse("axis ", dimension_, " has ", length, " points, but its three diagonals have ", lower.size(), ", ",
           diagonal.size(), " and ", upper.size(), " entries");
  }
  for (std::size_t j = 0; j < diagonal.size(); ++j) {
    if (!std::isfinite(lower[j]) || !std::isfinite(diagonal[j]) || !std::isfinite(upper[j]))
      refuse("axis ", dimension_, ": the rows must be finite, but row ", j, " is ", lower[j], ", ",
             diagonal[j], ", ", upper[j]);
    rows_.push_back({lower[j], upper[j], 0, 1});
  }
  if (axis.low != Boundary::periodic) {
    low_weight_ = -std::exchange(rows_.front().lower, 0);
    high_weight_ = -std::exchange(rows_.back().upper, 0);
  }
  for (std::size_t j = 0; j < diagonal.size(); ++j)
    rows_[j].excess = -(rows_[j].lower + rows_[j].upper + diagonal[j]);

  // A sum that is only the rounding of the caller's arithmetic is 0. That arithmetic was in double, unless
  // every row adds up to 0 in the solver's precision.
  const auto adds_up = [&](const TridiagonalRow<double>& row, double rounding) {
    const double given = std::abs(&row == &rows_.front() ? low_weight_ : 0) +
                         std::abs(&row == &rows_.back() ? high_weight_ : 0);
    return std::abs(row.excess) <= 2 * rounding * (magnitude_of(row) + given);
  };
  const bool all_add_up =
      std::ranges::all_of(rows_, [&](const TridiagonalRow<double>& row) { return adds_up(row, epsilon); });
  for (TridiagonalRow<double>& row : rows_) {
    if (all_add_up || adds_up(row, double_epsilon)) row.excess = 0;
  }
  if (length == 1) rows_[0].lower = rows_[0].upper = 0;
  conservative_ = all_add_up && find_masses();
}

// The masses of rows that add up to 0 are their left null vector. The same net flux,
// mass[j] upper[j] - mass[j+1] lower[j+1], then passes between all neighbours. A wall makes it 0.
bool StretchedAxis::find_masses() {
  const std::size_t n = rows_.size();
  std::vector<double> without_flux{1};
  std::vector<double> per_flux{0};
  const bool periodic = rows_.front().lower != 0;
  for (std::size_t j = 0; j + (periodic ? 0 : 1) < n; ++j) {
    const double lower = rows_[(j + 1) % n].lower;
    if (!(lower > 0 && rows_[j].upper > 0)) return false;
    without_flux.push_back(without_flux[j] * rows_[j].upper / lower);
    per_flux.push_back((per_flux[j] * rows_[j].upper + 1) / lower);
  }
  if (!periodic && rows_.back().upper != 0) return false;
  const double flux = periodic ? (without_flux[n] - 1) / per_flux[n] : 0;
  std::vector<double> masses;
  for (std::size_t j = 0; j < n; ++j) masses.push_back(without_flux[j] - flux * per_flux[j]);
  if (!std::ranges::all_of(masses, [](double mass) { return mass > 0 && std::isfinite(mass); })) return false;
  for (std::size_t j = 0; j < n; ++j) rows_[j].mass = masses[j];
  return true;
}

void StretchedAxis::weigh_rows() {
  long double total = 0;
  for (const TridiagonalRow<double>& row : rows_) total += row.mass;
  largest_dominant_sum_ = weakest_row_ = HUGE_VAL;
  for (TridiagonalRow<double>& row : rows_) {
    norm_ = std::max(norm_, magnitude_of(row));
    if (row.lower != 0 || row.upper != 0 || row.excess != 0)
      weakest_row_ = std::min(weakest_row_, magnitude_of(row));
    largest_dominant_sum_ = std::min(largest_dominant_sum_,
                                     row.excess + 2 * (std::min(row.lower, 0.0) + std::min(row.upper, 0.0)));
    const auto mass = static_cast<double>(row.mass / total);
    row = {mass * row.lower, mass * row.upper, mass * row.excess, mass};
  }
}

// Two steps of inverse iteration find the mode that is nearest to singular, and how near it is. That is
// compared with how far the uncertainty, and the rounding of the diagonal, can move that mode's eigenvalue.
bool StretchedAxis::is_singular_with(double sum, double uncertainty) const {
  const auto n = std::ssize(rows_);
  std::minstd_rand random;
  std::vector<double> mode(rows_.size());
  for (double& value : mode) value = static_cast<double>(random()) / std::minstd_rand::max();
  std::vector<double> kept(rows_.size() * band_reach);
  double growth = 1;
  for (int step = 0; step < 2; ++step) {
    PivotedLine<double>{rows_.data(), n, sum, 1, mode.data(), 1, mode.data(), 1}.solve(kept.data(), n);
    const double largest = std::abs(std::ranges::max(mode, {}, [](double value) { return std::abs(value); }));
    double squares = 0;
    for (std::size_t j = 0; j < mode.size(); ++j)
      squares += rows_[j].mass * (mode[j] / largest) * (mode[j] / largest);
    growth = largest * std::sqrt(squares);
    for (double& value : mode) value /= growth;
  }
  for (std::size_t j = 0; j < mode.size(); ++j)
    uncertainty += double_epsilon * magnitude_of(rows_[j]) * mode[j] * mode[j];
  return !(growth * uncertainty < 1);
}

TridiagonalPass StretchedAxis::pass(double scale) const {
  std::vector<TridiagonalRow<double>> rows = rows_;
  for (TridiagonalRow<double>& row : rows)
    row = {scale * row.lower, scale * row.upper, scale * row.excess, row.mass};
  TridiagonalPass pass;
  pass.length = std::ssize(rows);
  pass.rows = std::make_shared<const std::vector<TridiagonalRow<double>>>(std::move(rows));
  pass.largest_dominant_sum = scale * largest_dominant_sum_;
  pass.conservative = conservative_;
  return pass;
}

}  // namespace qw::detail
