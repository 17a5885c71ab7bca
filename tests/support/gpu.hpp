// Which GPU a test program runs on: a real one if there is one, and the simulator if not.
//
//   QW_REQUIRE_GPU=1        fail unless there is real hardware
//   QW_TEST_GPU=simulator   use the simulator even beside real hardware
//   QW_TEST_GPU=none        do not load the simulator
#pragma once

#include <cstdint>
#include <string>

namespace qw::test {

enum class Gpu : std::uint8_t { none, simulated, real };

/// Call it first in main. If the simulator is needed it starts the program again, with the simulator
/// preloaded. It throws if the environment's demands cannot be met.
void choose_gpu(char** argv);

Gpu gpu();

/// The GPU's name and nature, or why there is none.
std::string gpu_description();

}  // namespace qw::test

/// Skips the current test, with the reason, if there is no GPU of either sort.
#define QW_SKIP_WITHOUT_GPU() \
  if (::qw::test::gpu() == ::qw::test::Gpu::none) GTEST_SKIP() << ::qw::test::gpu_description()

/// Skips a test that needs the simulator's controls or counts.
#define QW_SKIP_WITHOUT_SIMULATOR()                    \
  if (::qw::test::gpu() != ::qw::test::Gpu::simulated) \
  GTEST_SKIP() << "this test needs the simulator, and has " << ::qw::test::gpu_description()
