// Three rows that lie more than 2^31 elements apart, each long enough for blocks of its own, through every
// kind of pass. They must come out as they do when they lie close together.
#include <complex>
#include <functional>
#include <new>
#include <optional>

#include "tests/operators/stored.hpp"

namespace qw::test {
namespace {

using Single = std::complex<float>;

class FarRows : public BackendTest {
 protected:
  /// The arrays of a call share three rows of memory, which are `pitch` floats apart.
  struct Rows {
    float* first;
    std::int64_t pitch;
    Options options;

    [[nodiscard]] Single* complex(std::int64_t offset = 0) const {
      return reinterpret_cast<Single*>(first) + offset;
    }
  };

  void SetUp() override {
    BackendTest::SetUp();
    if (IsSkipped()) return;
    try {
      memory_.emplace(backend().space(), (2 * far + (1 << 20)) * sizeof(float));
    } catch (const std::bad_alloc&) {
      GTEST_SKIP() << "there is no room for 32 GiB";
    }
  }

  testing::AssertionResult agree(std::int64_t floats, const std::function<void(const Rows&)>& call) {
    floats += floats % 2;
    const auto length = static_cast<std::size_t>(floats);
    const Values values = random_values(3 * floats, Precision::f32, 1);
    std::vector<float> near(values.begin(), values.end());
    std::vector<float> found(near.size());
    for (std::size_t row = 0; row < 3; ++row)
      memory_->write(row * far * sizeof(float), &near[row * length], length * sizeof(float));
    call({reinterpret_cast<float*>(memory_->data()), far, options_for(backend())});
    for (std::size_t row = 0; row < 3; ++row)
      memory_->read(row * far * sizeof(float), &found[row * length], length * sizeof(float));
    call({near.data(), floats, {Backend::cpu}});
    return ErrorMeter().add({found.begin(), found.end()}, {near.begin(), near.end()}).within(1e-5);
  }

 private:
  static constexpr std::int64_t far = (std::int64_t{1} << 32) + 4;
  std::optional<GuardedMemory> memory_;
};

TEST_P(FarRows, InComplexTransforms) {
  for (const std::int64_t n : {1009, 4096, 16411, 32768}) {
    EXPECT_TRUE(agree(4 * n, [&](const Rows& rows) {
      const Shape strides{rows.pitch / 2, 1};
      const Plan<Single> plan({{3, n}, {{1}}, Norm::ortho, strides, strides}, rows.options);
      plan.forward(rows.complex(), rows.complex(n));
      plan.inverse(rows.complex(), rows.complex());
    })) << n;
  }
}

TEST_P(FarRows, InABitReversal) {
  EXPECT_TRUE(agree(1 << 17, [&](Rows rows) {
    const Shape strides{rows.pitch / 2, 1};
    rows.options.workspace_limit = 0;
    Plan<Single>({{3, 1 << 16}, {{1}}, Norm::ortho, strides, strides}, rows.options)
        .forward(rows.complex(), rows.complex());
  }));
}

TEST_P(FarRows, InPlanesColumnsAndLinesOfOnePoint) {
  for (const auto& axes : std::vector<std::vector<Axis>>{{{1}, {2}}, {{1}}, {{3}}, {{0}}}) {
    EXPECT_TRUE(agree(4 * 8192,
                      [&](const Rows& rows) {
                        const Shape strides{rows.pitch / 2, 64, 1, 1};
                        Plan<Single>({{3, 128, 64, 1}, axes, Norm::ortho, strides, strides}, rows.options)
                            .forward(rows.complex(), rows.complex(8192));
                      }))
        << axes.size() << " axes from " << axes[0].index;
  }
}

TEST_P(FarRows, InRealTransforms) {
  for (const std::int64_t n : {8192, 16411, 65536}) {
    EXPECT_TRUE(agree(3 * n + 4, [&](const Rows& rows) {
      const Plan<float, Single> plan({{3, n}, {{1}}, Norm::ortho, {rows.pitch, 1}, {rows.pitch / 2, 1}},
                                     rows.options);
      plan.forward(rows.first, rows.complex(n + 1));
      plan.inverse(rows.complex(n + 1), rows.first + n);
    })) << n;
    EXPECT_TRUE(agree(2 * n, [&](const Rows& rows) {
      const Shape strides{rows.pitch, 1};
      const Plan<float> plan({{3, n}, {{1, Kind::dct2}}, Norm::ortho, strides, strides}, rows.options);
      plan.forward(rows.first, rows.first + n);
      plan.inverse(rows.first, rows.first);
    })) << n;
  }
}

TEST_P(FarRows, OfAFiltersMultiplier) {
  for (const std::int64_t n : {4096, 16411, 32768}) {
    EXPECT_TRUE(agree(4 * n, [&](const Rows& rows) {
      const Shape strides{rows.pitch / 2, 1};
      SpectralFilter<Single>({{3, n}, {{1}}, Norm::backward, strides, strides}, rows.options)
          .apply(rows.complex(), rows.complex(n), rows.complex());
    })) << n;
  }
}

TEST_P(FarRows, InASolveWithWalls) {
  const std::vector<float> wall(3 * 64, 1);
  const GuardedMemory on_device(backend().space(), wall.size() * sizeof(float));
  on_device.write(0, wall.data(), wall.size() * sizeof(float));
  EXPECT_TRUE(agree(2 * 4096, [&](const Rows& rows) {
    PoissonProblem problem{{3, 64, 64}, {{1, 1, Boundary::dirichlet}, {2, 1, Boundary::neumann}}, 0.5};
    problem.source_strides = problem.solution_strides = {rows.pitch, 64, 1};
    const float* values =
        rows.options.backend == Backend::cpu ? wall.data() : reinterpret_cast<float*>(on_device.data());
    PoissonSolver<float>(problem, rows.options)
        .solve(rows.first, BoundaryValues<float>().set(1, Side::high, values), rows.first + 4096);
  }));
}

TEST_P(FarRows, InStretchedAndOpenSolves) {
  for (const Boundary boundary : {Boundary::dirichlet, Boundary::open}) {
    EXPECT_TRUE(agree(2 * 4096, [&](const Rows& rows) {
      PoissonProblem problem{{3, 16, 256}, {{1, 1, boundary}, {2, 1, boundary}}};
      if (boundary != Boundary::open) problem.axes[0].widths.assign(16, 0.5);
      problem.source_strides = problem.solution_strides = {rows.pitch, 256, 1};
      const PoissonSolver<float> solver(problem, rows.options);
      solver.solve(rows.first, rows.first + 4096);
      if (boundary != Boundary::open) solver.solve(rows.first, rows.first, Shift(100));  // needs pivoting
    }));
  }
}

TEST_P(FarRows, InAConvolution) {
  EXPECT_TRUE(agree(12000, [&](const Rows& rows) {
    const Shape strides{rows.pitch, 1};
    const Convolution<float> plan({{3, 5000}, {3, 900}, Mode::same, false, {1}, strides, strides, strides},
                                  rows.options);
    plan.apply(rows.first, plan.prepare(rows.first + 5000), rows.first + 6000);
  }));
}

QW_RUN_ON(FarRows, both_backends());

}  // namespace
}  // namespace qw::test
