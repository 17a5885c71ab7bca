// A fault on one rank is the same error on all, and none is left waiting.
#include "tests/mpi/boxes.hpp"

#ifdef QW_TEST_CUDA
#include "tests/simulator/control.hpp"
#endif

namespace qw::test {
namespace {

/// Collective. It checks that every rank has the first one's message.
template <class Failure, class Body>
std::string message_of(const Body& body) {
  std::string message = "nothing was thrown";
  try {
    body();
  } catch (const Failure& error) {
    message = error.what();
  }
  std::array<char, 4096> first{};
  message.copy(first.data(), first.size() - 1);
  MPI_Bcast(first.data(), first.size(), MPI_CHAR, 0, MPI_COMM_WORLD);
  EXPECT_EQ(message, first.data());
  return message;
}

class MpiErrors : public testing::Test {
 protected:
  static bool is_last() { return world_rank() == world_size() - 1; }

  static std::string refusal(const Problem& of, const Box& signal, const Box& spectrum) {
    return message_of<InvalidArgument>([&] { mpi::Plan<float>(of, signal, spectrum, MPI_COMM_WORLD); });
  }

  Problem problem{{12, 8}, {{0, Kind::dct2}, {1, Kind::dst2}}};
  Box box = mpi::slab(problem.shape, MPI_COMM_WORLD);
};

using testing::HasSubstr;

TEST_F(MpiErrors, BoxesMustCoverTheShapeExactly) {
  const auto changed = [&](std::int64_t begin, std::int64_t end) {
    return is_last() ? Box{{box.begin[0] + begin, 0}, {box.end[0] + end, 8}} : box;
  };
  EXPECT_THAT(refusal(problem, box, changed(0, -1)), HasSubstr("spectrum boxes leave a gap: 8 elements"));
  EXPECT_THAT(refusal(problem, changed(0, 1), box), HasSubstr("is not inside the shape (12, 8)"));
  EXPECT_THAT(refusal(problem, changed(13, 0), box), HasSubstr("ends before it begins"));
  EXPECT_THAT(refusal(problem, is_last() ? Box{{0}, {1}} : box, box), HasSubstr("must have as many axes"));
  // The volumes still add up.
  EXPECT_THAT(refusal(problem, changed(-1, -1), box),
              HasSubstr(world_size() > 1 ? "overlaps that of rank" : "not inside"));
}

TEST_F(MpiErrors, RanksMustAgree) {
  if (world_size() == 1) GTEST_SKIP() << "one rank always agrees";
  std::vector<Problem> others(5, problem);
  others[0].axes[1].kind = Kind::dst3;
  others[1].norm = Norm::ortho;
  others[2].shape = {12, 8, 1};
  others[3].axes[1].length = 9;
  others[4].axes[1].modes = 7;
  for (const Problem& other : others)
    EXPECT_THAT(refusal(is_last() ? other : problem, box, box), HasSubstr("disagree"));
  EXPECT_THAT(
      message_of<InvalidArgument>([&] { Distributed({is_last()}, problem, box, box, MPI_COMM_WORLD, {}); }),
      HasSubstr("disagree"));
  const mpi::Plan<float> plan(problem, box, box, MPI_COMM_WORLD);
  std::vector<float> data(box.size());
  EXPECT_THAT(
      message_of<InvalidArgument>([&] { is_last() ? plan.inverse(data, data) : plan.forward(data, data); }),
      HasSubstr("disagree about the direction"));
  const PoissonProblem poisson{problem.shape, {{0, is_last() ? 1 + 1e-12 : 1}}};
  EXPECT_THAT(message_of<InvalidArgument>([&] { mpi::PoissonSolver<double>(poisson, box, MPI_COMM_WORLD); }),
              HasSubstr("disagree"));
}

TEST_F(MpiErrors, OneRanksBadProblem) {
  if (is_last()) problem.axes[0].index = 5;
  EXPECT_THAT(refusal(problem, box, box), HasSubstr("axis 5"));
  EXPECT_THAT(message_of<InvalidArgument>([&] { mpi::slab({4}, MPI_COMM_NULL); }),
              HasSubstr("MPI_COMM_NULL"));
}

TEST_F(MpiErrors, OneRanksShortArrayChangesNothing) {
  const mpi::Plan<float> plan(problem, box, box, MPI_COMM_WORLD);
  const std::vector<float> input(box.size(), 1);
  std::vector<float> output(box.size() - (is_last() ? 1 : 0), 7);
  EXPECT_THAT(message_of<InvalidArgument>([&] { plan.forward(input, output); }), HasSubstr("output"));
  EXPECT_THAT(output, testing::Each(7));
  output.resize(box.size());
  EXPECT_NO_THROW(plan.forward(input, output));
}

TEST_F(MpiErrors, AGridTooLargeForMemory) {
  if (world_size() == 1) GTEST_SKIP() << "one rank needs no buffers";
  problem.shape = {1 << 22, 1 << 22};
  box = mpi::slab(problem.shape, MPI_COMM_WORLD);
  EXPECT_THAT(
      message_of<OutOfMemory>([&] { mpi::Plan<float>(problem, box, box, MPI_COMM_WORLD, {Backend::cpu}); }),
      HasSubstr("bytes"));
}

#ifdef QW_TEST_CUDA

TEST_F(MpiErrors, EachCudaCallFailingOnOneRank) {
  QW_SKIP_WITHOUT_SIMULATOR();
  constexpr int out_of_memory = 2;
  const TestBackend device{RunsOn::cuda};
  const Values ones(box.size(), 1);
  Values expected;
  for (std::uint64_t nth = 0;; ++nth) {
    Stored data = room(device, Precision::f32, box.size(), ones);
    if (is_last() && nth > 0) sim::control()->inject({out_of_memory, nth, {}, false});
    const std::string message = message_of<Error>([&] {
      Distributed({}, problem, box, box, MPI_COMM_WORLD, {}).run(false, data.data(), data.data(), {}, {});
    });
    int fired = is_last() && sim::control()->injection_fired() ? 1 : 0;
    sim::control()->clear_faults();
    MPI_Allreduce(MPI_IN_PLACE, &fired, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (nth == 0) expected = data.values();
    if (message == "nothing was thrown") {
      EXPECT_TRUE(same_bits(data.values(), expected)) << nth;
    }
    if (nth > 0 && fired == 0) {
      EXPECT_GT(nth, 10U);
      break;
    }
  }
}

#endif

}  // namespace
}  // namespace qw::test
