// Times the CPU back end beside FFTW, MKL and memcpy, in one process, and prints the ratios.
#include <benchmark/benchmark.h>

#include <cstdio>
#include <exception>
#include <stdexcept>

#include "bench/cpu/contenders.hpp"
#include "bench/cpu/report.hpp"

namespace qw::bench {
namespace {

constexpr const char* usage =
    "usage: qw_bench_cpu [OPTION...] [SUITE | CASE]...\n"
    "  SUITE          drawn (the default), or one of its families: line, batch, grid, prime or large;\n"
    "                 main, variants, shapes or poisson, which are lists; lengths and scaling time ours "
    "alone\n"
    "  CASE           such as 'dct2 f32 256x256 *16 /8 inverse in-place unaligned', where *16 is a batch\n"
    "                 outside the transformed axes and /8 one inside them\n"
    "  --seed N       draws the sizes of the families; the default is 1\n"
    "  --only TEXT    only the cases whose names contain this\n"
    "  --threads N    also time this many threads\n"
    "  --alone        time only ours\n"
    "  --json FILE    also write the times there, for bench/cpu/chart.py\n"
    "  --wisdom PATH  keep FFTW's measurements in PATH.f32 and PATH.f64, for the next run\n";

struct Request {
  std::vector<Case> cases;
  std::vector<int> threads{1};
  bool alone = false;
  std::string json;
};

Request parse(const std::vector<std::string>& words) {
  Request request;
  std::string only;
  std::uint64_t seed = 1;
  std::vector<std::string> names;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const auto value = [&]() -> const std::string& {
      if (word + 1 == words.end()) throw std::invalid_argument(*word + " needs a value");
      return *++word;
    };
    if (*word == "--threads") {
      const auto count = static_cast<int>(parse_case(value()).points());
      if (count > request.threads.back()) request.threads.push_back(count);
    } else if (*word == "--seed") {
      seed = static_cast<std::uint64_t>(parse_case(value()).points());
    } else if (*word == "--only") {
      only = value();
    } else if (*word == "--json") {
      request.json = value();
    } else if (*word == "--wisdom") {
      keep_fftw_wisdom(value());
    } else if (*word == "--alone") {
      request.alone = true;
    } else {
      names.push_back(*word);
    }
  }
  if (names.empty()) names = {"drawn"};
  for (const std::string& name : names) {
    std::vector<Case> cases = suite(name);
    if (cases.empty()) cases = drawn_cases(name, seed);
    if (cases.empty()) cases = {parse_case(name)};
    request.cases.insert(request.cases.end(), cases.begin(), cases.end());
    request.alone = request.alone || name == "lengths" || name == "scaling";
  }
  std::erase_if(request.cases, [&](const Case& c) { return c.name().find(only) == std::string::npos; });
  if (request.cases.empty()) throw std::invalid_argument("no case matches '" + only + "'");
  return request;
}

void run(const Request& request) {
  request.alone ? print_costs_heading() : print_ratios_heading(request.threads);
  std::vector<Timing> timings;
  for (const Case& c : request.cases) {
    timings.push_back(request.alone ? time_alone(c) : time_side_by_side(c, request.threads));
    (request.alone ? print_costs : print_ratios)(timings.back());
  }
  if (!request.alone) print_means(timings);
  if (!request.json.empty()) write_json(request.json, timings);
}

}  // namespace
}  // namespace qw::bench

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words == std::vector<std::string>{"--help"}) return std::fputs(qw::bench::usage, stdout) < 0 ? 1 : 0;
  std::string interleave = "--benchmark_enable_random_interleaving=true";
  std::vector<char*> settings{argv[0], interleave.data()};
  int count = static_cast<int>(settings.size());
  benchmark::Initialize(&count, settings.data());
  qw::bench::run(qw::bench::parse(words));
  return 0;
} catch (const std::invalid_argument& error) {
  std::fprintf(stderr, "qw_bench_cpu: %s\n%s", error.what(), qw::bench::usage);
  return 2;
} catch (const std::exception& error) {
  std::fprintf(stderr, "qw_bench_cpu: %s\n", error.what());
  return 1;
}
