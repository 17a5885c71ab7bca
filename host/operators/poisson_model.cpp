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
#include <utility>

#include "host/api/checked_problem.hpp"
#include "host/dispatch/host_memory.hpp"
#include "host/operators/free_space.hpp"
#include "host/operators/round_trip.hpp"
#include "host/plan/range_guard.hpp"
#include "host/support/text.hpp"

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

void check_axis(const PoissonAxis& axis, std::size_t dimension, std::int64_t n, bool open) {
  for (const Boundary boundary : {axis.low, axis.high}) {
    if (boundary > Boundary::open)
      refuse("axis ", dimension, ": ", static_cast<int>(boundary), " is not a boundary");
  }
  if (axis.grid > Grid::vertex)
    refuse("axis ", dimension, ": ", static_cast<int>(axis.grid), " is not a grid");
  if (open && (axis.low != Boundary::open || axis.high != Boundary::open))
    refuse("axis ", dimension,
           ": open boundaries cannot be mixed with other kinds; both ends of every axis must be open");
  if (open && is_stretched(axis)) refuse("axis ", dimension, ": an open axis cannot be stretched");
  if ((axis.low == Boundary::periodic) != (axis.high == Boundary::periodic))
    refuse("axis ", dimension, ": it must be periodic at both ends or at neither");
  if (!is_stretched(axis) && (!(axis.spacing > 0) || std::isinf(axis.spacing)))
    refuse("axis ", dimension, ": the spacing must be positive and finite, got ", axis.spacing);
  const bool two_vertices =
      axis.grid == Grid::vertex && axis.low == Boundary::neumann && axis.high == Boundary::neumann;
  if (n < (two_vertices ? 2 : 1))
    refuse("axis ", dimension,
           two_vertices ? ": a vertex on each wall needs at least 2 points" : ": it needs at least 1 point",
           ", got ", n);
  if (static_cast<std::size_t>(n) > host_memory() / sizeof(double))
    throw OutOfMemory(join("axis ", dimension, ": ", n, " eigenvalues do not fit in memory"));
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
/// side. A lone vertex on a Neumann wall sees the Dirichlet wall twice, as its neighbour and as that one's
/// image.
double wall_weight(const PoissonAxis& axis, Side side, std::int64_t n) {
  const Boundary boundary = side == Side::low ? axis.low : axis.high;
  const bool seen_twice = n == 1 && axis.low != axis.high;
  const bool cell = axis.grid == Grid::cell;
  if (boundary == Boundary::periodic) return 0;
  if (boundary == Boundary::dirichlet) return (cell || seen_twice ? -2 : -1) / (axis.spacing * axis.spacing);
  return (side == Side::low ? 1 : -1) * (cell ? 1 : 2) / axis.spacing;
}

/// The sum of `shift` and one entry of each rising table that is nearest to 0. With no shift it skips an
/// exact 0.
double nearest_sum(const std::array<std::vector<double>, max_factors>& tables, double shift) {
  if (shift < 0) return tables[0].back() + tables[1].back() + tables[2].back() + shift;
  double nearest = HUGE_VAL;
  for (const double first : tables[0]) {
    auto low = tables[1].begin();
    for (auto high = tables[2].rbegin(); low != tables[1].end() && high != tables[2].rend();) {
      const double sum = first + *low + *high + shift;
      if (std::abs(sum) < std::abs(nearest) && !(shift == 0 && sum == 0)) nearest = sum;
      sum < 0 ? void(++low) : void(++high);
    }
  }
  return nearest;
}

struct TypeFacts {
  const char* name;
  double epsilon;
  /// Eigenvalues, and their ratios, lie between this and its inverse. That leaves room for what multiplies
  /// them.
  double least;
};

TypeFacts facts_of(Precision precision) {
  if (precision == Precision::f32) return {"float", std::numeric_limits<float>::epsilon(), 1e-26};
  return {"double", std::numeric_limits<double>::epsilon(), 1e-280};
}

}  // namespace

