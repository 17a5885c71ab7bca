// Filters, against the reference's two directions with a multiplication between them.
#include "host/operators/filter.hpp"

#include <gmock/gmock.h>

#include "tests/operators/stored.hpp"
#include "tests/support/any_plan.hpp"
#include "tests/support/case_source.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

struct FilterCase {
  Case c;
  bool separable = false;
  bool complex_multiplier = false;
  bool shared = false;  // one multiplier for every batch item
};

class Filters : public BackendTest {
 protected:
  static void check(FilterCase given) {
    Case& c = given.c;
    const bool complex = given.complex_multiplier && c.domain != Domain::real;
    const Shape bins = spectrum_shape(c.problem, c.domain);
    if (given.shared || given.separable) c.problem.spectrum_strides = {};
    SCOPED_TRACE(to_string(c) + (given.separable ? " separable" : "") +
                 (complex ? " complex multiplier" : ""));

    // No factor is near 0, so that the result is as large as its error.
    const auto random_factors = [&](std::int64_t count, std::uint64_t seed) {
      Values factors = random_values(count * (complex ? 2 : 1), c.precision, seed);
      for (double& factor : factors) factor = factor < 0 ? factor / 4 - 0.75 : factor / 4 + 0.75;
      for (double& factor : factors) factor = static_cast<float>(factor);
      return factors;
    };
    detail::AxisFactors factors;
    for (const Axis& axis : c.problem.axes)
      factors.push_back(random_factors(bins[position(c.problem, axis)], factors.size()));
    const detail::FilterPlan filter(plan_types(c), complex, c.problem, given.separable ? &factors : nullptr,
                                    options_for(backend()), {c.limits, c.limits});
    const Shape& shape = filter.multiplier().shape;
    const Values array = random_factors(element_count(shape), 99);
    const auto factor_at = [&](const Shape& index) {
      if (!given.separable) return element_of(array, position_in(shape, index), complex);
      Complex product = 1;
      for (std::size_t i = 0; i < factors.size(); ++i)
        product *= element_of(factors[i], index[position(c.problem, c.problem.axes[i])], complex);
      return product;
    };

    ErrorMeter meter;
    for (std::uint64_t draw = 0; meter.count() < fewest_measured_values; ++draw) {
      const Values input = random_values(signal_layout(c).count(), c.precision, c.seed + draw);
      Stored signal(backend(), c.precision, signal_layout(c), input);
      Stored result(backend(), c.precision, signal_layout(c));
      Stored multiplier(backend(), c.precision, array_layout(shape, c.problem.spectrum_strides, complex),
                        array);
      Stored& output = c.aliasing == CaseAliasing::in_place ? signal : result;
      filter.run(signal.data(), multiplier.data(), output.data(), {}, {});
      meter.add(output.values(), filtered(c, input, factor_at));
      multiplier.check_unchanged();
      if (&output != &signal) signal.check_unchanged();
    }
    EXPECT_TRUE(meter.within(2 * error_bound(c.problem, c.precision) +
                             epsilon(c.precision) * std::sqrt(factors.size())))
        << filter.describe();
  }

  static ExactValues filtered(const Case& c, const Values& input,
                              const std::function<Complex(const Shape&)>& factor_at) {
    const ExactValues spectrum = reference(c.problem, c.domain, Direction::forward, input);
    const bool complex = c.domain != Domain::real;
    Values product;
    for_each_index(spectrum_shape(c.problem, c.domain), [&](const Shape& index) {
      const std::size_t i = product.size();
      const Complex value = Complex(spectrum[i], complex ? spectrum[i + 1] : 0) * factor_at(index);
      product.push_back(static_cast<double>(value.real()));
      if (complex) product.push_back(static_cast<double>(value.imag()));
    });
    return reference(c.problem, c.domain, Direction::inverse, product);
  }

  static void check_random(std::int64_t count, std::int64_t most_elements, bool small_tiles) {
    CaseSource source(seed() * 7919 + most_elements, most_elements);
    for (std::int64_t left = count * effort(); left > 0 && !HasFailure(); --left) {
      Case c = source.next(small_tiles);
      check({c, source.one_in(2), source.one_in(2), source.one_in(2)});
    }
  }
};

TEST_P(Filters, EveryKindReturnsThroughItsOwnTile) {
  for (const Family& family : families()) {
    for (const std::int64_t counted : {1, 2, 3, 16, 17, 34, 45, 120}) {
      const std::int64_t n = family.length_for(counted);
      check({family.along({3, n}, {1}), false, true});
      check({family.along({n, 16}, {0}), true, true});
      check({family.along({2, n, 6}, {1, 2}), false, false, true});
    }
  }
}

TEST_P(Filters, RandomProblems) { check_random(150, 3000, false); }
TEST_P(Filters, RandomProblemsInSmallTiles) { check_random(100, 3000, true); }

QW_RUN_ON(Filters, both_backends_and_offload());

TEST(Filter, ShiftsAndDifferentiatesThroughThePublicClasses) {
  using Number = std::complex<double>;
  const Problem problem{{2, 4}, {{1}}};
  std::vector<double> rows{1, 2, 3, 4, 5, 6, 7, 8};
  const std::vector<Number> delay{{1, 0}, {0, -1}, {-1, 0}};
  const SpectralFilter<double, Number> by_array(problem, {Backend::cpu});
  EXPECT_THAT(by_array.multiplier_shape(), testing::ElementsAre(1, 3));
  by_array.apply(rows, delay, rows);
  EXPECT_THAT(rows, testing::Pointwise(testing::DoubleNear(1e-14), {4, 1, 2, 3, 8, 5, 6, 7}));
  SeparableFilter<double, Number, double>(problem, {{1, 0, 0}}, {Backend::cpu}).apply(rows, rows);
  EXPECT_THAT(rows, testing::Pointwise(testing::DoubleNear(1e-14), {2.5, 2.5, 2.5, 2.5, 6.5, 6.5, 6.5, 6.5}));
}

TEST(Filter, RefusesWrongFactorsAndArrays) {
  const Problem problem{{8}, {{0, Kind::dct2}}};
  QW_EXPECT_THROWS("has 1 axes, but there are factors for 2", SeparableFilter<float>(problem, {{1}, {1}}));
  QW_EXPECT_THROWS("axis 0 has 8 bins, but 2 factors", SeparableFilter<float>(problem, {{1, 2}}));
  const SpectralFilter<float> filter(problem, {Backend::cpu});
  std::vector<float> data(9, 1);
  QW_EXPECT_THROWS("multiplier holds 7 elements", filter.apply(data, std::vector<float>(7), data));
  QW_EXPECT_THROWS("multiplier and the result overlap", filter.apply(data, data, data));
  QW_EXPECT_THROWS("signal and the result overlap",
                   filter.apply(data.data(), std::vector<float>(8), data.data() + 1));
  EXPECT_THAT(data, testing::Each(1));
}

}  // namespace
}  // namespace qw::test
