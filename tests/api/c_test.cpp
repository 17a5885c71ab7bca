// The C interface: each function reaches the right plan, and each failure is a status with a message.
#include <quarterwave/quarterwave.h>

#include <gmock/gmock.h>

#include <array>
#include <memory>
#include <string>
#include <thread>
#include <vector>

namespace {

class CApi : public testing::Test {
 protected:
  using Reals = std::vector<double>;

  void TearDown() override { qw_destroy_plan(plan); }

  static auto near(const Reals& expected) { return testing::Pointwise(testing::DoubleNear(1e-12), expected); }

  static void expect_refusal(int status, const char* part) {
    EXPECT_EQ(status, QW_INVALID_ARGUMENT);
    EXPECT_THAT(qw_last_error(), testing::HasSubstr(part));
  }

  int plan_line(std::int64_t length, qw_axis axis, int domain = QW_REAL,
                const qw_options* options = nullptr) {
    return qw_plan_transform(&plan, QW_DOUBLE, domain, 1, &length, 1, &axis, QW_NORM_BACKWARD, nullptr,
                             nullptr, options);
  }

  qw_plan* plan = nullptr;
};

TEST_F(CApi, Transforms) {
  ASSERT_EQ(plan_line(4, {-1, QW_DFT}, QW_REAL_TO_COMPLEX), QW_SUCCESS);
  Reals signal{1, 2, 3, 4};
  Reals spectrum(6);
  EXPECT_EQ(qw_forward(plan, signal.data(), spectrum.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(spectrum, near({10, 0, -2, 2, -2, 0}));
  EXPECT_EQ(qw_inverse(plan, Reals{4, 0, 0, 0, 4, 0}.data(), signal.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(signal, near({2, 0, 2, 0}));

  std::int64_t bins = 0;
  std::size_t bytes = 1;
  const char* text = nullptr;
  ASSERT_EQ(qw_output_shape(plan, &bins) + qw_workspace_size(plan, &bytes) + qw_describe(plan, &text),
            QW_SUCCESS);
  EXPECT_EQ(bins, 3);
  EXPECT_EQ(bytes, 0U);
  EXPECT_THAT(text, testing::HasSubstr("real to complex double"));
}

TEST_F(CApi, PadsAndTruncates) {
  const std::int64_t stored = 2;
  qw_pruned_axis axis{0, QW_DFT, 4, 2};
  const auto make = [&] {
    return qw_plan_pruned_transform(&plan, QW_DOUBLE, QW_REAL_TO_COMPLEX, 1, &stored, 1, &axis,
                                    QW_NORM_BACKWARD, nullptr, nullptr, nullptr);
  };
  ASSERT_EQ(make(), QW_SUCCESS);
  Reals signal{1, 2};
  Reals spectrum(4);
  EXPECT_EQ(qw_forward(plan, signal.data(), spectrum.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(spectrum, near({3, 0, 1, -2}));
  EXPECT_EQ(qw_inverse(plan, spectrum.data(), signal.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(signal, near({1.25, 1.75}));
  qw_destroy_plan(plan);
  axis.modes = 4;
  expect_refusal(make(), "axis 0: modes must be from 1 to the 3 bins");
}

TEST_F(CApi, Filters) {
  const std::int64_t length = 4;
  const qw_axis axis{0, QW_DFT};
  ASSERT_EQ(qw_plan_filter(&plan, QW_DOUBLE, QW_REAL_TO_COMPLEX, 0, 1, &length, 1, &axis, nullptr, nullptr,
                           nullptr),
            QW_SUCCESS);
  Reals signal{4, 0, 0, 0};
  EXPECT_EQ(qw_filter(plan, signal.data(), Reals{1, 1, 0}.data(), signal.data(), nullptr, nullptr),
            QW_SUCCESS);
  EXPECT_THAT(signal, near({3, 1, -1, 1}));
}

TEST_F(CApi, SolvesWithWalls) {
  const std::int64_t length = 4;
  const qw_poisson_axis axis{0.25, 0, QW_DIRICHLET, QW_NEUMANN, QW_CELL};
  ASSERT_EQ(qw_plan_poisson(&plan, QW_DOUBLE, 1, &length, 1, &axis, 0, QW_FINITE_DIFFERENCE, nullptr, nullptr,
                            nullptr),
            QW_SUCCESS);
  const double slope = 8;
  const std::array<const void*, 2> walls{nullptr, &slope};
  Reals field(4);
  EXPECT_EQ(qw_solve(plan, field.data(), walls.data(), field.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(field, near({1, 3, 5, 7}));
}

TEST_F(CApi, WallsFollowTheListOfAxes) {
  const std::array<std::int64_t, 3> shape{1, 1, 2};
  const std::array<qw_poisson_axis, 2> axes{
      {{1, 2, QW_DIRICHLET, QW_DIRICHLET, QW_VERTEX}, {1, 0, QW_PERIODIC, QW_PERIODIC, QW_CELL}}};
  ASSERT_EQ(qw_plan_poisson(&plan, QW_DOUBLE, 3, shape.data(), 2, axes.data(), 0, QW_FINITE_DIFFERENCE,
                            nullptr, nullptr, nullptr),
            QW_SUCCESS);
  const double value = 3;
  const std::array<const void*, 4> walls{&value};
  Reals field(2);
  EXPECT_EQ(qw_solve(plan, field.data(), walls.data(), field.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(field, near({2, 1}));
}

TEST_F(CApi, SolvesAlongAStretchedAxisWithAShift) {
  const std::int64_t length = 2;
  const Reals widths{1, 3};
  qw_solver_axis axis{0, 0, QW_DIRICHLET, QW_NEUMANN, QW_CELL, 1, widths.data(), nullptr, nullptr, nullptr};
  const auto make = [&] {
    return qw_plan_solver(&plan, QW_DOUBLE, 1, &length, 1, &axis, 0, QW_FINITE_DIFFERENCE, nullptr, nullptr,
                          nullptr);
  };
  expect_refusal(make(), "2 cells, but 1 widths");
  axis.count = 0;
  expect_refusal(make(), "their count is 0");
  axis.count = 2;
  ASSERT_EQ(make(), QW_SUCCESS);
  // u = 1 and 7 at the centres, which are 2 apart, has the fluxes 2, 3 and 0.
  Reals field{1 - 2 * 1, -1 - 2 * 7};
  EXPECT_EQ(qw_solve_shifted(plan, field.data(), nullptr, field.data(), -2, nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(field, near({1, 7}));
}

TEST_F(CApi, FiltersByFactors) {
  const std::int64_t length = 4;
  const qw_axis axis{0, QW_DFT};
  const Reals delay{1, 0, 0, -1, -1, 0};
  const void* factors = delay.data();
  ASSERT_EQ(qw_plan_separable_filter(&plan, QW_DOUBLE, QW_REAL_TO_COMPLEX, 1, 1, &length, 1, &axis, &factors,
                                     nullptr, nullptr),
            QW_SUCCESS);
  Reals signal{1, 2, 3, 4};
  expect_refusal(qw_filter(plan, signal.data(), factors, signal.data(), nullptr, nullptr), "must be null");
  EXPECT_EQ(qw_filter(plan, signal.data(), nullptr, signal.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_THAT(signal, near({4, 1, 2, 3}));
}

TEST_F(CApi, Correlates) {
  const std::array<std::int64_t, 2> lengths{3, 2};
  ASSERT_EQ(qw_plan_convolution(&plan, QW_DOUBLE, QW_REAL, 1, lengths.data(), &lengths[1], 0, nullptr,
                                QW_FULL, 1, nullptr, nullptr, nullptr, nullptr),
            QW_SUCCESS);
  std::size_t bins = 0;
  ASSERT_EQ(qw_spectrum_size(plan, &bins), QW_SUCCESS);
  Reals spectrum(2 * bins);
  Reals result(4);
  EXPECT_EQ(qw_prepare_kernel(plan, Reals{1, 10}.data(), spectrum.data(), nullptr, nullptr), QW_SUCCESS);
  EXPECT_EQ(qw_convolve(plan, Reals{1, 2, 3}.data(), spectrum.data(), result.data(), nullptr, nullptr),
            QW_SUCCESS);
  EXPECT_THAT(result, near({10, 21, 32, 3}));
  std::int64_t fast = 0;
  EXPECT_EQ(qw_next_fast_length(97, 0, &fast), QW_SUCCESS);
  EXPECT_EQ(fast, 98);
}

TEST_F(CApi, ConvolvesExactly) {
  ASSERT_EQ(qw_plan_exact_convolution(&plan, 2, 2, nullptr), QW_SUCCESS);
  std::array<std::int64_t, 2> factor{3, -1};
  std::array<std::int64_t, 3> square{};
  EXPECT_EQ(qw_convolve_exact(plan, factor.data(), factor.data(), square.data(), nullptr, nullptr, nullptr),
            QW_SUCCESS);
  EXPECT_THAT(square, testing::ElementsAre(9, -6, 1));
  factor[0] = std::int64_t{1} << 40;
  expect_refusal(
      qw_convolve_exact(plan, factor.data(), factor.data(), square.data(), nullptr, nullptr, nullptr),
      "might not fit");
}

TEST_F(CApi, RefusesBadPlans) {
  expect_refusal(plan_line(4, {3, QW_DCT2}), "axis 3");
  expect_refusal(plan_line(4, {0, 256}), "256 is not a kind");
  expect_refusal(plan_line(4, {0, QW_DFT}, -1), "-1 is not a domain");
  const qw_options zeros{};
  expect_refusal(plan_line(4, {0, QW_DCT2}, QW_REAL, &zeros), "QW_OPTIONS_INIT");
  expect_refusal(qw_plan_exact_convolution(nullptr, 2, 2, nullptr), "null pointer");
  EXPECT_EQ(plan_line(std::int64_t{1} << 48, {0, QW_DCT2}), QW_OUT_OF_MEMORY);
  EXPECT_EQ(plan, nullptr);
}

TEST_F(CApi, RefusesBadCalls) {
  Reals data(4);
  expect_refusal(qw_forward(nullptr, data.data(), data.data(), nullptr, nullptr),
                 "the plan is a null pointer");
  const qw_options options = QW_OPTIONS_INIT;
  ASSERT_EQ(plan_line(4, {0, QW_DST1}, QW_REAL, &options), QW_SUCCESS);
  expect_refusal(qw_forward(plan, nullptr, data.data(), nullptr, nullptr), "null");
  expect_refusal(qw_solve(plan, data.data(), nullptr, data.data(), nullptr, nullptr), "qw_plan_poisson");
  std::thread([] { EXPECT_STREQ(qw_last_error(), ""); }).join();
}

}  // namespace
