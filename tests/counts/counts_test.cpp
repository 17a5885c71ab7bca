// The counts that a GPU's time depends on are exact on the simulator, and so are held to their targets here.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "tests/counts/measure.hpp"
#include "tests/support/gpu.hpp"

namespace qw::counts {
namespace {

/// Cases that miss a target, with the figure that they must not fall behind. docs/gpu-performance.md gives
/// the causes.
struct Shortfall {
  double sector_use;
  double wavefronts;
  double instructions;
};

const std::map<std::string, Shortfall>& known_shortfalls() {
  static const std::map<std::string, Shortfall> known{
#include "tests/counts/shortfalls.inl"
  };
  return known;
}

void check(const Target& target) {
  const Workload& workload = target.workload;
  SCOPED_TRACE(workload.name());
  Sample sample(workload);
  const auto plan = plan_ours(workload, Backend::cuda);
  const Measurement measured = measure(workload, *plan, sample);
  EXPECT_LE(sample.error(), 10);
  EXPECT_LE(std::ssize(measured.launches), target.passes);
  EXPECT_TRUE(workload.f64 || measured.fp64_instructions == 0);

  const auto known = known_shortfalls().find(workload.name());
  if (known == known_shortfalls().end()) {
    EXPECT_THAT(shortfalls(workload, measured), testing::IsEmpty())
        << "{\"" << workload.name() << "\", {" << measured.sector_use << ", " << measured.wavefronts << ", "
        << measured.instructions << "}}";
    return;
  }
  EXPECT_GE(measured.sector_use, known->second.sector_use);
  EXPECT_LE(measured.wavefronts, known->second.wavefronts);
  EXPECT_LE(measured.instructions, known->second.instructions);
}

class Counts : public testing::Test {
 protected:
  void SetUp() override {
    QW_SKIP_WITHOUT_SIMULATOR();
    sim::control()->configure({});
  }
};

/// The quick suite takes the float cases among the smallest batches.
bool is_quick(const Workload& workload) { return !workload.f64 && workload.bytes() < std::size_t{6} << 20; }

TEST_F(Counts, OfSmallFloatArrays) {
  for (const Target& target : forward_targets()) {
    if (is_quick(target.workload)) check(target);
  }
}

TEST_F(Counts, OfTheOthersUpTo33MiBSlowly) {
  for (const Target& target : forward_targets()) {
    if (!is_quick(target.workload) && target.workload.bytes() < std::size_t{33} << 20) check(target);
  }
}

}  // namespace
}  // namespace qw::counts
