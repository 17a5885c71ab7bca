// Cases that broke other FFT libraries. The service tests have those about streams, capture and devices.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <future>

#include "tests/simulator/control.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class EdgeCases : public BackendTest {
 protected:
  /// In both precisions and both directions.
  static void check(const std::string& text) {
    EXPECT_TRUE(are_right(backend(), variants(parse_case(text))));
  }
};

TEST_P(EdgeCases, APrimeFactorOnAStridedAxis) { check("complex shape=1208,9 axes=0"); }

TEST_P(EdgeCases, RealLengthsWithLargePrimeFactors) {
  check("half shape=6298 axes=0");
  check("half shape=8738 axes=0");
}

TEST_P(EdgeCases, AwkwardCosinePlanes) {
  EXPECT_TRUE(is_right(backend(), parse_case("f32 real shape=675,675 axes=0:dct1,1:dct1")));
  check("real shape=34,34 axes=0:dct2,1:dct2 in_place");
}

TEST_P(EdgeCases, FullTilesOfOnePointDfts) {
  for (const char* text :
       {"f64 real shape=8192,2 axes=0:dct4,1:dct4", "f64 real shape=128,64,2 axes=0:dct4,1:dct4,2:dct4",
        "f32 real shape=128,128,2 axes=0:dct4,1:dct4,2:dct4",
        "f32 real shape=128,128,1 axes=0:dct2,1:dct2,2:dct2"})
    EXPECT_TRUE(is_right(backend(), parse_case(text)));
}

TEST_P(EdgeCases, SineTransformsWhoseCountedLengthIsPrime) {
  check("real shape=46 axes=0:dst1");
  check("real shape=82 axes=0:dst1");
}

TEST_P(EdgeCases, ABluesteinPlanRunTwice) {
  check("complex shape=5999 axes=0");
  for (const Case& c : variants(parse_case("complex shape=5999 axes=0"))) {
    EXPECT_TRUE(holds(backend(), c, [](const Runner& runner) {
      const Values first = runner.run(runner.random_input());
      return same_bits(first, runner.run(runner.random_input()));
    }));
  }
}

TEST_P(EdgeCases, AUnitAxisChangesNothing) {
  for (const char* text :
       {"complex shape=5,1,11 axes=1,2", "complex shape=5,11,1 axes=1,2", "half shape=4,1 axes=0,1",
        "half shape=4,1 axes=1,0", "half shape=1,4 axes=0,1", "half shape=1,1,1 axes=0,1,2"}) {
    check(text);
    EXPECT_TRUE(are_right(backend(), variants(in_place(parse_case(text)))));
  }
  EXPECT_TRUE(holds(backend(), parse_case("complex shape=7,1 axes=1"), [](const Runner& runner) {
    return same_bits(runner.run(runner.random_input()), runner.random_input());
  }));
}

TEST_P(EdgeCases, TheStrideOfAUnitAxisDoesNotMatter) {
  check("complex shape=1,12,1 axes=0,1 signal_strides=0,1,-7 spectrum_strides=1,1,1");
  check("real shape=1,12 axes=0:dct2,1:dst3 signal_strides=1,1 spectrum_strides=0,1");
}

TEST_P(EdgeCases, TheRealInverseOfLengthOneIsTheRealPartOfBinZero) {
  EXPECT_EQ(Runner(backend(), parse_case("half inverse shape=2,1 axes=1")).run({3, 4, -5, 6}),
            (Values{3, -5}));
}

TEST_P(EdgeCases, ImpossibleLengthsAreRefusedByAxis) {
  const auto refused = [](const Case& c) {
    EXPECT_THAT([&] { const AnyPlan plan(backend(), c); },
                ThrowsMessage<InvalidArgument>(HasSubstr("axis 2")))
        << to_string(c);
  };
  refused(parse_case("real shape=4,4,1 axes=2:dct1"));
  refused(parse_case("real shape=4,4,7 axes=2:packed"));
  for (const Family& family : families()) refused(family.along({4, 4, 0}, {1, 2}));
}

TEST_P(EdgeCases, AnEmptyBatchLaunchesNothing) {
  for (const Case& c : variants(parse_case("half shape=0,2,16 axes=2"))) {
    const Runner runner(backend(), c);
    EXPECT_EQ(runner.plan().spectrum_shape(), (Shape{0, 2, 9}));
    if (sim::present()) sim::control()->start_recording();
    EXPECT_TRUE(runner.run({}).empty());
    if (sim::present()) {
      EXPECT_TRUE(sim::control()->stop_recording().launches.empty());
    }
  }
}

// Every run checks that its input is unchanged. These are too large for one tile, and so need a copy.
TEST_P(EdgeCases, TheRealInverseKeepsItsInput) {
  EXPECT_TRUE(is_right(backend(), parse_case("f64 half inverse shape=250,300 axes=0,1")));
  EXPECT_TRUE(is_right(backend(), parse_case("f64 half inverse shape=250,300 axes=0,1 may_overwrite_input")));
}

