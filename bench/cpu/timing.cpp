// Google Benchmark runs the repetitions of all the contenders of one case in random order, so that noise
// falls on each alike. A contender's time is that of its fastest repetition.
#include "bench/cpu/timing.hpp"

#include <benchmark/benchmark.h>
#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>
#include <limits>
#include <random>
#include <span>
#include <stdexcept>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

/// The arrays of a case, and the input that each run should find in them.
template <class T>
class Data {
 public:
  explicit Data(const Case& c)
      : case_(c),
        start_(c.unaligned ? (c.is_fourier() ? 2 : 1) : 0),
        input_(start_ + c.input_bytes() / sizeof(T), Memory::host),
        output_(c.in_place ? 0 : start_ + c.output_bytes() / sizeof(T), Memory::host) {}

  [[nodiscard]] Arrays arrays() { return {input().data(), output().data()}; }
  [[nodiscard]] std::span<T> input() { return std::span(input_.data(), input_.size()).subspan(start_); }
  [[nodiscard]] std::span<T> output() {
    return case_.in_place ? input() : std::span(output_.data(), output_.size()).subspan(start_);
  }

  void fill() {
    // Libraries differ on a spectrum that is not Hermitian, so that one comes from a real signal.
    const bool hermitian = case_.real && case_.inverse;
    std::minstd_rand random;  // unseeded, since runs must repeat
    std::ranges::fill(output(), T{0});
    std::ranges::generate(hermitian ? output() : input(),
                          [&] { return std::ldexp(static_cast<T>(random()), -30) - 1; });
    if (!hermitian) return;
    Case forward = case_;
    forward.inverse = false;
    plan_ours(forward, {output().data(), input().data()}, 1)();
    std::ranges::fill(output(), T{0});
  }

 private:
  Case case_;
  std::size_t start_;
  Buffer<T> input_;
  Buffer<T> output_;
};

template <class T>
double distance(std::span<const T> result, const std::vector<T>& expected) {
  double error = 0;
  double norm = 0;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const double wanted = expected[i];
    error += (result[i] - wanted) * (result[i] - wanted);
    norm += wanted * wanted;
  }
  return std::sqrt(error / norm);
}

struct Contender {
  int threads;
  std::string name;
  Run run;
};

/// Keeps the fastest repetition of each benchmark, in microseconds.
class Fastest final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      double& least = times.try_emplace(std::stoul(run.run_name.function_name), HUGE_VAL).first->second;
      least = std::min(least, 1e6 * run.real_accumulated_time / static_cast<double>(run.iterations));
    }
  }

  std::map<std::size_t, double> times;
};

Timing race(const Case& c, const std::vector<Contender>& contenders, double seconds, int repetitions) {
  benchmark::ClearRegisteredBenchmarks();
  for (std::size_t i = 0; i < contenders.size(); ++i) {
    const auto body = [&run = contenders[i].run](benchmark::State& state) {
      while (state.KeepRunning()) run();
    };
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns it
    benchmark::RegisterBenchmark(std::to_string(i).c_str(), body)
        ->UseRealTime()
        ->MinTime(seconds)
        ->Repetitions(repetitions);
  }
  Fastest reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  Timing timing{c, {}};
  for (const auto& [i, time] : reporter.times) timing.times[contenders[i].threads][contenders[i].name] = time;
  return timing;
}

template <class T>
Timing side_by_side(const Case& c, const std::vector<int>& thread_counts) {
  Data<T> data(c);
  const Arrays arrays = data.arrays();
  std::vector<Contender> contenders;
  for (const int threads : thread_counts) {
    contenders.push_back({threads, "fftw", plan_fftw(c, arrays, threads)});
    contenders.push_back({threads, "ours", plan_ours(c, arrays, threads)});
    contenders.push_back({threads, "relinked", plan_relinked(c, arrays, threads)});
    contenders.push_back({threads, "mkl", plan_mkl(c, arrays, threads)});
  }
  std::erase_if(contenders, [](const Contender& contender) { return !contender.run; });

  // A solve divides the rounding errors of its forward transform by the smallest eigenvalues.
  const double tolerance = (c.solve ? 100 : 12) * std::numeric_limits<T>::epsilon();
  std::vector<T> expected;
  for (const Contender& contender : contenders) {
    data.fill();
    contender.run();
    if (expected.empty()) expected.assign(data.output().begin(), data.output().end());
    if (!(distance<T>(data.output(), expected) < tolerance))
      throw std::runtime_error(c.name() + ": the result of " + contender.name + " differs from FFTW's");
  }
  const std::size_t bytes = std::min(c.input_bytes(), c.output_bytes());
  contenders.push_back({thread_counts.front(), "memcpy", [&] {
                          std::memcpy(c.in_place ? expected.data() : arrays.output, arrays.input, bytes);
                        }});
  Timing timing = race(c, contenders, 0.0005, 11);
  // A rival may leave threads unused too, where they would only slow it.
  for (auto more = std::next(timing.times.begin()); more != timing.times.end(); ++more) {
    for (auto& [name, time] : more->second) {
      if (name == "fftw" || name == "mkl") time = std::min(time, std::prev(more)->second.at(name));
    }
  }
  return timing;
}

double allocated_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return static_cast<double>(heap.uordblks + heap.hblkhd);
}

template <class T>
Timing alone(const Case& c) {
  Data<T> data(c);
  data.fill();
  const double before = allocated_bytes();
  const auto start = std::chrono::steady_clock::now();
  const Run run = plan_ours(c, data.arrays(), 1);
  const std::chrono::duration<double, std::milli> planning = std::chrono::steady_clock::now() - start;
  run();
  const double extra = allocated_bytes() - before;
  Timing timing = race(c, {{1, "ours", run}}, 0.0001, 3);
  timing.planning = planning.count();
  timing.extra_bytes = extra;
  return timing;
}

}  // namespace

Timing time_side_by_side(const Case& c, const std::vector<int>& threads) {
  return c.f64 ? side_by_side<double>(c, threads) : side_by_side<float>(c, threads);
}

Timing time_alone(const Case& c) { return c.f64 ? alone<double>(c) : alone<float>(c); }

}  // namespace qw::bench