PoissonModel::PoissonModel(const PoissonProblem& problem, Precision precision)
    : precision_(precision),
      spectral_(problem.eigenvalues == Eigenvalues::spectral),
      shift_(problem.shift),
      shape_(problem.shape),
      transform_{problem.shape},
      eigenvalues_(problem.shape.size()) {
  check_shape(problem.shape);
  if (problem.axes.empty() || problem.axes.size() > max_factors)
    refuse("a Poisson problem has 1 to 3 axes, got ", problem.axes.size());
  if (problem.eigenvalues > Eigenvalues::spectral)
    refuse(static_cast<int>(problem.eigenvalues), " is not a kind of eigenvalues");
  open_ = std::ranges::any_of(problem.axes, [](const PoissonAxis& axis) {
    return axis.low == Boundary::open || axis.high == Boundary::open;
  });

  std::vector<std::size_t> dimensions;
  for (const PoissonAxis& axis : problem.axes) {
    const std::size_t dimension =
        dimensions.emplace_back(checked_position(axis.index, problem.shape, dimensions));
    check_axis(axis, dimension, shape_[dimension], open_);
    axes_.push_back({static_cast<int>(dimension), axis.spacing, axis.low, axis.high, axis.grid});
    open_                ? add_open(axis, dimension)
    : is_stretched(axis) ? add_stretched(axis, dimension)
                         : add_uniform(axis, dimension);
  }
  check_range(shift_);
  if (open_) {
    if (axes_.size() == 1) refuse("open boundaries need two or three axes, got 1");
    check_open(shift_);
    // The axis that is nearest in memory is the halved one.
    const Footprint source(shape_, problem.source_strides, 1, "source");
    std::ranges::stable_sort(transform_.axes, std::greater(), [&](const Axis& axis) {
      return std::pair(shape_[axis.index] == 1, std::abs(source.strides[axis.index]));
    });
    return;
  }

  sorted_.fill({0});
  for (std::size_t i = 0; i < dimensions.size(); ++i) {
    if (!eigenvalues_[dimensions[i]].empty()) sorted_.at(i) = eigenvalues_[dimensions[i]];
    std::ranges::sort(sorted_.at(i));
  }
  std::ranges::sort(sorted_, {}, &std::vector<double>::size);
  if (stretched_) {
    check_stretched(shift_);
  } else {
    table_scale_ = power_of_two_below(std::max(1.0, facts_of(precision).least / check_uniform(shift_)));
  }
}

void PoissonModel::add_uniform(const PoissonAxis& axis, std::size_t dimension) {
  const std::int64_t n = shape_[dimension];
  const Basis basis = basis_of(axis, n);
  transform_.axes.push_back({static_cast<int>(dimension), basis.kind});
  for (std::int64_t k = 0; k < n; ++k) {
    const double angle = angle_of(basis, k, n);
    const double root = (spectral_ ? angle : 2 * std::sin(angle / 2)) / axis.spacing;
    eigenvalues_[dimension].push_back(-root * root);
  }
  norm_ -= std::ranges::min(eigenvalues_[dimension]);
  walls_.push_back({dimension, 0, wall_weight(axis, Side::low, n)});
  walls_.push_back({dimension, n - 1, wall_weight(axis, Side::high, n)});
}

void PoissonModel::add_stretched(const PoissonAxis& axis, std::size_t dimension) {
  if (stretched_)
    refuse("only one axis can be stretched, but axis ", stretched_->dimension(), " and axis ", dimension,
           " are");
  stretched_.emplace(axis, dimension, shape_[dimension], facts_of(precision_).epsilon);
  // A real kind for any length, whose round trip multiplies by that length.
  transform_.axes.push_back({static_cast<int>(dimension), Kind::hartley});
  norm_ += stretched_->norm();
  walls_.push_back({dimension, 0, stretched_->wall_weight(Side::low)});
  walls_.push_back({dimension, shape_[dimension] - 1, stretched_->wall_weight(Side::high)});
}

void PoissonModel::add_open(const PoissonAxis& axis, std::size_t dimension) {
  transform_.shape[dimension] = open_length(shape_[dimension]);
  transform_.axes.push_back({static_cast<int>(dimension), Kind::dft});
  norm_ += 4 / axis.spacing / axis.spacing;
  walls_.push_back({dimension, 0, 0});
  walls_.push_back({dimension, shape_[dimension] - 1, 0});
}

void PoissonModel::check_range(double shift) const {
  if (!std::isfinite(shift)) refuse("the shift must be finite, got ", shift);
  const auto [type, epsilon, least] = facts_of(precision_);
  const double norm = norm_ + std::abs(shift);
  if (norm != 0 && !(norm > least && norm < 1 / least))
    refuse("the spacings and the shift give eigenvalues of size ", norm, ", which is beyond the range of ",
           type);
}

