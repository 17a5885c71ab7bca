// Distributed transforms against the same plan in one process.
#include <cstdlib>

#include "tests/mpi/boxes.hpp"
#include "tests/support/any_plan.hpp"
#include "tests/support/effort.hpp"

#ifdef QW_TEST_CUDA
#include <cuda_runtime_api.h>

#include "tests/simulator/control.hpp"
#endif

namespace qw::test {
namespace {

using Complex64 = std::complex<double>;

Case case_of(Domain domain, const Shape& shape, const std::vector<Axis>& axes) {
  return {.precision = Precision::f64, .domain = domain, .problem = {shape, axes}, .limits = {}};
}

std::vector<Axis> three(Kind kind) { return {{0, kind}, {1, kind}, {2, kind}}; }

class MpiPlan : public BackendTest {
 protected:
  /// Checks both directions, and gives the number of exchanges.
  static int check(Case c, const Box& signal, const Box& spectrum, std::int64_t most_count = 0) {
    Distributed plan(plan_types(c), c.problem, signal, spectrum, MPI_COMM_WORLD, options_for(backend()));
    if (most_count != 0) plan.communicator().most_count = most_count;
    const std::array boxes{positions_of(signal, c.problem.shape, c.domain == Domain::complex),
                           positions_of(spectrum, plan.spectrum_shape(), c.domain != Domain::real)};
    for (const bool inverse : {false, true}) {
      c.direction = inverse ? Direction::inverse : Direction::forward;
      SCOPED_TRACE(to_string(c) + "\n" + plan.describe());
      const Values input = random_values(input_layout(c).count(), c.precision, 1);
      Stored expected(TestBackend(), c.precision, output_layout(c));
      AnyPlan({}, c).run(Stored({}, c.precision, input_layout(c), input).pointer(), expected.pointer());

      const auto& from = boxes.at(inverse ? 1 : 0);
      const auto& to = boxes.at(inverse ? 0 : 1);
      Stored source = room(backend(), c.precision, std::max(from.size(), to.size()), own_part(input, from));
      Stored apart = room(backend(), c.precision, to.size());
      Stored& result = c.aliasing == CaseAliasing::in_place ? source : apart;
      plan.run(inverse, source.data(), result.data(), {}, {});
      EXPECT_TRUE(agree(gathered(result.values(), to, output_layout(c).count()), expected.values(),
                        4 * error_bound(c.problem, c.precision)));
      if (&result != &source) source.check_unchanged();
    }
    return plan.exchanges();
  }

  static int check_transposed(const Case& c, const Box& signal) {
    return check(c, signal, mpi::detail::transposed_box(plan_types(c), c.problem, signal, MPI_COMM_WORLD));
  }

