// Along one axis the eigenvectors are sines or cosines that advance by an angle theta from point to point,
// and the eigenvalue is -(2 sin(theta / 2) / h)^2, or -(theta / h)^2 for the Laplacian itself.
//
// A periodic axis has the same eigenvalue at k and -k, so its sines and cosines can stay real. The spectrum
// then fits the solution's array, where a complex one would need a workspace as large.
#include "host/operators/poisson_model.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "host/api/checked_problem.hpp"
#include "host/api/host_memory.hpp"
#include "host/api/text.hpp"

namespace qw::detail {
namespace {

/// With walls, theta is pi (k + offset) / (n + extra).
struct Basis {
  Kind kind;
  double offset;
  int extra;
};

/// By grid, and by whether the low and the high wall are Neumann's.
constexpr Basis bases[2][2][2] = {
    {{{Kind::dst2, 1, 0}, {Kind::dst4, 0.5, 0}}, {{Kind::dct4, 0.5, 0}, {Kind::dct2, 0, 0}}},
    {{{Kind::dst1, 1, 1}, {Kind::dst3, 0.5, 0}}, {{Kind::dct3, 0.5, 0}, {Kind::dct1, 0, -1}}}};

void check_axis(const PoissonAxis& axis, std::size_t dimension, std::int64_t n) {
  for (const Boundary boundary : {axis.low, axis.high}) {
    if (boundary > Boundary::neumann)
      refuse("axis ", dimension, ": ", static_cast<int>(boundary), " is not a boundary");
  }
  if (axis.grid > Grid::vertex)
    refuse("axis ", dimension, ": ", static_cast<int>(axis.grid), " is not a grid");
  if ((axis.low == Boundary::periodic) != (axis.high == Boundary::periodic))
    refuse("axis ", dimension, ": it must be periodic at both ends or at neither");
  if (!(axis.spacing > 0) || std::isinf(axis.spacing))
    refuse("axis ", dimension, ": the spacing must be positive and finite, got ", axis.spacing);
  const bool two_vertices =
      axis.grid == Grid::vertex && axis.low == Boundary::neumann && axis.high == Boundary::neumann;
  if (n < (two_vertices ? 2 : 1))
    refuse("axis ", dimension,
           two_vertices ? ": a vertex on each wall needs at least 2 points" : ": it needs at least 1 point",
           ", got ", n);
}

Basis basis_of(const PoissonAxis& axis, std::int64_t n) {
  if (axis.low == Boundary::periodic) return {n % 2 == 0 ? Kind::packed : Kind::halfcomplex, 0, 0};
  return bases[axis.grid == Grid::vertex ? 1 : 0][axis.low == Boundary::neumann ? 1 : 0]
              [axis.high == Boundary::neumann ? 1 : 0];
}

double angle_of(const Basis& basis, std::int64_t k, std::int64_t n) {
  if (basis.kind == Kind::packed) k = k == 1 ? n : k / 2 * 2;
  if (basis.kind == Kind::halfcomplex) k = 2 * std::min(k, n - k);
  return std::numbers::pi * (static_cast<double>(k) + basis.offset) / static_cast<double>(n + basis.extra);
}

/// The point outside a wall is what gives the wall its value or its slope. Its known part moves to the right
/// side.
double wall_weight(const PoissonAxis& axis, Side side) {
  const Boundary boundary = side == Side::low ? axis.low : axis.high;
  const bool cell = axis.grid == Grid::cell;
  if (boundary == Boundary::periodic) return 0;
  if (boundary == Boundary::dirichlet) return (cell ? -2 : -1) / (axis.spacing * axis.spacing);
  return (side == Side::low ? 1 : -1) * (cell ? 1 : 2) / axis.spacing;
}

/// The sum of one entry of each table that is nearest to 0, apart from an exact 0 if `skip_zero`.
double nearest_sum(std::vector<std::vector<double>> tables, bool skip_zero) {
  std::erase_if(tables, [](const std::vector<double>& table) { return table.empty(); });
  tables.resize(3, {0});
  std::ranges::sort(tables, {}, &std::vector<double>::size);
  for (std::vector<double>& table : tables) std::ranges::sort(table);
  double nearest = HUGE_VAL;
  for (const double first : tables[0]) {
    auto low = tables[1].begin();
    for (auto high = tables[2].rbegin(); low != tables[1].end() && high != tables[2].rend();) {
      const double sum = first + *low + *high;
      if (std::abs(sum) < std::abs(nearest) && !(skip_zero && sum == 0)) nearest = sum;
      sum < 0 ? void(++low) : void(++high);
    }
  }
  return nearest;
}

}  // namespace

PoissonModel::PoissonModel(const PoissonProblem& problem, Precision precision)
    : precision_(precision),
      spectral_(problem.eigenvalues == Eigenvalues::spectral),
      transform_{problem.shape} {
  check_shape(problem.shape);
  if (problem.axes.empty() || problem.axes.size() > max_factors)
    refuse("a Poisson problem has 1 to 3 axes, got ", problem.axes.size());
  if (problem.eigenvalues > Eigenvalues::spectral)
    refuse(static_cast<int>(problem.eigenvalues), " is not a kind of eigenvalues");
  if (!std::isfinite(problem.shift)) refuse("the shift must be finite, got ", problem.shift);

  std::vector<std::size_t> dimensions;
  eigenvalues_.resize(problem.shape.size());
  norm_ = std::abs(problem.shift);
  for (const PoissonAxis& axis : problem.axes) {
    const std::size_t dimension =
        dimensions.emplace_back(checked_position(axis.index, problem.shape, dimensions));
    const std::int64_t n = problem.shape[dimension];
    check_axis(axis, dimension, n);
    if (static_cast<std::size_t>(n) > host_memory() / sizeof(double))
      throw OutOfMemory(join("axis ", dimension, ": ", n, " eigenvalues do not fit in memory"));
    const Basis basis = basis_of(axis, n);
    transform_.axes.push_back({static_cast<int>(dimension), basis.kind});
    for (std::int64_t k = 0; k < n; ++k) {
      const double angle = angle_of(basis, k, n);
      const double root = (spectral_ ? angle : 2 * std::sin(angle / 2)) / axis.spacing;
      eigenvalues_[dimension].push_back(-root * root);
    }
    norm_ -= std::ranges::min(eigenvalues_[dimension]);
    walls_.push_back({dimension, 0, wall_weight(axis, Side::low)});
    walls_.push_back({dimension, n - 1, wall_weight(axis, Side::high)});
  }
  if (norm_ == 0) norm_ = 1;
  for (double& eigenvalue : eigenvalues_[dimensions.front()]) eigenvalue += problem.shift;
  for (std::vector<double>& table : eigenvalues_) {
    for (double& eigenvalue : table) eigenvalue /= norm_;
  }
  check_spectrum(problem.shift);
}

void PoissonModel::check_spectrum(double shift) const {
  const bool single = precision_ == Precision::f32;
  const char* type = single ? "float" : "double";
  const double epsilon =
      single ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
  // The scale of the inverse transform, and the values in between, need room on both sides.
  const double least = single ? 1e-26 : 1e-280;
  if (!(norm_ > least && norm_ < 1 / least))
    refuse("the spacings and the shift give eigenvalues of size ", norm_, ", which is beyond the range of ",
           type);
  const double nearest = nearest_sum(eigenvalues_, shift == 0);
  // An eigenvalue that the caller computed as 2 - 2 cos(angle) is only as exact as the operator's norm.
  const double computed = shift > 0 ? 2 * std::numeric_limits<double>::epsilon() : least;
  if (shift != 0 && std::abs(nearest) <= std::max(4 * epsilon * std::abs(shift) / norm_, computed)) {
    refuse("the shift ", shift, " hits the Laplacian's eigenvalue ", nearest * norm_ - shift, " in ", type,
           ", so there is no one solution");
  }
  if (std::abs(nearest) <= least)
    refuse("the spacings are so unequal that the smallest eigenvalue is beyond the range of ", type);
}

std::vector<std::size_t> PoissonModel::walls_of(const std::vector<Face>& faces) const {
  std::vector<std::size_t> found;
  for (const Face& face : faces) {
    if (spectral_) refuse("boundary values need finite-difference eigenvalues");
    if (face.side > Side::high) refuse(static_cast<int>(face.side), " is not a side");
    const std::size_t dimension = checked_position(face.axis, transform_.shape, {});
    const auto wall = std::ranges::find(walls_, dimension, &Wall::dimension);
    if (wall == walls_.end() || wall->weight == 0)
      refuse("axis ", dimension, " is ", wall == walls_.end() ? "a batch axis" : "periodic",
             ", and has no wall to take values");
    const std::size_t index =
        static_cast<std::size_t>(wall - walls_.begin()) + (face.side == Side::high ? 1 : 0);
    if (std::ranges::count(found, index) != 0)
      refuse("axis ", dimension, ": the values of one wall are given twice");
    found.push_back(index);
  }
  return found;
}

std::string PoissonModel::describe() const {
  return join("Poisson solver in ", precision_ == Precision::f32 ? "float" : "double", ", shape ",
              transform_.shape, ", ", spectral_ ? "spectral" : "finite-difference", " eigenvalues");
}

}  // namespace qw::detail
