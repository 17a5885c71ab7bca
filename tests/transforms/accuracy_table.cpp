// Prints the table of docs/accuracy.md: the measured error by length, for each back end. It fails if any
// error is over its bound.
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>

#include <quarterwave/info.hpp>

#include "tests/support/gpu.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Enough reals in each measurement to settle the first two digits.
constexpr std::int64_t sample_size = 4096;

/// Each back end has these columns.
constexpr std::array column_names{"complex", "real", "sine, cosine"};

std::size_t column_of(const Family& family) {
  if (family.domain == Domain::complex) return 0;
  return std::ranges::count(sine_and_cosine_kinds(), family.kind) == 0 ? 1 : 2;
}

bool is_gpu(const TestBackend& backend) { return backend.space() == Space::device; }

void print_heading(const std::vector<TestBackend>& backends) {
  std::printf("CPU: %s. GPU: %s.\n\n| Length | Bound |", system_info().cpu_target.c_str(),
              gpu_description().c_str());
  for (const TestBackend& backend : backends) {
    for (const char* name : column_names) std::printf(" %s: %s |", is_gpu(backend) ? "GPU" : "CPU", name);
  }
  std::printf("\n|--:|--:|");
  for (std::size_t i = 0; i < backends.size() * column_names.size(); ++i) std::printf("--:|");
  std::printf("\n");
}

/// Prints the largest error in each of a back end's columns, in units of epsilon. It names any case that is
/// over its bound, and says whether there was none.
bool print_errors(const TestBackend& backend, std::int64_t counted) {
  std::array<double, column_names.size()> largest{};
  bool within = true;
  for (const Family& family : families()) {
    if (family.kind == Kind::packed && counted % 2 != 0) continue;
    const Shape shape{1 + (sample_size - 1) / counted, family.length_for(counted)};
    for (const Case& c : variants(family.along(shape, {1}))) {
      const double error = measure_error(Runner(backend, c), c).error();
      double& cell = largest.at(column_of(family));
      cell = std::max(cell, error / epsilon(c.precision));
      if (error <= error_bound(c.problem, c.precision)) continue;
      within = false;
      std::fprintf(stderr, "over its bound on %s: %s\n", backend.name.c_str(), to_string(c).c_str());
    }
  }
  for (const double cell : largest) std::printf(" %.2f |", cell);
  return within;
}

int print_table(int argc, char** argv) {
  choose_gpu(argv);
  Shape lengths;
  for (int i = 1; i < argc; ++i) {
    char* end = nullptr;
    lengths.push_back(std::strtoll(argv[i], &end, 10));
    if (*end != '\0' || lengths.back() < 2) {
      std::fprintf(stderr, "usage: qw_accuracy [LENGTH...], each at least 2; got %s\n", argv[i]);
      return 2;
    }
  }
  if (lengths.empty()) lengths = {16, 256, 1024, 65536, 1 << 20, 360, 1000, 15015, 127, 1009, 65537};

  std::vector<TestBackend> backends = both_backends();
  if (gpu() == Gpu::none) std::erase_if(backends, is_gpu);
  print_heading(backends);
  bool within = true;
  for (const std::int64_t counted : lengths) {
    const double bound = error_bound(Family{}.along({counted}, {0}).problem, Precision::f32);
    std::printf("| %lld | %.2f |", static_cast<long long>(counted), bound / epsilon(Precision::f32));
    for (const TestBackend& backend : backends) within = print_errors(backend, counted) && within;
    std::printf("\n");
    std::fflush(stdout);
  }
  return within ? 0 : 1;
}

}  // namespace
}  // namespace qw::test

int main(int argc, char** argv) {
  try {
    return qw::test::print_table(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