  static int check_slabs(const Case& c, std::int64_t most_count = 0) {
    return check(c, mpi::slab(c.problem.shape, MPI_COMM_WORLD),
                 mpi::slab(spectrum_shape(c.problem, c.domain), MPI_COMM_WORLD), most_count);
  }
};

TEST_P(MpiPlan, EveryKind) {
  for (const Family& family : families()) {
    Case c = family.along({family.length_for(6), family.length_for(7), family.length_for(10)}, {0, 1, 2});
    for (const Precision precision : {Precision::f32, Precision::f64}) {
      c.precision = precision;
      check_transposed(c, mpi::pencil(c.problem.shape, MPI_COMM_WORLD));
    }
  }
}

TEST_P(MpiPlan, RandomProblemsAndBoxes) {
  std::mt19937_64 random(seed());
  for (std::int64_t i = 0; i < effort() * (on_cpu() ? 200 : 30); ++i) {
    Case c = case_of(static_cast<Domain>(random() % 3), Shape(2 + random() % 3), {});
    // Some arrays are large enough to go in chunks.
    const std::uint64_t longest = i % 8 == 0 && c.problem.shape.size() < 4 && on_cpu() ? 70 : 11;
    for (std::size_t axis = 0; axis < c.problem.shape.size(); ++axis) {
      c.problem.shape[axis] = static_cast<std::int64_t>(2 + random() % longest);
      const bool dft = c.domain != Domain::real && (c.problem.axes.empty() || random() % 2 == 0);
      if (axis == 1 || random() % 4 != 0)
        c.problem.axes.push_back(
            {static_cast<int>(axis), dft ? Kind::dft : sine_and_cosine_kinds()[random() % 8]});
    }
    std::ranges::shuffle(c.problem.axes, random);
    c.problem.norm = static_cast<Norm>(random() % 4);
    c.precision = static_cast<Precision>(random() % 2);
    c.aliasing = random() % 3 == 0 ? CaseAliasing::in_place : CaseAliasing::apart;
    const Box signal = random_box(c.problem.shape, random);
    if (random() % 4 == 0) {
      check_transposed(c, signal);
    } else {
      check(c, signal, random_box(spectrum_shape(c.problem, c.domain), random));
    }
  }
}

TEST_P(MpiPlan, PaddedAndTruncatedAxes) {
  std::mt19937_64 random(seed());
  const auto below = [&](std::int64_t count) { return static_cast<std::int64_t>(random() % count); };
  for (std::int64_t i = 0; i < effort() * (on_cpu() ? 60 : 10); ++i) {
    Case c = case_of(static_cast<Domain>(i % 3), Shape(3), {});
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t length = 4 + below(i % 8 == 0 && on_cpu() ? 60 : 9);
      const bool dft = c.domain != Domain::real && (axis == 1 || below(2) == 0);
      c.problem.shape[axis] = length - below(length / 2);
      c.problem.axes.push_back({axis, dft ? Kind::dft : sine_and_cosine_kinds()[below(8)], length});
    }
    std::ranges::shuffle(c.problem.axes, random);
    const Shape bins = spectrum_shape(c.problem, c.domain);
    for (Axis& axis : c.problem.axes) axis.modes = bins[axis.index] - below(bins[axis.index] / 2 + 1);
    c.problem.norm = static_cast<Norm>(below(4));
    c.aliasing = below(3) == 0 ? CaseAliasing::in_place : CaseAliasing::apart;
    check_transposed(c, mpi::pencil(c.problem.shape, MPI_COMM_WORLD));
    check_slabs(c);
    const Box signal = random_box(c.problem.shape, random);
    check(c, signal, random_box(spectrum_shape(c.problem, c.domain), random));
  }
}

TEST_P(MpiPlan, MakesTheFewestExchanges) {
  const int apart = world_size() > 1 ? 1 : 0;
  for (const Domain domain : {Domain::complex, Domain::half}) {
    const Case c = case_of(domain, {24, 36, 22}, three(Kind::dft));
    EXPECT_EQ(check_transposed(c, mpi::slab(c.problem.shape, MPI_COMM_WORLD)), apart);
    EXPECT_EQ(check_slabs(c), 2 * apart);
    EXPECT_LE(check_transposed(c, mpi::pencil(c.problem.shape, MPI_COMM_WORLD)), 2 * apart);
    EXPECT_EQ(check_slabs(case_of(domain, {7, 12, 10}, {{1}, {2}})), 0);
  }
}

TEST_P(MpiPlan, OneRankMayHoldEverything) {
  const Case c = case_of(Domain::half, {6, 5, 8}, three(Kind::dft));
  const Box all = mpi::detail::whole_box(c.problem.shape);
  check(c, world_rank() == 0 ? all : Box(),
        world_rank() == world_size() - 1 ? Box{{0, 0, 0}, {6, 5, 5}} : Box());
}

TEST_P(MpiPlan, FlatGridsAndMoreRanksThanPlanes) {
  for (const Shape& shape : {Shape{12, 12, 1}, {1, 12, 12}, {2, 9, 8}, {2, 1, 2}, {1, 1, 1}}) {
    for (const Domain domain : {Domain::complex, Domain::half}) {
      check_slabs(case_of(domain, shape, three(Kind::dft)));
      check_transposed(case_of(domain, shape, three(Kind::dft)), mpi::pencil(shape, MPI_COMM_WORLD));
    }
  }
}

TEST_P(MpiPlan, ChunksOfLongMessages) {
  const Case c = case_of(Domain::half, {40, 36, 64}, {{0, Kind::dct2}, {1}, {2}});
  check_slabs(c);
  check_slabs(c, 100);
}

QW_RUN_ON(MpiPlan, both_backends());

TEST(MpiMemory, IsAtMostThreeShares) {
  const std::array problems{Problem{{96, 84, 90}, three(Kind::dft)},
                            Problem{{300000, 4, 6}, three(Kind::dft)}};
  std::mt19937_64 random(seed());
  for (int i = 0; i < 40; ++i) {
    const Problem& problem = problems.at(i % 2);
    const Box signal = i < 2 ? mpi::pencil(problem.shape, MPI_COMM_WORLD) : random_box(problem.shape, random);
    const Box spectrum = i < 2 ? signal : random_box(problem.shape, random);
    const mpi::Plan<Complex64> plan(problem, signal, spectrum, MPI_COMM_WORLD, {Backend::cpu});
    const auto share = static_cast<std::size_t>(element_count(problem.shape) / world_size());
    EXPECT_LE(plan.workspace_size(),
              3 * sizeof(Complex64) * std::max({signal.size(), spectrum.size(), share}))
        << plan.describe();
  }
}

TEST(MpiCommunicator, MayBeAPartOfTheWorld) {
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank() % 2, 0, &half);
  const Problem problem{{4 + world_rank() % 2, 3}, {{0}, {1}}, Norm::forward};
  const Box box = mpi::slab(problem.shape, half);
  const mpi::Plan<Complex64> plan(problem, box, box, half);
  MPI_Comm_free(&half);
  std::vector<Complex64> data(box.size(), 2.0);
  plan.forward(data, data);
  for (std::size_t i = 0; i < data.size(); ++i)
    EXPECT_LT(std::abs(data[i] - (i == 0 && box.begin[0] == 0 ? 2.0 : 0.0)), 1e-15);
}