TEST_P(EdgeCases, TheRealInverseIgnoresImaginaryPartsThatCannotBe) {
  for (const std::int64_t n : {8192, 2, 30, 15, 202, 101}) {
    Case c = Family{Domain::half}.along({n}, {0});
    c.direction = Direction::inverse;
    EXPECT_TRUE(holds(backend(), c, [&](const Runner& runner) {
      Values bins = runner.random_input();
      const Values expected = runner.run(bins);
      bins[1] += 100;
      if (n % 2 == 0) bins.back() += 100;
      return same_bits(runner.run(bins), expected);
    }));
  }
}

TEST_P(EdgeCases, TheRealInverseInPlaceEqualsThatOutOfPlace) {
  const Case apart = parse_case("half inverse shape=512,510 axes=0,1");
  const Case padded = in_place(apart);
  ASSERT_EQ(padded.problem.signal_strides, (Shape{512, 1}));
  const Values input = Runner(backend(), apart).random_input();
  const Values result = Runner(backend(), padded).run(input);
  EXPECT_TRUE(ErrorMeter()
                  .add(result, reference(apart.problem, apart.domain, apart.direction, input))
                  .within(error_bound(apart.problem, apart.precision)));
  EXPECT_TRUE(same_bits(result, Runner(backend(), apart).run(input)));
}

TEST_P(EdgeCases, DoublesAtEightModuloSixteen) {
  for (const char* direction : {"forward", "inverse"}) {
    EXPECT_TRUE(is_right(
        backend(), parse_case(std::string(direction) + " f64 half shape=35,35,35 axes=0,1,2 offsets=1,1")));
  }
}

TEST_P(EdgeCases, OddRowDistances) {
  check("half shape=150,20 axes=1 signal_strides=51,1 spectrum_strides=26,1");
}

TEST_P(EdgeCases, TheLastAxisListedIsHalved) {
  EXPECT_EQ(AnyPlan(backend(), parse_case("half shape=3,2 axes=1,0")).spectrum_shape(), (Shape{2, 2}));
  check("half shape=3,2 axes=1,0");
}

TEST_P(EdgeCases, ABatchOver65535) {
  for (const char* text : {"complex shape=66000,2 axes=1", "half inverse shape=3,66001 axes=0",
                           "real shape=66000,2,2 axes=2:dct2 signal_strides=5,2,1"}) {
    EXPECT_TRUE(is_right(backend(), parse_case(text)));
  }
}

TEST_P(EdgeCases, OrthonormalSineTransformsWeightTheLastElement) {
  constexpr long double half = 0.5L;
  const double bound = 2 * epsilon(Precision::f64);
  const Runner type2(backend(), parse_case("f64 real shape=4 axes=0:dst2 norm=ortho"));
  EXPECT_TRUE(ErrorMeter().add(type2.run({1, -1, 1, -1}), {0, 0, 0, 2}).within(bound));
  const Runner type3(backend(), parse_case("f64 real shape=4 axes=0:dst3 norm=ortho"));
  EXPECT_TRUE(ErrorMeter().add(type3.run({0, 0, 0, 1}), {half, -half, half, -half}).within(bound));
}

TEST_P(EdgeCases, OnePlanOnManyThreads) {
  for (const char* text :
       {"half inverse shape=24,19,30 axes=0,1,2", "f64 complex shape=16384 axes=0 in_place"}) {
    EXPECT_TRUE(holds(backend(), parse_case(text), [](const Runner& runner) {
      const auto run = [&](int draw) { return runner.run(runner.random_input(draw)); };
      std::vector<std::future<Values>> results(6);
      for (int draw = 0; draw < std::ssize(results); ++draw)
        results[draw] = std::async(std::launch::async, run, draw);
      for (int draw = 0; draw < std::ssize(results); ++draw) {
        if (testing::AssertionResult same = same_bits(results[draw].get(), run(draw)); !same) return same;
      }
      return testing::AssertionSuccess();
    }));
  }
}

QW_RUN_ON(EdgeCases, both_backends());

TEST(Fork, AThreadedPlanWorksInTheChild) {
  const Runner runner(TestBackend{}, parse_case("complex shape=512,1024 axes=0,1 threads=4"));
  const Values input = runner.random_input();
  const Values expected = runner.run(input);
  const pid_t child = fork();
  ASSERT_GE(child, 0);
  if (child == 0) {
    alarm(120);  // turns a hang into a failure
    _exit(same_bits(runner.run(input), expected) ? 0 : 1);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
  EXPECT_TRUE(same_bits(runner.run(input), expected));
}

}  // namespace
}  // namespace qw::test