void PoissonModel::check_open(double shift) const {
  if (shift > 0)
    refuse("with open boundaries the shift cannot be positive, since the waves that leave are complex; got ",
           shift);
  const auto [type, epsilon, least] = facts_of(precision_);
  for (const PoissonAxis& axis : axes_) {
    const double extent = axis.spacing * static_cast<double>(shape_[axis.index]);
    if (!(extent * extent * std::max(1.0, norm_ - shift) < 1 / least))
      refuse("axis ", axis.index, ": with an extent of ", extent,
             " the Green's function is beyond the range of ", type);
    if (shift != 0 && -shift * extent * extent < 1e-200)
      refuse("the shift ", shift, " is too small to tell from 0");
  }
}

double PoissonModel::check_uniform(double shift) const {
  const auto [type, epsilon, least] = facts_of(precision_);
  const double norm = norm_ + std::abs(shift);
  const double nearest = nearest_sum(sorted_, shift);
  // An eigenvalue that the caller computed as 2 - 2 cos(angle) is only as exact as the operator's norm.
  const double computed = shift > 0 ? 2 * std::numeric_limits<double>::epsilon() : least;
  if (shift != 0 && std::abs(nearest) <= std::max(4 * epsilon * std::abs(shift), computed * norm)) {
    refuse("the shift ", shift, " hits the Laplacian's eigenvalue ", nearest - shift, " in ", type,
           ", so there is no one solution");
  }
  if (std::abs(nearest) <= least * norm)
    refuse("the spacings are so unequal that the smallest eigenvalue is beyond the range of ", type);
  return std::abs(nearest);
}

void PoissonModel::check_stretched(double shift) const {
  const auto [type, epsilon, least] = facts_of(precision_);
  const double smallest =
      std::min(stretched_->weakest_row(), shift > 0 ? shift : std::abs(nearest_sum(sorted_, shift)));
  if (smallest <= least * std::max(1.0, norm_))
    refuse("the widths, the spacings and the shift give a coefficient of size ", smallest,
           ", which is beyond the range of ", type);

  // Only the few lines whose diagonal does not dominate can be singular. They have the largest sums.
  for (const double entry : sorted_[1]) {
    const double first = sorted_[0].front() + entry;
    double previous = HUGE_VAL;
    for (auto second = sorted_[2].rbegin(); second != sorted_[2].rend(); previous = *second++) {
      const double sum = first + *second + shift;
      const double uncertainty = 4 * epsilon * std::max(std::abs(shift), -(first + *second));
      if (sum + uncertainty < stretched_->largest_dominant_sum()) break;
      const bool loses_its_mean = shift == 0 && sum == 0 && stretched_->is_conservative();
      if (*second == previous || loses_its_mean || !stretched_->is_singular_with(sum, uncertainty)) continue;
      refuse("axis ", stretched_->dimension(), ": its rows are singular in ", type,
             shift == 0 ? "" : join(" with the shift ", shift),
             first + *second == 0 ? "" : join(" where the other axes have the eigenvalue ", first + *second),
             ", so there is no one solution");
    }
  }
}

double PoissonModel::table_shift(std::optional<double> given) const {
  if (!given || *given == shift_) return shift_ * table_scale_;
  if (open_) refuse("with open boundaries the shift is in the plan's kernel, so a call cannot change it");
  check_range(*given);
  if (stretched_) {
    check_stretched(*given);
  } else if (const TypeFacts type = facts_of(precision_);
             check_uniform(*given) * table_scale_ < 1e-9 * type.least) {
    refuse("the shift ", *given, " gives an eigenvalue that is beyond the range of ", type.name,
           " for this plan");
  }
  return *given * table_scale_;
}

std::optional<std::size_t> PoissonModel::stretched_dimension() const {
  return stretched_ ? std::optional(stretched_->dimension()) : std::nullopt;
}