#ifdef QW_TEST_CUDA

// This MPI may not know CUDA, but the host can read managed memory.
TEST(MpiDevice, StagesOnlyWhereMpiDoesNotKnowCuda) {
  QW_SKIP_WITHOUT_SIMULATOR();
  cudaStream_t stream = nullptr;
  ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
  const Problem problem{{36, 30, 32}, three(Kind::dft), Norm::forward};
  const Box box = mpi::slab(problem.shape, MPI_COMM_WORLD);
  for (const bool aware : {false, true}) {
    setenv("QW_MPI_CUDA_AWARE", aware ? "1" : "0", 1);
    Buffer<Complex64> data(box.size(), qw::Memory::managed);
    std::fill_n(data.data(), data.size(), 2.0);
    const mpi::Plan<Complex64> plan(problem, box, box, MPI_COMM_WORLD);
    const std::uint64_t pinned = sim::control()->resources().host_allocations;
    plan.forward(data, data, stream);
    double worst = 0;
    for (std::size_t i = 0; i < data.size(); ++i)
      worst += std::abs(data.data()[i] - (i == 0 && world_rank() == 0 ? 2.0 : 0.0));
    EXPECT_LT(worst, 1e-12);
    EXPECT_EQ(sim::control()->resources().host_allocations > pinned, !aware && world_size() > 1);
  }
  unsetenv("QW_MPI_CUDA_AWARE");
  cudaStreamDestroy(stream);
}

TEST(MpiDevice, HostDataWaitsForItsStreamAndCannotBeCaptured) {
  QW_SKIP_WITHOUT_GPU();
  cudaStream_t stream = nullptr;
  ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
  const Problem problem{{12, 6}, {{0}, {1}}, Norm::forward};
  const Box box = mpi::slab(problem.shape, MPI_COMM_WORLD);
  const mpi::Plan<Complex64> plan(problem, box, box, MPI_COMM_WORLD);
  Buffer<Complex64> twos(box.size(), qw::Memory::managed);
  Buffer<Complex64> data(box.size(), qw::Memory::pinned);
  std::fill_n(twos.data(), twos.size(), 2.0);
  for (cudaStream_t queue : {stream, cudaStreamLegacy}) {
    EXPECT_EQ(
        cudaMemcpyAsync(data.data(), twos.data(), box.size() * sizeof(Complex64), cudaMemcpyDefault, queue),
        cudaSuccess);
    plan.forward(data, data, queue);
    EXPECT_LT(std::abs(data.data()[0] - (world_rank() == 0 ? 2.0 : 0.0)), 1e-14);
  }
  cudaGraph_t graph = nullptr;
  EXPECT_EQ(cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal), cudaSuccess);
  QW_EXPECT_THROWS("being captured", plan.forward(data, data, stream));
  EXPECT_EQ(cudaStreamEndCapture(stream, &graph), cudaSuccess);
  cudaGraphDestroy(graph);
  cudaStreamDestroy(stream);
}

#endif

}  // namespace
}  // namespace qw::test
