// Padded and truncated axes, against a reference that pads and crops each line before and after a whole
// transform.
#include <gmock/gmock.h>

#include <algorithm>
#include <complex>
#include <numeric>
#include <random>

#include "host/plan/batch.hpp"
#include "tests/support/effort.hpp"
#include "tests/support/planning.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

bool can_be_pruned(const Family& family) {
  return family.kind != Kind::packed && family.kind != Kind::halfcomplex;
}

std::int64_t bins_of(const Family& family, std::int64_t length) {
  return family.domain == Domain::half ? length / 2 + 1 : length;
}

/// Three lines, side by side or one after another.
Case pruned_lines(const Family& family, std::int64_t stored, std::int64_t length, std::int64_t modes,
                  bool strided) {
  Case c = strided ? family.along({stored, 3}, {0}) : family.along({3, stored}, {1});
  c.problem.axes[0].length = length;
  c.problem.axes[0].modes = modes;
  return c;
}

/// A grid of 3 m / 2 points on each side, of whose spectrum m modes are kept.
Case three_halves_rule(Domain domain, std::int64_t m) {
  Case c;
  c.domain = domain;
  c.problem = {
      Shape(3, 3 * m / 2),
      {{0, Kind::dft, 0, m}, {1, Kind::dft, 0, m}, {2, Kind::dft, 0, domain == Domain::half ? m / 2 : m}}};
  return c;
}

Case random_pruned_case(std::mt19937_64& random, std::int64_t longest) {
  const auto below = [&](std::int64_t count) { return static_cast<std::int64_t>(random() % count); };
  Case c;
  c.precision = Precision::f64;
  c.domain = static_cast<Domain>(below(3));
  c.direction = static_cast<Direction>(below(2));
  Problem& problem = c.problem;
  problem.norm = static_cast<Norm>(below(4));
  problem.shape.resize(2 + below(3));
  for (std::size_t d = 0; d < problem.shape.size(); ++d) {
    const std::int64_t length = 2 + below(problem.shape.size() == 4 ? 6 : longest);
    problem.shape[d] = below(2) == 0 ? length : 1 + below(length);
    if (d != 1 && below(5) == 0) continue;
    Kind kind = below(8) == 0 ? Kind::hartley : sine_and_cosine_kinds()[below(8)];
    if (c.domain != Domain::real && (d == 1 || below(2) == 0)) kind = Kind::dft;
    problem.axes.push_back({static_cast<int>(d), kind, length});
  }
  std::ranges::shuffle(problem.axes, random);
  const Shape bins = spectrum_shape(problem, c.domain);
  for (Axis& axis : problem.axes) axis.modes = below(3) == 0 ? 0 : 1 + below(bins[axis.index]);

  const auto arrangement = [&] {
    Arrangement chosen;
    if (below(2) == 0) return chosen;
    chosen.order.resize(bins.size());
    std::iota(chosen.order.begin(), chosen.order.end(), 0);
    std::ranges::shuffle(chosen.order, random);
    for (std::size_t d = 0; d < bins.size(); ++d) {
      chosen.padding.push_back(below(3));
      chosen.reversed.push_back(below(4) == 0);
    }
    chosen.step = 1 + below(2);
    return chosen;
  };
  const Arrangement signal = arrangement();
  c = below(3) == 0 ? in_place(c, signal) : arranged(c, signal, arrangement());
  c.may_overwrite_input = below(3) == 0;
  c.own_workspace = below(2) == 0;
  return below(2) == 0 ? with_small_tiles(c, 64 << below(3)) : c;
}

class Pruned : public BackendTest {
 protected:
  /// A few points of a few low modes can be far smaller than the line whose rounding they share, so the usual
  /// bound on the relative error does not apply. A wrong or missing element still gives an error near 1.
  static testing::AssertionResult has_every_element(const Case& c) {
    return holds(backend(), c, [&](const Runner& runner) {
      if (runner.plan().spectrum_shape() != spectrum_shape(c.problem, c.domain))
        return testing::AssertionFailure() << "spectrum_shape() is wrong";
      const Values input = runner.random_input();
      const ExactValues expected = reference(c.problem, c.domain, c.direction, input);
      const Values result = runner.run(input);
      const bool zero =
          std::ranges::all_of(expected, [](long double value) { return std::abs(value) < 1e-15L; });
      if (zero) return testing::AssertionResult(l2_norm(result) < 1e-12L);
      return ErrorMeter().add(result, expected).within(1e-10);
    });
  }
};

