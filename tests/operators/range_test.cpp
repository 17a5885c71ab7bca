// Data near the ends of a type's range. Each operator is linear, so a power of two should pass straight
// through it.
#include "host/operators/convolution.hpp"
#include "host/operators/filter.hpp"
#include "tests/operators/solver_test.hpp"
#include "tests/support/any_plan.hpp"

namespace qw::test {
namespace {

Values times_two_to(Values values, int exponent) {
  for (double& value : values) value = std::ldexp(value, exponent);
  return values;
}

int exponent_of(const Values& values) {
  return std::ilogb(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

class Range : public SolverTest {
 protected:
  /// Moves the input and the result as near to each end as leaves them three decades. The input has a large
  /// mean, which its sums magnify most.
  static void check_both_ends(Precision precision, std::size_t count,
                              const std::function<Values(const Values&)>& apply) {
    Values input = random_values(count, precision, 1);
    for (double& value : input) value = std::round(1024 * value) / 4096 + 1.5;
    const Values result = apply(input);
    const int top = precision == Precision::f32 ? 127 : 1023;
    for (const int exponent :
         {top - 10 - std::max(0, exponent_of(result)), 11 - top - std::min(0, exponent_of(result))}) {
      EXPECT_TRUE(ErrorMeter()
                      .add(times_two_to(apply(times_two_to(input, exponent)), -exponent),
                           {result.begin(), result.end()})
                      .within(exponent > 0 ? 0 : 16 * epsilon(precision)))
          << "times 2^" << exponent;
    }
  }

  static void check_solver(const PoissonProblem& problem, const std::optional<detail::Limits>& limits = {}) {
    SCOPED_TRACE(testing::PrintToString(problem.shape) + " with spacing " +
                 testing::PrintToString(problem.axes[0].spacing));
    for (const Precision precision : {Precision::f32, Precision::f64}) {
      check_both_ends(precision, element_count(problem.shape),
                      [&](const Values& f) { return solve(problem, precision, f, {}, false, limits); });
    }
  }

  static detail::Limits small_tiles() {
    detail::Limits limits = limits_of(backend());
    limits.tile_bytes = 2048;
    return limits;
  }
};

TEST_P(Range, OfASolve) {
  constexpr Boundary wall = Boundary::dirichlet;
  for (const double h : {1e-9, 1.0 / 64, 1e9}) {
    check_solver({{64, 48}, {{0, h, wall}, {1, h}}});
    check_solver({{64, 48}, {{0, h, wall, wall, Grid::cell, Values(64, h)}, {1, h, Boundary::neumann}}});
    check_solver({{40, 30}, {{0, h, Boundary::open}, {1, h, Boundary::open}}});
  }
  check_solver({{24, 20, 16}, {{0, 0.1, wall}, {1, 0.1}, {2, 0.1, Boundary::neumann}}}, small_tiles());
  for (const std::int64_t n : {2048, 2053}) {
    check_solver({{n}, {{0, 1e-3, wall}}});
    check_solver({{n}, {{0, 1e-3, wall}}}, small_tiles());
    check_solver({{n, 2}, {{0, 1e-3, wall, wall, Grid::cell, Values(n, 1e-3)}}});
  }
}

TEST_P(Range, OfALargeSourceOnATinyGrid) {
  const std::int64_t n = on_cpu() ? 1024 : 128;
  const double h = 1.024e-6 / static_cast<double>(n);
  const Values u = solve({{n, n}, {{0, h, Boundary::dirichlet}, {1, h, Boundary::dirichlet}}}, Precision::f32,
                         Values(n * n, 2e26F), {});
  EXPECT_NEAR(u[n / 2 * (n + 1)], -1.545e13, 1e9);
}

TEST_P(Range, OfTheValuesOnAWall) {
  for (const double h : {1e-9, 1.0 / 32, 1e9}) {
    const PoissonProblem problem{{32, 48}, {{0, h, Boundary::dirichlet}, {1, h}}};
    for (const bool in_place : {false, true}) {
      if (in_place && h == 1.0 / 32) continue;  // there, value / h^2 counts as a source
      check_both_ends(Precision::f32, 48, [&](const Values& values) {
        return solve(problem, Precision::f32, Values(32 * 48), {{{0, Side::high}, values}}, in_place);
      });
    }
  }
}

TEST_P(Range, OfAFilter) {
  for (const char* text :
       {"complex shape=4096 axes=0", "complex shape=64,64 axes=0,1", "complex shape=1500,16 axes=0",
        "half shape=3,4096 axes=1", "half shape=12,12,12 axes=0,1,2", "real shape=16,1024 axes=1:dct2",
        "real shape=1024,16 axes=0:dct4", "real shape=32,12,12 axes=1:dct2,2:dct2"}) {
    for (const auto& limits : {std::optional<detail::Limits>(), std::optional(small_tiles())}) {
      SCOPED_TRACE(text);
      const Case c = parse_case(text);
      const detail::FilterPlan filter(plan_types(c), false, c.problem, nullptr, options_for(backend()),
                                      {limits, limits});
      const Shape& bins = filter.multiplier().shape;
      const Stored halves(backend(), c.precision, array_layout(bins, {}, false),
                          Values(element_count(bins), 0.5));
      check_both_ends(c.precision, signal_layout(c).count(), [&](const Values& input) {
        Stored signal(backend(), c.precision, signal_layout(c), input);
        filter.run(signal.data(), halves.data(), signal.data(), {}, {});
        return signal.values();
      });
    }
  }
}

TEST_P(Range, OfAConvolutionsSignalAndKernel) {
  for (const Shape& shape : {Shape{3000}, {50, 60}}) {
    const detail::ConvolutionPlan convolution({false, false, true}, {shape, shape, Mode::same},
                                              options_for(backend()));
    const Layout layout = array_layout(shape, {}, false);
    for (const bool is_kernel : {false, true}) {
      check_both_ends(Precision::f32, 3000, [&](const Values& input) {
        const Stored varied(backend(), Precision::f32, layout, input);
        const Stored mean(backend(), Precision::f32, layout, Values(3000, 0x1p-12));
        const Stored spectrum(backend(), Precision::f32,
                              array_layout({convolution.spectrum().elements}, {}, true));
        Stored result(backend(), Precision::f32, layout);
        convolution.transform((is_kernel ? varied : mean).data(), spectrum.data(), {}, {});
        convolution.run((is_kernel ? mean : varied).data(), spectrum.data(), result.data(), {}, {});
        return result.values();
      });
    }
  }
}

QW_RUN_ON(Range, both_backends());

}  // namespace
}  // namespace qw::test
