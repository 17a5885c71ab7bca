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
      {"complex f32 2187", {0.93, 1.01, 158}},     {"complex f32 64x64", {0.99, 1.18, 99}},
      {"complex f32 8x8", {0.99, 1.26, 59}},       {"complex f64 2187", {0.96, 1.01, 166}},
      {"dct2 f32 1000", {0.99, 1.29, 163}},        {"dct2 f32 1080x1920", {0.99, 1.15, 305}},
      {"dct2 f32 128x128x128", {0.99, 1.17, 316}}, {"dct2 f32 16", {0.99, 1.32, 97}},
      {"dct2 f32 16x16x16", {0.99, 1.30, 225}},    {"dct2 f32 2048x2048", {0.99, 1.21, 292}},
      {"dct2 f32 2187", {0.83, 1.09, 432}},        {"dct2 f32 5040", {0.99, 1.17, 162}},
      {"dct2 f32 64", {0.99, 1.26, 123}},          {"dct2 f32 64x64", {0.99, 1.17, 214}},
      {"dct2 f32 64x64x64", {0.99, 1.38, 338}},    {"dct2 f32 65536", {0.93, 1.17, 313}},
      {"dct2 f32 8x8", {0.99, 1.18, 179}},         {"dct2 f64 1000", {0.99, 1.12, 179}},
      {"dct2 f64 1080x1920", {0.99, 1.07, 342}},   {"dct2 f64 128x128", {0.99, 1.24, 219}},
      {"dct2 f64 128x128x128", {0.99, 1.25, 354}}, {"dct2 f64 16", {0.99, 1.25, 150}},
      {"dct2 f64 16x16x16", {0.99, 1.19, 385}},    {"dct2 f64 2187", {0.90, 1.06, 452}},
      {"dct2 f64 5040", {0.99, 1.16, 172}},        {"dct2 f64 65536", {0.94, 1.17, 325}},
      {"real f32 16", {0.88, 1.16, 92}},           {"real f32 2187", {0.93, 1.12, 381}},
      {"real f32 256", {0.83, 1.22, 92}},          {"real f32 256x256", {0.82, 1.16, 150}},
      {"real f32 64", {0.72, 1.34, 94}},           {"real f64 128x128", {0.93, 1.22, 125}},
      {"real f64 128x128x128", {0.96, 1.17, 180}}, {"real f64 16", {0.80, 1.27, 111}},
      {"real f64 2187", {0.99, 1.11, 353}},        {"real f64 64", {0.88, 1.54, 99}},
      {"real f64 64x64", {0.88, 1.29, 136}},       {"real f64 64x64x64", {0.93, 1.23, 192}},
      {"real f64 8x8", {0.89, 1.22, 165}},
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
