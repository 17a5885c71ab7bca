// Convolution and correlation, against direct sums.
#include "host/operators/convolution.hpp"

#include <gmock/gmock.h>

#include "tests/operators/stored.hpp"
#include "tests/support/case_source.hpp"
#include "tests/support/effort.hpp"

namespace qw::test {
namespace {

/// By SciPy's definitions.
ExactValues direct_sums(const ConvolutionProblem& problem, const Shape& result_shape, const Values& signal,
                        const Values& kernel, bool complex) {
  const Shape& n = problem.signal_shape;
  const Shape& k = problem.kernel_shape;
  Shape taps(n.size(), 1);
  for (const int axis : problem.axes) taps[axis] = k[axis];
  ExactValues result;
  for_each_index(result_shape, [&](const Shape& index) {
    Complex sum = 0;
    Shape in_signal = index;
    Shape in_kernel = index;
    for_each_index(taps, [&](const Shape& tap) {
      for (const int d : problem.axes) {
        const bool circular = problem.mode == Mode::circular;
        const std::int64_t skipped = problem.mode == Mode::same    ? (k[d] - 1) / 2
                                     : problem.mode == Mode::valid ? std::min(n[d], k[d]) - 1
                                                                   : 0;
        in_kernel[d] = problem.correlate && !circular ? k[d] - 1 - tap[d] : tap[d];
        in_signal[d] = circular ? (index[d] + n[d] + (problem.correlate ? tap[d] : -tap[d])) % n[d]
                                : index[d] + skipped - tap[d];
        if (in_signal[d] < 0 || in_signal[d] >= n[d]) return;
      }
      const Complex weight = element_of(kernel, position_in(k, in_kernel), complex);
      sum += times(element_of(signal, position_in(n, in_signal), complex),
                   problem.correlate ? std::conj(weight) : weight);
    });
    result.push_back(sum.real());
    if (complex) result.push_back(sum.imag());
  });
  return result;
}

Shape expected_shape(const ConvolutionProblem& problem) {
  Shape shape;
  for (std::size_t d = 0; d < problem.signal_shape.size(); ++d) {
    const std::int64_t n = problem.signal_shape[d];
    const std::int64_t k = problem.kernel_shape[d];
    const std::array lengths{n + k - 1, n, std::abs(n - k) + 1, n};
    shape.push_back(std::ranges::count(problem.axes, d) != 0
                        ? lengths.at(static_cast<std::size_t>(problem.mode))
                        : std::max(n, k));
  }
  return shape;
}

class Convolutions : public BackendTest {
 protected:
  /// It returns the plan's description.
  static std::string check(const ConvolutionProblem& problem, Precision precision, bool complex,
                           const std::optional<detail::Limits>& limits = {}) {
    const detail::ConvolutionPlan plan({precision == Precision::f64, complex, true}, problem,
                                       options_for(backend()), {limits, limits});
    SCOPED_TRACE(plan.describe());
    const Shape shape = expected_shape(problem);
    EXPECT_EQ(plan.result().shape, shape);
    const Layout signal_layout = array_layout(problem.signal_shape, problem.signal_strides, complex);
    const Layout kernel_layout = array_layout(problem.kernel_shape, problem.kernel_strides, complex);
    const Values taps = random_values(kernel_layout.count(), precision, 1);
    Stored kernel(backend(), precision, kernel_layout, taps);
    Stored spectrum(backend(), precision, {{2 * plan.spectrum().elements}, {1}});
    plan.transform(kernel.data(), spectrum.data(), {}, {});
    kernel.check_unchanged();

    ErrorMeter meter;
    for (std::uint64_t draw = 2; meter.count() < fewest_measured_values; ++draw) {
      const Values input = random_values(signal_layout.count(), precision, draw);
      Stored signal(backend(), precision, signal_layout, input);
      Stored result(backend(), precision, array_layout(shape, problem.result_strides, complex));
      const bool in_place = problem.mode == Mode::circular && shape == problem.signal_shape &&
                            problem.signal_strides == problem.result_strides;
      plan.run(signal.data(), spectrum.data(), (in_place ? signal : result).data(), {}, {});
      meter.add((in_place ? signal : result).values(), direct_sums(problem, shape, input, taps, complex));
      if (!in_place) signal.check_unchanged();
    }
    // Three transforms, which a prime length makes nine.
    EXPECT_TRUE(meter.within((problem.mode == Mode::circular ? 8 : 4) * epsilon(precision)));
    return plan.describe();
  }
};

TEST_P(Convolutions, RandomProblems) {
  CaseSource source(seed(), 0);
  for (std::int64_t left = 150 * effort(); left > 0 && !HasFailure(); --left) {
    ConvolutionProblem problem{.mode = source.any<Mode>(4), .correlate = source.one_in(2)};
    const std::int64_t rank = 1 + source.below(3);
    const bool kernel_is_longer = problem.mode != Mode::circular && source.one_in(4);
    for (int axis = 0; axis < rank; ++axis) {
      std::int64_t n = source.length(rank == 1 ? 300 : 24 / (rank - 1));
      std::int64_t k = 1 + source.below(n);
      if (problem.axes.empty() || !source.one_in(3)) {
        problem.axes.push_back(axis);
      } else {
        k = source.one_in(2) ? n : 1;
      }
      if (kernel_is_longer) std::swap(n, k);
      problem.signal_shape.push_back(n);
      problem.kernel_shape.push_back(k);
    }
    if (source.one_in(2)) {
      problem.signal_strides = strides_for(problem.signal_shape, source.arrangement(rank));
      problem.kernel_strides = strides_for(problem.kernel_shape, source.arrangement(rank));
      problem.result_strides = strides_for(expected_shape(problem), source.arrangement(rank));
    }
    detail::Limits limits = limits_of(backend());
    if (source.one_in(2)) limits.tile_bytes = 1024;
    const auto precision = source.any<Precision>(2);
    check(problem, precision, source.one_in(2), limits);
  }
}

TEST_P(Convolutions, LengthsOnBothSidesOfTheOnePassLimit) {
  detail::Limits limits = limits_of(backend());
  limits.tile_bytes = 256 * 16;
  EXPECT_THAT(check({{200}, {57}, Mode::full, false, {0}}, Precision::f64, true, limits),
              testing::HasSubstr("signal: 1 pass"));
  EXPECT_THAT(check({{200}, {58}, Mode::full, false, {0}}, Precision::f64, true, limits),
              testing::HasSubstr("signal: 5 passes"));
}

TEST_P(Convolutions, ALongSignalGoesInBlocksOfOnePass) {
  // The hop is 2036: these end on each side of a block's end.
  for (const std::int64_t n : {3 * 2036 - 12, 3 * 2036 + 1, 5 * 2036 + 12}) {
    for (const Mode mode : {Mode::full, Mode::same, Mode::valid}) {
      EXPECT_THAT(check({{2, n}, {1, 13}, mode, n % 2 == 1, {1}}, Precision::f32, mode == Mode::same),
                  testing::HasSubstr("signal: 1 pass, 0 bytes"));
    }
  }
  check({{4500, 3}, {4, 2}, Mode::full, true, {0, 1}}, Precision::f64, false);
}

QW_RUN_ON(Convolutions, both_backends_and_offload());

TEST(Convolution, KeepsAKernelForManySignals) {
  const Convolution<double> plan({{3}, {2}}, {Backend::cpu});
  const auto spectrum = plan.prepare(std::vector<double>{1, -1});
  std::vector<double> result(4);
  plan.apply(std::vector<double>{1, 4, 9}, spectrum, result);
  EXPECT_THAT(result, testing::Pointwise(testing::DoubleNear(1e-14), {1, 3, 5, -9}));
  plan.apply(std::vector<double>{2, 2, 2}, spectrum, result);
  EXPECT_THAT(result, testing::Pointwise(testing::DoubleNear(1e-14), {2, 0, 0, -2}));
  QW_EXPECT_THROWS("only a circular convolution can be in place", plan.apply(result, spectrum, result));
  EXPECT_THAT(Convolution<float>({{0, 5}, {1, 2}, Mode::full, false, {1}}).result_shape(),
              testing::ElementsAre(0, 6));
}

TEST(Convolution, RefusesImpossibleShapes) {
  QW_EXPECT_THROWS("same rank", Convolution<float>({{4, 4}, {2}}));
  QW_EXPECT_THROWS("at least 1 point, got 4 and 0", Convolution<float>({{4}, {0}}));
  QW_EXPECT_THROWS("at least the other on every axis", Convolution<float>({{4, 2}, {2, 4}, Mode::valid}));
  QW_EXPECT_THROWS("cannot be longer than the signal", Convolution<float>({{4}, {5}, Mode::circular}));
  QW_EXPECT_THROWS("axis 0: batch lengths must agree or be 1",
                   Convolution<float>({{4, 2}, {2, 4}, Mode::full, false, {1}}));
}

TEST(NextFastLength, IsTheLeastWithSmallFactors) {
  const auto is_fast = [](std::int64_t n) {
    for (const int prime : {2, 3, 5, 7}) {
      while (n % prime == 0) n /= prime;
    }
    return n == 1;
  };
  for (std::int64_t n = 1; n < 3000; ++n) {
    for (const bool real : {false, true}) {
      std::int64_t least = n;
      while (!is_fast(least) || (real && least % 2 != 0)) ++least;
      ASSERT_EQ(next_fast_length(n, real), least);
    }
  }
  EXPECT_EQ(next_fast_length((std::int64_t{1} << 59) - 1), std::int64_t{1} << 59);
  QW_EXPECT_THROWS("got 0", next_fast_length(0));
}

}  // namespace
}  // namespace qw::test