void PoissonModel::invert(Filter& filter, const std::vector<std::int64_t>& begin,
                          const std::vector<std::int64_t>& end, double scale) const {
  if (open_) return multiply_by_kernel(filter, begin, end);
  std::vector<std::vector<double>> tables(eigenvalues_.size());
  for (std::size_t d = 0; d < tables.size(); ++d) {
    for (std::int64_t k = begin[d]; !eigenvalues_[d].empty() && k < end[d]; ++k)
      tables[d].push_back(eigenvalues_[d][k] * scale * table_scale_);
  }
  filter.inverse.scale *= table_scale_;
  filter.multiplier.rule = Multiplier::Rule::reciprocal_sum;
  set_tables(filter, std::move(tables));
  if (!stretched_) return;
  const auto axis = std::ranges::find(filter.forward.axes, static_cast<int>(stretched_->dimension()),
                                      &TransformAxis::label);
  filter.inverse.scale *= static_cast<long double>(axis->length);
  filter.tridiagonal = stretched_->pass(scale);
  filter.tridiagonal_axis = static_cast<std::size_t>(axis - filter.forward.axes.begin());
}

// The kernel is even, so along the filter's own axes half of its spectrum is enough.
void PoissonModel::multiply_by_kernel(Filter& filter, const std::vector<std::int64_t>& begin,
                                      const std::vector<std::int64_t>& end) const {
  std::vector<OpenAxis> axes;
  for (const Axis& axis : transform_.axes) {
    const std::int64_t length = transform_.shape[axis.index];
    const bool whole = std::ranges::count(filter.forward.axes, axis.index, &TransformAxis::label) != 0;
    OpenAxis& open = axes.emplace_back(
        OpenAxis{std::ranges::find(axes_, axis.index, &PoissonAxis::index)->spacing, length, {}});
    for (std::int64_t k = begin[axis.index]; k < (whole ? length / 2 + 1 : end[axis.index]); ++k)
      open.bins.push_back(std::min(k, length - k));
  }
  std::vector<std::int64_t> strides(shape_.size());
  std::int64_t count = 1;
  for (std::size_t i = axes.size(); i-- > 0;)
    strides[transform_.axes[i].index] = std::exchange(count, count * std::ssize(axes[i].bins));
  if (static_cast<std::size_t>(count) > host_memory() / sizeof(double))
    throw OutOfMemory(join("the ", count, " values of the kernel's spectrum do not fit in memory"));

  keep_first(filter.forward, shape_, false);
  keep_first(filter.inverse, shape_, true);
  set_factor_strides(filter, 0, strides);
  filter.multiplier.mirrored = true;
  filter.multiplier.tables = {
      std::make_shared<const std::vector<double>>(free_space_spectrum(axes, spectral_, shift_, precision_))};
}

double PoissonModel::wall_scale() const {
  // It is more than 1 only if the source leaves room for that.
  double largest = std::min(8.0, norm_ / 8);
  for (const Wall& wall : walls_) largest = std::max(largest, std::abs(wall.weight));
  return largest == 0 ? 1 : power_of_two_below(8 / largest);
}

std::vector<std::size_t> PoissonModel::walls_of(const std::vector<Face>& faces) const {
  std::vector<std::size_t> found;
  for (const Face& face : faces) {
    if (open_) refuse("open boundaries have no wall to take values");
    if (spectral_) refuse("boundary values need finite-difference eigenvalues");
    if (face.side > Side::high) refuse(static_cast<int>(face.side), " is not a side");
    const std::size_t dimension = checked_position(face.axis, transform_.shape, {});
    const auto wall = std::ranges::find(walls_, dimension, &Wall::dimension);
    if (wall == walls_.end() || axes_[(wall - walls_.begin()) / 2].low == Boundary::periodic)
      refuse("axis ", dimension, " is ", wall == walls_.end() ? "a batch axis" : "periodic",
             ", and has no wall to take values");
    const std::size_t index =
        static_cast<std::size_t>(wall - walls_.begin()) + (face.side == Side::high ? 1 : 0);
    if (walls_[index].weight == 0)
      refuse("axis ", dimension, ": values on this wall would have no effect, since ",
             face.side == Side::low ? "the first lower" : "the last upper", " entry of the rows is 0");
    if (std::ranges::count(found, index) != 0)
      refuse("axis ", dimension, ": the values of one wall are given twice");
    found.push_back(index);
  }
  return found;
}

std::string PoissonModel::describe() const {
  const std::string text = join("Poisson solver in ", facts_of(precision_).name, ", shape ", shape_, ", ");
  if (open_)
    return join(text, "open boundaries, ", spectral_ ? "band-limited" : "integrated", " Green's function");
  return join(text, spectral_ ? "spectral" : "finite-difference", " eigenvalues",
              stretched_ ? join(", axis ", stretched_->dimension(), " stretched") : "");
}

}  // namespace qw::detail
