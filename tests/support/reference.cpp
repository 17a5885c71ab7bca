#include "tests/support/reference.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace qw::test {
namespace {

constexpr long double sqrt2 = std::numbers::sqrt2_v<long double>;

struct ComplexArray {
  Shape shape;
  Line elements;
};

/// Replaces each line along an axis by its image, which has `length` elements.
void map_lines(ComplexArray& array, std::size_t axis, std::int64_t length,
               const std::function<Line(Line)>& image) {
  const std::int64_t old_length = std::exchange(array.shape[axis], length);
  const std::int64_t inner =
      element_count({array.shape.begin() + static_cast<int>(axis) + 1, array.shape.end()});
  Line result(element_count(array.shape));
  for (std::int64_t index = 0; index < std::ssize(result) / length; ++index) {
    const auto at = [&](std::int64_t j, std::int64_t n) {
      return (index / inner * n + j) * inner + index % inner;
    };
    Line line(old_length);
    const std::int64_t from = at(0, old_length);
    for (std::int64_t j = 0; j < old_length; ++j) line[j] = array.elements[from + j * inner];
    line = image(std::move(line));
    const std::int64_t to = at(0, length);
    for (std::int64_t k = 0; k < length; ++k) result[to + k * inner] = line[k];
  }
  array.elements = std::move(result);
}

Line conjugate(Line line) {
  for (Complex& z : line) z = std::conj(z);
  return line;
}

/// The real signal with these bins. As in NumPy, bins 0 and n/2 count with their real parts only.
Line from_half_spectrum(TrigonometricSums& sums, Line bins, std::int64_t n) {
  for (std::int64_t k = 1; 2 * k < n; ++k) bins[k] *= 2;
  bins.resize(n);
  Line signal = sums.exponential(conjugate(std::move(bins)));
  for (Complex& z : signal) z = z.real();
  return signal;
}

Line pack(const Line& bins) {
  const std::size_t half = bins.size() / 2;
  Line packed{bins[0].real(), bins[half].real()};
  for (std::size_t k = 1; k < half; ++k) packed.insert(packed.end(), {bins[k].real(), bins[k].imag()});
  return packed;
}

Line unpack(const Line& packed) {
  Line bins{packed[0]};
  for (std::size_t j = 2; j < packed.size(); j += 2)
    bins.emplace_back(packed[j].real(), packed[j + 1].real());
  bins.push_back(packed[1]);
  return bins;
}

Line to_halfcomplex(const Line& bins) {
  Line reals(bins.size());
  for (std::size_t k = 0; k < bins.size(); ++k)
    reals[k] = 2 * k <= bins.size() ? bins[k].real() : bins[bins.size() - k].imag();
  return reals;
}

Line from_halfcomplex(const Line& reals) {
  Line bins{reals[0]};
  for (std::size_t k = 1; 2 * k <= reals.size(); ++k)
    bins.emplace_back(reals[k].real(), reals[reals.size() - k].real());
  return bins;
}

Line hartley(TrigonometricSums& sums, const Line& x) {
  Line y = sums.cosine(x);
  std::ranges::transform(y, sums.sine(x), y.begin(), std::plus<>());
  return y;
}

Kind inverse_kind(Kind kind) {
  switch (kind) {
    case Kind::dct2: return Kind::dct3;
    case Kind::dct3: return Kind::dct2;
    case Kind::dst2: return Kind::dst3;
    case Kind::dst3: return Kind::dst2;
    default: return kind;
  }
}

/// Twice the sum, in which a term that lies on an axis of symmetry counts half. The orthogonal form
/// multiplies such terms by sqrt 2, and divides the results that lie on one by it.
Line sine_or_cosine(TrigonometricSums& sums, Kind kind, bool orthogonal, Line x) {
  const long double term_weight = orthogonal ? sqrt2 / 2 : 0.5L;
  if (kind == Kind::dct1 || kind == Kind::dct3) x.front() *= term_weight;
  if (kind == Kind::dct1 || kind == Kind::dst3) x.back() *= term_weight;
  const bool cosine = kind == Kind::dct1 || kind == Kind::dct2 || kind == Kind::dct3 || kind == Kind::dct4;
  Line y = cosine ? sums.cosine(x) : sums.sine(x);
  for (Complex& z : y) z *= 2;
  if (orthogonal && (kind == Kind::dct1 || kind == Kind::dct2)) y.front() /= sqrt2;
  if (orthogonal && (kind == Kind::dct1 || kind == Kind::dst2)) y.back() /= sqrt2;
  return y;
}

long double scale(Norm norm, Direction direction, long double period) {
  if (norm == Norm::ortho) return 1 / std::sqrt(period);
  return norm == (direction == Direction::forward ? Norm::forward : Norm::backward) ? 1 / period : 1;
}

void fill(ComplexArray& array, const Values& values, bool complex) {
  for (std::size_t j = 0; j < array.elements.size(); ++j)
    array.elements[j] = complex ? Complex(values[2 * j], values[2 * j + 1]) : Complex(values[j], 0);
}

ExactValues scaled_values(const ComplexArray& array, long double factor, bool complex) {
  ExactValues result;
  result.reserve(array.elements.size() * (complex ? 2 : 1));
  for (const Complex& z : array.elements) {
    result.push_back(factor * z.real());
    if (complex) result.push_back(factor * z.imag());
  }
  return result;
}

}  // namespace