TEST_P(Pruned, EveryKindMeetsTheAccuracyBounds) {
  for (const Family& family : families()) {
    if (!can_be_pruned(family)) continue;
    int turn = 0;
    // Even, odd, and with a prime factor that takes a convolution.
    for (const std::int64_t counted : {48, 45, 38, 67}) {
      const std::int64_t n = family.length_for(counted);
      Case c = pruned_lines(family, 2 * n / 3, n, 2 * bins_of(family, n) / 3 + turn % 2, turn >= 2);
      c.problem.norm = static_cast<Norm>((turn++ + static_cast<int>(family.kind)) % 4);
      ASSERT_TRUE(are_right(backend(), variants(c)));
    }
  }
}

TEST_P(Pruned, WindowsOfEverySizeOnShortAndLongLines) {
  for (const Family& family : families()) {
    if (!can_be_pruned(family)) continue;
    int turn = 0;
    for (const std::int64_t counted : {2, 9, 16, 240, 225, 134}) {
      const std::int64_t n = family.length_for(counted);
      const std::int64_t bins = bins_of(family, n);
      const std::vector<std::pair<std::int64_t, std::int64_t>> windows{
          {1, bins}, {n, 1}, {n - 1, bins - 1}, {n / 2, 2}, {n / 2 + 1, bins / 2 + 1}, {n, bins / 3}};
      for (const auto& [stored, modes] : windows) {
        Case c =
            pruned_lines(family, std::max<std::int64_t>(stored, 1), n, std::min(modes, bins), ++turn % 5 < 2);
        c.precision = Precision::f64;
        c.problem.norm = turn % 3 == 0 ? Norm::ortho : Norm::backward;
        for (const Direction direction : {Direction::forward, Direction::inverse}) {
          c.direction = direction;
          if (on_cpu() || counted < 100) {
            ASSERT_TRUE(has_every_element(c));
          }
          if (counted > 100) {
            ASSERT_TRUE(has_every_element(with_small_tiles(c, 64)));
          }
        }
      }
    }
  }
}

TEST_P(Pruned, RandomProblemsAndLayouts) {
  std::mt19937_64 random(seed());
  for (std::int64_t i = 0; i < effort() * (on_cpu() ? 400 : 150); ++i)
    ASSERT_TRUE(has_every_element(random_pruned_case(random, on_cpu() && i % 8 == 0 ? 40 : 17)));
}

TEST_P(Pruned, TheThreeHalvesRule) {
  for (const Domain domain : {Domain::half, Domain::complex}) {
    const Case c = three_halves_rule(domain, 16);
    ASSERT_TRUE(are_right(backend(), variants(c)));
    ASSERT_TRUE(are_right(backend(), variants(with_small_tiles(c, 128))));
  }
}

QW_RUN_ON(Pruned, every_target_and_offload());

/// The lines that each pass transforms, if each has one axis.
Shape lines_by_pass(const detail::Schedule& schedule) {
  Shape lines;
  for (const detail::PassLoop& pass_loop : schedule.pass_loops)
    lines.push_back(line_count(pass_loop.passes.at(0).pass.batch));
  return lines;
}

TEST(PrunedPlans, SkipLinesThatAreZeroOrDropped) {
  const detail::Limits one_axis_a_pass{.tile_bytes = 1 << 16};
  Case c = three_halves_rule(Domain::half, 16);
  const detail::Schedule forward = schedule_for(c, one_axis_a_pass);
  EXPECT_EQ(lines_by_pass(forward), (Shape{24 * 24, 24 * 8, 16 * 8}));
  EXPECT_EQ(forward.workspace_bytes, 24 * 24 * 8 * sizeof(std::complex<float>));
  c.direction = Direction::inverse;
  EXPECT_EQ(lines_by_pass(schedule_for(c, one_axis_a_pass)), (Shape{16 * 8, 24 * 8, 24 * 24}));

  // The axis that shrinks goes first, and the data then fits the output.
  c = {.problem = {{40, 10}, {{0, Kind::dft, 0, 5}, {1, Kind::dft, 30}}}, .limits = {}};
  EXPECT_EQ(lines_by_pass(schedule_for(c, one_axis_a_pass)), (Shape{10, 5}));
  EXPECT_EQ(schedule_for(c, one_axis_a_pass).workspace_bytes, 0U);
}

