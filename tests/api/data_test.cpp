// What can be passed as data and as workspace.
#include <array>
#include <span>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

TEST(Data, ContainersSpansAndPointersAgree) {
  const Plan<float> plan({{4}, {{0, Kind::packed}}});
  const std::array<float, 4> signal{1, 2, 3, 5};
  const std::vector<float> expected{11, -3, -2, 3};
  std::vector<float> from_array(4);
  std::vector<float> from_span(4);
  float from_pointer[4]{};  // NOLINT(modernize-avoid-c-arrays)
  plan.forward(signal, from_array);
  plan.forward(std::span(signal), std::span(from_span));
  plan.forward(signal.data(), from_pointer);
  EXPECT_EQ(from_array, expected);
  EXPECT_EQ(from_span, expected);
  EXPECT_THAT(from_pointer, ::testing::ElementsAreArray(expected));
  QW_EXPECT_REFUSED("holds 3", plan.forward(std::span(signal).first(3), from_span));
}

TEST(Data, AContainerStartsAtTheLowestAddressAndAPointerAtElementZero) {
  const Plan<float> plan({{4}, {{0, Kind::packed}}, Norm::backward, {-1}});
  const std::vector<float> reversed{5, 3, 2, 1};
  std::vector<float> from_container(4);
  std::vector<float> from_pointer(4);
  plan.forward(reversed, from_container);
  plan.forward(&reversed[3], from_pointer);
  EXPECT_THAT(from_container, ::testing::ElementsAre(11, -3, -2, 3));
  EXPECT_EQ(from_pointer, from_container);
}

TEST(Data, AnEmptyBatchNeedsNoMemory) {
  const Plan<float, Complex> plan({{0, 2, 16}, {{-1}}});
  EXPECT_THAT(plan.spectrum_shape(), ::testing::ElementsAre(0, 2, 9));
  EXPECT_NO_THROW(plan.forward(nullptr, nullptr));
}

TEST(Data, InPlaceStridesPadTheHalvedAxis) {
  EXPECT_THAT(in_place_strides({{3, 5, 6}, {{1}, {2}}}).signal, ::testing::ElementsAre(40, 8, 1));
  Problem problem{{3, 5, 6}, {{2}, {1}}};
  const Strides strides = in_place_strides(problem);
  EXPECT_THAT(strides.signal, ::testing::ElementsAre(36, 1, 6));
  EXPECT_THAT(strides.spectrum, ::testing::ElementsAre(18, 1, 3));
  problem.signal_strides = strides.signal;
  problem.spectrum_strides = strides.spectrum;
  const Plan<float, Complex> plan(problem);
  auto shared = noise(54);
  std::vector<Complex> expected(54);
  plan.forward(reinterpret_cast<float*>(shared.data()), expected);
  plan.forward(reinterpret_cast<float*>(shared.data()), shared);
  EXPECT_LT(difference(shared, expected), agreement);
}

TEST(Data, AConstInputIsNeverOverwritten) {
  const Plan<float, Complex> plan({{300, 300}, {{0}, {1}}}, {.may_overwrite_input = true});
  const auto spectrum = noise(300UL * 151);
  std::vector<float> signal(300UL * 300);
  plan.inverse(spectrum, signal);
  EXPECT_TRUE(spectrum == noise(spectrum.size()));
}

TEST(Data, TheCallersWorkspace) {
  const Problem problem{{1 << 19}, {{0}}};
  const Plan<Complex> plan(problem, on_cpu);
  ASSERT_GT(plan.workspace_size(), 0U);
  const auto original = noise(1 << 19);
  auto data = original;
  std::vector<char> workspace(plan.workspace_size() + 4);
  QW_EXPECT_REFUSED("workspace holds 16 bytes", plan.forward(data, data, {}, {workspace.data(), 16}));
  QW_EXPECT_REFUSED("aligned to 16", plan.forward(data, data, {}, &workspace[4]));
  QW_EXPECT_REFUSED("workspace overlaps", plan.forward(data, data, {}, data.data()));
  EXPECT_TRUE(data == original);
  plan.forward(data, data, {}, workspace);
  EXPECT_TRUE(data == forward_on_cpu(problem, original));
  EXPECT_FALSE(workspace == std::vector<char>(workspace.size()));
}

TEST(Buffers, MoveTheirMemory) {
  Buffer<double> first(5, Memory::host);
  const double* data = first.data();
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(data) % 256, 0U);
  Buffer<double> second(9, Memory::host);
  second = std::move(first);
  EXPECT_EQ(second.data(), data);
  EXPECT_EQ(second.size(), 5U);
  EXPECT_EQ(first.data(), nullptr);  // NOLINT(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}

TEST(Buffers, RefuseTheImpossible) {
  QW_EXPECT_REFUSED("overflows", Buffer<double>(SIZE_MAX / 2, Memory::host));
  EXPECT_THROW(Buffer<char>(std::size_t{1} << 50, Memory::host), OutOfMemory);
  if (gpu() == Gpu::none) {
    EXPECT_THROW(Buffer<char>(1, Memory::device), CudaError);
  } else {
    EXPECT_THROW(Buffer<char>(std::size_t{1} << 50, Memory::device), OutOfMemory);
    QW_EXPECT_REFUSED("device 99", Buffer<char>(1, Memory::device, 99));
  }
}

}  // namespace
}  // namespace qw::test
