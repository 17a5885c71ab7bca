#include <algorithm>
#include <array>
#include <cstdio>
#include <limits>
#include <memory>

#include "bench/gpu/rivals.hpp"
#include "bench/gpu/tables.hpp"
#include "tests/counts/measure.hpp"

namespace qw::bench {
namespace {

using counts::check;

class Stopwatch {
 public:
  /// Milliseconds for one run. Several are queued at once, so that the launches' latency is hidden.
  float time(counts::Transformer& transformer, void* data, int runs) {
    check(cudaEventRecord(start_.get(), nullptr));
    for (int run = 0; run < runs; ++run) transformer.run(data);
    check(cudaEventRecord(stop_.get(), nullptr));
    check(cudaEventSynchronize(stop_.get()));
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, start_.get(), stop_.get()));
    return milliseconds / static_cast<float>(runs);
  }

 private:
  using Event = std::unique_ptr<CUevent_st, cudaError_t (*)(cudaEvent_t)>;

  static Event make_event() {
    cudaEvent_t event = nullptr;
    check(cudaEventCreate(&event));
    return {event, cudaEventDestroy};
  }

  Event start_ = make_event();
  Event stop_ = make_event();
};

struct Contender {
  std::unique_ptr<counts::Transformer> transformer;
  bool right = true;
  float least = std::numeric_limits<float>::infinity();
};

}  // namespace

bool print_times(const std::vector<counts::Target>& targets) {
  const bool simulated = sim::present();
  const int rounds = simulated ? 1 : 10;
  const int runs = simulated ? 1 : 4;
  std::printf("%s\n\n| Case | MiB | Ours | cuFFT | VkFFT | Copy |\n|---|---|---|---|---|---|\n",
              simulated ? "A rehearsal on the simulator: it has no clock, and so shows no times."
                        : "Milliseconds for each run: the least of 10 interleaved rounds, after a warm-up.");
  bool right = true;
  Stopwatch stopwatch;
  for (const counts::Target& target : targets) {
    counts::Workload workload = target.workload;
    if (!simulated) workload.least_bytes = std::size_t{512} << 20;  // far more than any L2 cache
    counts::Sample sample(workload);
    std::array<Contender, 4> contenders{{{counts::plan_ours(workload, Backend::cuda)},
                                         {simulated ? nullptr : plan_cufft(workload)},
                                         {plan_vkfft(workload)},
                                         {plan_copy(workload)}}};
    // The run that checks the result is also the warm-up.
    for (Contender& contender : contenders) {
      if (!contender.transformer) continue;
      contender.transformer->run(sample.fresh());
      contender.right = &contender == &contenders.back() || sample.error() <= agreement;
    }
    right = right && contenders.front().right;
    for (int round = 0; round < rounds; ++round) {
      for (Contender& contender : contenders) {
        if (contender.transformer)
          contender.least =
              std::min(contender.least, stopwatch.time(*contender.transformer, sample.fresh(), runs));
      }
    }

    std::printf("| %-32s | %4zu |", workload.name().c_str(), workload.bytes() >> 20);
    for (const Contender& contender : contenders) {
      if (!contender.transformer) {
        std::printf("       - |");
      } else if (!contender.right || simulated) {
        std::printf(" %7s |", contender.right ? "ran" : "wrong");
      } else {
        std::printf(" %7.3f |", contender.least);
      }
    }
    std::printf("\n");
    std::fflush(stdout);
  }
  return right;
}

}  // namespace qw::bench