std::int64_t element_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies<>());
}

std::size_t position(const Problem& problem, const Axis& axis) {
  return axis.index < 0 ? axis.index + std::ssize(problem.shape) : axis.index;
}

std::size_t halved_position(const Problem& problem) {
  for (auto axis = problem.axes.rbegin(); axis != problem.axes.rend(); ++axis) {
    if (axis->kind == Kind::dft) return position(problem, *axis);
  }
  throw std::invalid_argument("a half spectrum needs a dft axis");
}

std::int64_t transform_length(const Problem& problem, const Axis& axis) {
  return axis.length != 0 ? axis.length : problem.shape[position(problem, axis)];
}

Shape spectrum_shape(const Problem& problem, Domain domain) {
  Shape shape = problem.shape;
  for (const Axis& axis : problem.axes) {
    const bool halved = domain == Domain::half && position(problem, axis) == halved_position(problem);
    const std::int64_t n = transform_length(problem, axis);
    shape[position(problem, axis)] = axis.modes != 0 ? axis.modes : halved ? n / 2 + 1 : n;
  }
  return shape;
}

Angles forward_angles(Kind kind, std::int64_t n) {
  switch (kind) {
    case Kind::dft:
    case Kind::packed:
    case Kind::halfcomplex:
    case Kind::hartley: return {n, 0, 0};
    case Kind::dct1: return {2 * (n - 1), 0, 0};
    case Kind::dct2: return {2 * n, 1, 0};
    case Kind::dct3: return {2 * n, 0, 1};
    case Kind::dst1: return {2 * (n + 1), 2, 2};
    case Kind::dst2: return {2 * n, 1, 2};
    case Kind::dst3: return {2 * n, 2, 1};
    case Kind::dct4:
    case Kind::dst4: return {2 * n, 1, 1};
  }
  throw std::invalid_argument("the reference does not know this kind");
}

static Line dft_in_reals(TrigonometricSums& sums, Kind kind, bool forward, const Line& x) {
  const bool packed = kind == Kind::packed;
  if (forward) return packed ? pack(sums.exponential(x)) : to_halfcomplex(sums.exponential(x));
  return from_half_spectrum(sums, packed ? unpack(x) : from_halfcomplex(x), std::ssize(x));
}

/// Cuts a line or pads it with zeros. With `negative_frequencies`, that happens between those and the others.
static void resize_lines(ComplexArray& array, std::size_t axis, std::int64_t length,
                         bool negative_frequencies) {
  const std::int64_t kept = std::min(length, array.shape[axis]);
  if (length == array.shape[axis]) return;
  map_lines(array, axis, length, [&](const Line& x) {
    Line y(length);
    for (std::int64_t j = 0; j < kept; ++j) {
      const std::int64_t frequency = negative_frequencies && 2 * j >= kept ? j - kept : j;
      y[(frequency + length) % length] = x[(frequency + std::ssize(x)) % std::ssize(x)];
    }
    return y;
  });
}

ExactValues reference(const Problem& problem, Domain domain, Direction direction, const Values& input,
                      Summation summation) {
  const bool forward = direction == Direction::forward;
  const bool complex_input = domain == Domain::complex || (domain == Domain::half && !forward);
  const bool complex_output = domain == Domain::complex || (domain == Domain::half && forward);

  ComplexArray array{forward ? problem.shape : spectrum_shape(problem, domain), {}};
  array.elements.resize(element_count(array.shape));
  if (input.size() != array.elements.size() * (complex_input ? 2 : 1)) {
    throw std::invalid_argument("the reference's input does not fit the shape");
  }
  fill(array, input, complex_input);

  // Axes commute, except that the halved one has to meet real data.
  const auto is_halved = [&](const Axis& axis) {
    return domain == Domain::half && position(problem, axis) == halved_position(problem);
  };
  std::vector<Axis> axes = problem.axes;
  std::partition(axes.begin(), axes.end(), [&](const Axis& axis) { return is_halved(axis) == forward; });

  long double period = 1;
  for (const Axis& axis : axes) {
    const std::size_t d = position(problem, axis);
    const std::int64_t n = transform_length(problem, axis);
    const Kind kind = forward ? axis.kind : inverse_kind(axis.kind);
    const bool halved = is_halved(axis);
    TrigonometricSums sums(n, forward_angles(kind, n), summation);
    period *= forward_angles(kind, n).period;
    const bool two_sided = kind == Kind::dft && !halved;
    resize_lines(array, d, halved && !forward ? n / 2 + 1 : n, two_sided && !forward);
    map_lines(array, d, halved && forward ? n / 2 + 1 : n, [&](Line x) {
      if (kind == Kind::packed || kind == Kind::halfcomplex) return dft_in_reals(sums, kind, forward, x);
      if (kind == Kind::hartley) return hartley(sums, x);
      if (kind != Kind::dft) return sine_or_cosine(sums, kind, problem.norm == Norm::ortho, std::move(x));
      if (forward) return sums.exponential(x);
      if (halved) return from_half_spectrum(sums, std::move(x), n);
      return conjugate(sums.exponential(conjugate(std::move(x))));
    });
    resize_lines(array, d, (forward ? spectrum_shape(problem, domain) : problem.shape)[d],
                 two_sided && forward);
  }

  const long double factor = scale(problem.norm, direction, period);
  return scaled_values(array, factor, complex_output);
}

}  // namespace qw::test