TEST(PrunedPlans, KeepTheFrequenciesOfFftfreq) {
  using Complex = std::complex<double>;
  const Plan<Complex> whole({{8}, {{0}}}, {Backend::cpu});
  std::vector<Complex> signal{0, 1, 2, 3, 4, 5, 6, 7};
  whole.inverse(signal, signal);
  for (const std::vector<double>& bins : {std::vector<double>{0, 1, 6, 7}, {0, 1, 2, 6, 7}, {0}}) {
    std::vector<Complex> spectrum(bins.size());
    Plan<Complex>({{8}, {{0, Kind::dft, 0, std::ssize(bins)}}}, {Backend::cpu}).forward(signal, spectrum);
    for (std::size_t k = 0; k < bins.size(); ++k) EXPECT_LT(std::abs(spectrum[k] - bins[k]), 1e-14);
  }
}

TEST(PrunedPlans, RefuseBadLengthsAndModes) {
  using Complex = std::complex<float>;
  const auto refuses = [](const char* message, const auto& statement) {
    EXPECT_THAT(statement, testing::ThrowsMessage<InvalidArgument>(testing::HasSubstr(message)));
  };
  const auto real = [](std::int64_t stored, Axis axis) {
    return [=] { Plan<float>({{3, stored}, {axis}}, {Backend::cpu}); };
  };
  refuses("axis 1: the length must be at least the signal's 8 points, got 7", real(8, {-1, Kind::dct2, 7}));
  refuses("axis 1: the length must be at least the signal's 8 points, got -1", real(8, {1, Kind::dct2, -1}));
  refuses("axis 1: modes must be from 1 to the 9 bins that 9 points have, got 10",
          real(8, {1, Kind::dst1, 9, 10}));
  refuses("the 8 bins that 8 points have, got -2", real(8, {1, Kind::hartley, 0, -2}));
  refuses("axis 1: a length of 4 needs at least 1 point of signal, got 0", real(0, {1, Kind::dct2, 4}));
  refuses("axis 1: packed cannot be padded, but the length is 10 and the signal has 8",
          real(8, {1, Kind::packed, 10}));
  refuses("axis 1: halfcomplex cannot be truncated, but modes is 5 of 8",
          real(8, {1, Kind::halfcomplex, 0, 5}));
  refuses("overflows", real(8, {1, Kind::dct2, INT64_MAX, 4}));
  refuses("axis 0: modes must be from 1 to the 5 bins that 8 real points have, got 6",
          [] { Plan<float, Complex>({{8}, {{0, Kind::dft, 0, 6}}}); });
  refuses("axis 0: a filter takes no padded or truncated axis, but this one has 8 points, a length of 12",
          [] { SpectralFilter<Complex>({{8}, {{0, Kind::dft, 12}}}); });

  // The two layouts match, but the third padded row would start where the next plane does.
  const Plan<float> plan({{2, 2, 4}, {{0, Kind::dct2, 0, 1}, {1, Kind::dct2, 3}}, {}, {8, 4, 1}, {8, 4, 1}});
  std::vector<float> data(32);
  refuses("in place, the strides must leave room", [&] { plan.forward(data, data); });
}

TEST(PrunedPlans, HaveStridesForWorkInPlace) {
  const Problem problem{{6, 5, 12}, {{0, Kind::dft, 0, 4}, {1, Kind::dft, 7}, {2, Kind::dft, 20, 3}}};
  EXPECT_EQ(in_place_strides(problem).spectrum, (Shape{42, 6, 1}));
  EXPECT_EQ(in_place_strides(problem).signal, (Shape{84, 12, 1}));
}

}  // namespace
}  // namespace qw::test
