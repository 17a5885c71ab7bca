// Many threads on one plan, one cache and one service.

#include <functional>
#include <thread>

#include <quarterwave/classic.hpp>
#include <quarterwave/service.hpp>

#include "tests/api/helpers.hpp"
#ifdef QW_TEST_CUDA
#include "tests/api/device_helpers.hpp"
#endif

namespace qw::test {
namespace {

void on_four_threads(const std::function<void(int)>& body) {
  std::vector<std::jthread> threads(4);
  for (int i = 0; i < 4; ++i) threads.begin()[i] = std::jthread(body, i);
}

TEST(Threads, ShareACpuPlan) {
  const Problem problem{{1 << 19}, {{0}}};
  const auto signal = noise(1 << 19);
  const auto expected = forward_on_cpu(problem, signal);
  const Plan<Complex> plan(problem, {.threads = 2});
  on_four_threads([&](int /*thread*/) {
    auto data = signal;
    plan.forward(data, data);
    EXPECT_TRUE(data == expected);
  });
}

TEST(Threads, ShareTheClassicCache) {
  on_four_threads([](int /*thread*/) {
    for (int n = 2; n < 40; ++n) {
      std::vector<Complex> data(static_cast<std::size_t>(n), 1);
      classic::four1(data.data(), n, 1);
      EXPECT_NEAR(data[0].real(), n, 1e-4);
    }
  });
}

TEST(Threads, ShareAService) {
  const Backend backend = gpu() == Gpu::none ? Backend::cpu : Backend::cuda;
  Service service({.backend = backend, .memory_budget = 30000, .queue_limit = 2, .cache_limit = 2});
  on_four_threads([&](int thread) {
    const Problem problem{{100, 16 + thread}, {{1}}};
    for (unsigned seed = 1; seed <= 10; ++seed) {
      auto data = noise(2000, seed);
      const auto expected = forward_on_cpu(problem, data);
      auto done = service.submit<Complex>(problem, Direction::forward, data, data);
      EXPECT_LE(service.cached_plans().size(), 2U);
      if (seed % 4 == 0) service.clear_cache();
      EXPECT_EQ(done.get().backend, backend);
      EXPECT_LT(difference(data, expected), agreement);
    }
  });
}

#ifdef QW_TEST_CUDA
TEST(Threads, ShareAPlanOnStreamsOfTheirOwn) {
  QW_SKIP_WITHOUT_GPU();
  const Plan<Complex> plan(long_line);
  const auto signal = upload(noise(1 << 15));
  const auto transform = [&] {
    const auto stream = make_stream();
    Buffer<Complex> spectrum(signal.size(), Memory::device);
    plan.forward(signal, spectrum, stream.get());
    return download(spectrum, stream.get());
  };
  const auto expected = transform();
  on_four_threads([&](int /*thread*/) { EXPECT_TRUE(transform() == expected); });
}
#endif

}  // namespace
}  // namespace qw::test
