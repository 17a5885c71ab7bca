// The service on any machine: its checks, its cache and its choice of back end.
#include <quarterwave/service.hpp>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

TEST(Jobs, BadArgumentsAreThrownAtOnceAndTakeNoPlaceInTheQueue) {
  QW_EXPECT_REFUSED("queue_limit", Service({.queue_limit = 0}));
  QW_EXPECT_REFUSED("got -1", Service({.threads = -1}));
  Service service({.queue_limit = 1});
  auto signal = noise<float>(8);
  auto spectrum = noise(5);
  const auto submit = [&](const Problem& problem, Direction direction) {
    return service.submit<float, Complex>(problem, direction, signal, spectrum);
  };
  QW_EXPECT_REFUSED("axis 3", submit({{8}, {{3}}}, Direction::forward));
  QW_EXPECT_REFUSED("holds 8 elements, but needs 9", submit({{9}, {{0}}}, Direction::forward));
  QW_EXPECT_REFUSED("the input is real", submit({{8}, {{0}}}, Direction::inverse));
  EXPECT_EQ(submit({{0, 8}, {{1}}}, Direction::forward).get().reason, "there are no elements");
  EXPECT_EQ(spectrum, noise(5));
}

TEST(Jobs, TheCacheIsBoundedAndCanBeCleared) {
  Service service({.backend = Backend::cpu, .cache_limit = 3});
  auto data = noise(300);
  const auto run = [&](std::int64_t n) {
    service.submit<Complex>({{n}, {{0}}}, Direction::forward, data, data).get();
  };
  for (std::int64_t n = 1; n <= 200; ++n) run(n);
  run(199);
  EXPECT_THAT(
      service.cached_plans(),
      ::testing::ElementsAre(HasSubstr("shape (199)"), HasSubstr("shape (200)"), HasSubstr("shape (198)")));
  service.clear_cache();
  EXPECT_TRUE(service.cached_plans().empty());
}

TEST(Jobs, RunInOrderAndAreFinishedByTheDestructor) {
  const Problem problem{{64}, {{0}}};
  auto data = noise(64);
  auto expected = data;
  {
    Service service({.queue_limit = 2});
    for (int i = 0; i < 9; ++i) {
      std::ignore = service.submit<Complex>(problem, Direction::forward, data, data);
      expected = forward_on_cpu(problem, expected);
    }
  }
  EXPECT_EQ(data, expected);
}

TEST(Jobs, AFullQueueMakesTheNextJobWait) {
  Service service({.backend = Backend::cpu, .queue_limit = 1});
  auto data = noise(1 << 18);
  const auto submit = [&] {
    return service.submit<Complex>({{1 << 18}, {{0}}}, Direction::forward, data, data);
  };
  const std::future<JobReport> first = submit();
  const std::future<JobReport> second = submit();
  EXPECT_EQ(first.wait_for(std::chrono::seconds(0)), std::future_status::ready);
  second.wait();
}

TEST(Jobs, TheReportSaysWhyTheCpuWasUsed) {
  auto data = noise(1 << 19);
  const auto report = [&](const ServiceOptions& options, const Problem& problem) {
    return Service(options).submit<Complex>(problem, Direction::forward, data, data).get();
  };
  const Problem large{{1 << 9, 1 << 10}, {{1}}};
  EXPECT_THAT(report({Backend::cpu}, large).reason, HasSubstr("asked for"));
  if (gpu() == Gpu::none) {
    EXPECT_EQ(report({}, large).reason, system_info().why_no_cuda);
    EXPECT_THROW(Service({Backend::cuda}), CudaError);
    return;
  }
  EXPECT_THAT(report({.threads = 1}, {{511, 1 << 10}, {{1}}}).reason, HasSubstr("too small"));
  EXPECT_THAT(report({.threads = 6}, large).reason, HasSubstr("too short"));
  EXPECT_EQ(report({.threads = 5}, large).backend, Backend::cuda);
}

}  // namespace
}  // namespace qw::test
