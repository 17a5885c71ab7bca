#include "tests/support/identities.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qw::test {
namespace {

Values rounded(const ExactValues& values, Precision precision) {
  Values result(values.size());
  std::ranges::transform(values, result.begin(), [&](long double value) {
    return precision == Precision::f32 ? static_cast<float>(value) : static_cast<double>(value);
  });
  return result;
}

ExactValues sum(const Values& a, const Values& b) {
  ExactValues result(a.begin(), a.end());
  for (std::size_t j = 0; j < b.size(); ++j) result[j] += b[j];
  return result;
}

/// A shift of each line of a signal, and the factors by which it multiplies the spectrum. Neither makes the
/// L2 norm larger. For a DFT the shift is x_(j-1). For the sine and cosine kinds, whose symmetry a one-sided
/// shift would break, it is (x_(j-1) + x_(j+1)) / 2.
class ShiftIdentity {
 public:
  explicit ShiftIdentity(const Case& c)
      : kind_(c.problem.axes.front().kind),
        domain_(c.domain),
        length_(c.problem.shape.back()),
        angles_(forward_angles(kind_, length_)),
        roots_(2 * angles_.period) {}

  [[nodiscard]] ExactValues of_signal(const Values& x) const {
    const std::int64_t parts = domain_ == Domain::complex ? 2 : 1;
    ExactValues shifted(x.size());
    for (std::int64_t line = 0; line < std::ssize(x); line += parts * length_) {
      for (std::int64_t part = 0; part < parts; ++part) {
        const auto at = [&](std::int64_t j) { return extended(&x[line + part], parts, j); };
        for (std::int64_t j = 0; j < length_; ++j) {
          shifted[line + part + parts * j] = is_fourier() ? at(j - 1) : (at(j - 1) + at(j + 1)) / 2;
        }
      }
    }
    return shifted;
  }

  [[nodiscard]] ExactValues of_spectrum(const Values& y) const {
    const std::int64_t parts = domain_ == Domain::real && !is_fourier() ? 1 : 2;
    const std::int64_t bins = domain_ == Domain::half ? length_ / 2 + 1
                              : kind_ == Kind::packed ? length_ / 2
                                                      : length_;
    ExactValues product(y.size());
    for (std::int64_t j = 0; j < std::ssize(y); j += parts) {
      const std::int64_t k = j / parts % bins;
      Complex factor = roots_(2 * k + angles_.output_halves);
      if (!is_fourier()) factor = factor.real();
      Complex bin = times(factor, {y[j], parts == 2 ? y[j + 1] : 0});
      if (kind_ == Kind::packed && k == 0) bin = std::conj(bin);  // the second real is bin n/2
      product[j] = bin.real();
      if (parts == 2) product[j + 1] = bin.imag();
    }
    return product;
  }

 private:
  [[nodiscard]] bool is_fourier() const { return kind_ == Kind::dft || kind_ == Kind::packed; }

  /// Element j of a line, continued by one element at each end as the kind's symmetry demands.
  [[nodiscard]] long double extended(const double* line, std::int64_t stride, std::int64_t j) const {
    if (j >= 0 && j < length_) return line[j * stride];
    const bool low = j < 0;
    const auto inside = [&](std::int64_t depth) {
      return line[(low ? depth : length_ - 1 - depth) * stride];
    };
    switch (kind_) {
      case Kind::dct1: return inside(1);
      case Kind::dct2: return inside(0);
      case Kind::dct3: return low ? inside(1) : 0;
      case Kind::dct4: return low ? inside(0) : -inside(0);
      case Kind::dst1: return 0;
      case Kind::dst2: return -inside(0);
      case Kind::dst3: return low ? 0 : inside(1);
      case Kind::dst4: return low ? -inside(0) : inside(0);
      default: return inside(length_ - 1);
    }
  }

  Kind kind_;
  Domain domain_;
  std::int64_t length_;
  Angles angles_;
  Roots roots_;
};

/// `result` and `expected` come from runs that may each be wrong by the bound; `norms` is the sum of those
/// runs' norms. One input was also rounded, by up to half an epsilon.
testing::AssertionResult agree(const Case& c, const Values& result, const ExactValues& expected,
                               long double norms) {
  const long double tolerance = error_bound(c.problem, c.precision) * norms / l2_norm(result);
  return ErrorMeter().add(result, expected).within(static_cast<double>(tolerance) + epsilon(c.precision) / 2);
}

}  // namespace

testing::AssertionResult satisfies_identities(const TestBackend& backend, const Case& c) {
  if (c.problem.axes.size() != 1 || position(c.problem, c.problem.axes[0]) + 1 != c.problem.shape.size() ||
      c.problem.norm == Norm::ortho) {
    throw std::invalid_argument("the identities do not apply to " + to_string(c));
  }
  return holds(backend, c, [&](const Runner& runner) {
    const Values a = runner.random_input();
    Values impulses(a.size());
    for (const std::size_t j : {std::size_t{0}, a.size() / 3, a.size() - 3}) impulses.at(j) = a[j];
    testing::AssertionResult result =
        ErrorMeter()
            .add(runner.run(impulses), reference(c.problem, c.domain, c.direction, impulses))
            .within(error_bound(c.problem, c.precision));
    if (!result) return result << " (the response to impulses)";

    const Values image_of_a = runner.run(a);
    const ShiftIdentity shift(c);
    const bool forward = c.direction == Direction::forward;
    const Values b = rounded(forward ? shift.of_signal(a) : shift.of_spectrum(a), c.precision);
    const Values image_of_b = runner.run(b);
    const long double norms = l2_norm(image_of_a) + l2_norm(image_of_b);
    result =
        agree(c, image_of_b, forward ? shift.of_spectrum(image_of_a) : shift.of_signal(image_of_a), norms);
    if (!result) return result << " (the shift identity)";

    const Values image_of_sum = runner.run(rounded(sum(a, b), c.precision));
    return agree(c, image_of_sum, sum(image_of_a, image_of_b), norms + l2_norm(image_of_sum))
           << " (linearity)";
  });
}

}  // namespace qw::test
