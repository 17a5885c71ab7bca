// Times the CPU back end beside FFTW and memcpy, in one process, and prints the ratios.
//
// Google Benchmark runs the repetitions of all the contenders of one case in random order, so that noise
// falls on each alike. A contender's time is that of its fastest repetition.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <map>
#include <memory>
#include <random>
#include <span>
#include <stdexcept>

#include "bench/cpu/case.hpp"

namespace qw::bench {
namespace {

constexpr const char* usage =
    "usage: qw_bench_cpu [--threads N] [TEXT...]\n"
    "  --threads N   for both libraries (default 1)\n"
    "  TEXT          only the cases whose names contain one of these, such as 'dct2 f32'\n";

using Memory = std::unique_ptr<void, void (*)(void*)>;

Memory allocate(std::size_t bytes) {
  constexpr std::size_t page = 4096;
  Memory memory(std::aligned_alloc(page, (bytes + page - 1) / page * page), std::free);
  if (!memory) throw std::bad_alloc();
  return memory;
}

/// Fills the input, and checks that the two libraries agree on its transform.
template <class T>
void compare(const Case& c, const Arrays& arrays, const Run& ours, const Run& theirs) {
  std::minstd_rand random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): runs must repeat
  std::uniform_real_distribution<T> uniform(-1, 1);
  std::ranges::generate(std::span(static_cast<T*>(arrays.input), c.input_bytes() / sizeof(T)),
                        [&] { return uniform(random); });
  const std::span output(static_cast<T*>(arrays.output), c.output_bytes() / sizeof(T));
  theirs();
  const std::vector<T> expected(output.begin(), output.end());
  std::ranges::fill(output, T{0});
  ours();
  double error = 0;
  double norm = 0;
  for (std::size_t i = 0; i < output.size(); ++i) {
    error += std::pow(static_cast<double>(output[i]) - expected[i], 2);
    norm += std::pow(static_cast<double>(expected[i]), 2);
  }
  if (!(std::sqrt(error / norm) < 10 * std::numeric_limits<T>::epsilon()))
    throw std::runtime_error(c.name() + ": the results differ");
}

/// Keeps the fastest repetition of each benchmark, in microseconds.
class Fastest final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      double& least = times.try_emplace(run.run_name.function_name, HUGE_VAL).first->second;
      least = std::min(least, 1e6 * run.real_accumulated_time / static_cast<double>(run.iterations));
    }
  }

  std::map<std::string, double> times;
};

std::map<std::string, double> time_case(const Case& c, int threads) {
  const Memory input = allocate(c.input_bytes());
  const Memory output = allocate(c.output_bytes());
  const Arrays arrays{input.get(), output.get()};
  const std::map<std::string, Run> contenders{
      {"ours", plan_ours(c, arrays, threads)},
      {"fftw", plan_fftw(c, arrays, threads)},
      {"memcpy", [&] { std::memcpy(arrays.output, arrays.input, c.input_bytes()); }}};
  (c.f64 ? compare<double> : compare<float>)(c, arrays, contenders.at("ours"), contenders.at("fftw"));

  benchmark::ClearRegisteredBenchmarks();
  for (const auto& [name, run] : contenders) {
    const auto body = [&run = run](benchmark::State& state) {
      while (state.KeepRunning()) run();
    };
    benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->MinTime(0.01)->Repetitions(5);
  }
  Fastest reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  return reporter.times;
}

void print_summary(const char* family, const std::vector<double>& ratios) {
  if (ratios.empty()) return;
  double logarithms = 0;
  for (const double ratio : ratios) logarithms += std::log(ratio);
  std::printf("%s: geometric mean %.2f, least %.2f\n", family,
              std::exp(logarithms / static_cast<double>(ratios.size())), std::ranges::min(ratios));
}

int run(int threads, const std::vector<std::string>& filters) {
  std::printf("Quarterwave with %s, beside %s with FFTW_MEASURE; %d thread%s. Times are in microseconds.\n\n",
              system_info().cpu_target.c_str(), fftw_name().c_str(), threads, threads == 1 ? "" : "s");
  std::printf("| Case | Ours | FFTW | memcpy | FFTW / ours |\n|---|---|---|---|---|\n");
  std::vector<double> fourier;
  std::vector<double> trigonometric;
  for (const Case& c : all_cases()) {
    const std::string name = c.name();
    const auto matches = [&](const std::string& filter) { return name.find(filter) != std::string::npos; };
    if (!filters.empty() && std::ranges::none_of(filters, matches)) continue;
    const std::map<std::string, double> times = time_case(c, threads);
    const double ratio = times.at("fftw") / times.at("ours");
    (c.kind == Kind::dft ? fourier : trigonometric).push_back(ratio);
    std::printf("| %-27s | %9.1f | %9.1f | %8.1f | %5.2f |\n", name.c_str(), times.at("ours"),
                times.at("fftw"), times.at("memcpy"), ratio);
    std::fflush(stdout);
  }
  if (fourier.empty() && trigonometric.empty()) throw std::runtime_error("no case matches");
  std::printf("\n");
  print_summary("Complex and real", fourier);
  print_summary("Sine and cosine", trigonometric);
  return 0;
}

}  // namespace
}  // namespace qw::bench

int main(int argc, char** argv) try {
  int threads = 1;
  std::vector<std::string> filters;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const bool sets_threads = word == "--threads" && i + 1 < argc;
    if (sets_threads) threads = static_cast<int>(std::strtol(argv[++i], nullptr, 10));
    if (!sets_threads) filters.push_back(word);
    if (sets_threads ? threads < 1 : word.starts_with("-")) {
      std::fputs(qw::bench::usage, word == "--help" ? stdout : stderr);
      return word == "--help" ? 0 : 2;
    }
  }
  std::string interleave = "--benchmark_enable_random_interleaving=true";
  std::vector<char*> settings{argv[0], interleave.data()};
  int count = static_cast<int>(settings.size());
  benchmark::Initialize(&count, settings.data());
  return qw::bench::run(threads, filters);
} catch (const std::exception& error) {
  std::fprintf(stderr, "qw_bench_cpu: %s\n", error.what());
  return 1;
}
