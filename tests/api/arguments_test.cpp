// Each refusal names the offending value, and leaves the data as it was.
#include <quarterwave/classic.hpp>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

TEST(Arguments, ImpossibleProblems) {
  constexpr std::int64_t huge = std::int64_t{1} << 40;
  // NOLINTBEGIN(clang-analyzer-optin.core.EnumCastOutOfRange)
  const std::vector<std::pair<Problem, const char*>> cases{
      {{{4, 4}, {}}, "no axes"},
      {{{4, 4}, {{2}}}, "axis 2 is out of range for shape (4, 4)"},
      {{{4, 4}, {{-3}}}, "axis -3 is out of range"},
      {{{}, {{0}}}, "axis 0 is out of range"},
      {{{4, 4}, {{1}, {-1}}}, "axis 1 is repeated, as -1"},
      {{{-7, 4}, {{1}}}, "negative, got -7"},
      {{{4, 0}, {{1}}}, "axis 1: dft needs at least 1 point, got 0"},
      {{{4, 1}, {{1, Kind::dct1}}}, "axis 1: dct1 needs at least 2 points, got 1"},
      {{{4}, {{0, Kind::packed}}}, "packed needs a real signal"},
      {{{4}, {{0, static_cast<Kind>(77)}}}, "77 is not a kind"},
      {{{4}, {{0}}, static_cast<Norm>(9)}, "9 is not a norm"},
      {{std::vector<std::int64_t>(17, 1), {{0}}}, "at most 16, got 17"},
      {{{huge, huge}, {{0}}}, "(1099511627776, 1099511627776) overflows"},
      {{{4}, {{0}}, Norm::none, {INT64_MIN}}, "(-9223372036854775808) overflows"},
      {{{4, 4}, {{0}}, Norm::none, {1}}, "signal_strides has 1 entries"},
      {{{4, 4}, {{0}}, Norm::none, {}, {1, 2, 3}}, "spectrum_strides has 3 entries"},
      {{{4, 4}, {{0}}, Norm::none, {2, 1}, {2, 1}}, "strides (2, 1) make elements of shape (4, 4) overlap"},
  };
  // NOLINTEND(clang-analyzer-optin.core.EnumCastOutOfRange)
  for (const auto& each : cases) QW_EXPECT_REFUSED(each.second, Plan<Complex>{each.first});
}

TEST(Arguments, KindsThatDoNotFitTheTypes) {
  QW_EXPECT_REFUSED("dft needs a complex spectrum", Plan<float>({{8}, {{0}}}));
  QW_EXPECT_REFUSED("even length, got 7", Plan<float>({{7}, {{0, Kind::packed}}}));
  QW_EXPECT_REFUSED("needs a dft axis", Plan<float, Complex>({{8}, {{0, Kind::dct2}}}));
}

TEST(Arguments, ImpossibleOptions) {
  const Problem problem{{8}, {{0}}};
  QW_EXPECT_REFUSED("got -2", Plan<Complex>(problem, {.device = -2}));
  QW_EXPECT_REFUSED("got -3", Plan<Complex>(problem, {.threads = -3}));
  QW_EXPECT_REFUSED("at least",
                    Plan<Complex>({{1000003}, {{0}}}, {.backend = Backend::cpu, .workspace_limit = 1}));
  if (gpu() == Gpu::none) return;
  QW_EXPECT_REFUSED("device 99", Plan<Complex>(problem, {.device = 99}));
}

TEST(Arguments, UnfitDataIsLeftAlone) {
  for (const Options& options : {on_cpu, gpu() == Gpu::none ? Options{} : on_cuda}) {
    const Plan<float, Complex> plan({{2, 8}, {{1}}}, options);
    auto signal = noise<float>(32);
    auto spectrum = noise(10);
    auto too_short = noise(9);
    auto* misaligned = reinterpret_cast<float*>(reinterpret_cast<char*>(signal.data()) + 1);
    QW_EXPECT_REFUSED("spectrum holds 9 elements, but needs 10", plan.forward(signal, too_short));
    QW_EXPECT_REFUSED("spectrum holds 9 elements, but needs 10", plan.inverse(too_short, signal));
    QW_EXPECT_REFUSED("signal holds 0 elements", plan.forward(std::vector<float>(), spectrum));
    QW_EXPECT_REFUSED("signal is a null pointer", plan.forward(nullptr, spectrum));
    QW_EXPECT_REFUSED("spectrum is a null pointer", plan.forward(signal, nullptr));
    QW_EXPECT_REFUSED("aligned to 4 bytes", plan.forward(misaligned, spectrum));
    QW_EXPECT_REFUSED("in_place_strides()", plan.forward(signal, reinterpret_cast<Complex*>(signal.data())));
    QW_EXPECT_REFUSED("start 2 reals apart", plan.forward(signal, reinterpret_cast<Complex*>(&signal[2])));
    EXPECT_EQ(signal, noise<float>(32));
    EXPECT_EQ(spectrum, noise(10));
    EXPECT_EQ(too_short, noise(9));
  }
}

TEST(Arguments, ClassicRoutines) {
  auto data = noise<float>(8);
  QW_EXPECT_REFUSED("got 0", classic::realft(data.data(), 8, 0));
  QW_EXPECT_REFUSED("even length, got 7", classic::realft(data.data(), 7, 1));
  QW_EXPECT_REFUSED("got -8", classic::sinft(data.data(), -8));
  QW_EXPECT_REFUSED("got -1", classic::cosft2(data.data(), 8, 1, -1));
  EXPECT_EQ(data, noise<float>(8));
}

TEST(Arguments, AMovedFromPlanSaysSo) {
  Plan<Complex> plan({{8}, {{0}}});
  const Plan<Complex> other = std::move(plan);
  EXPECT_EQ(other.spectrum_shape(), std::vector<std::int64_t>{8});
  // NOLINTNEXTLINE(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
  QW_EXPECT_REFUSED("moved from", std::ignore = plan.describe());
}

TEST(Arguments, TooLargeForMemory) {
  for (const Options& options : {on_cpu, Options{}}) {
    for (const std::int64_t n : {std::int64_t{1} << 45, (std::int64_t{1} << 45) + 59}) {
      EXPECT_THAT(QW_MESSAGE_OF(OutOfMemory, Plan<Complex>({{n}, {{0}}}, options)),
                  HasSubstr(std::to_string(8 * n)));
    }
  }
}

}  // namespace
}  // namespace qw::test
