// Prints the measured error by length and kind for each back end, as the tables of docs/accuracy.md. It fails
// if any error is over its bound.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>

#include "host/cpu/program.hpp"
#include "tests/support/gpu.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Enough reals in each measurement to settle the first two digits.
constexpr std::int64_t sample_size = 4096;

/// Prints the worse direction's error for each family, and says whether all are within the bound.
bool print_row(const TestBackend& backend, Precision precision, std::int64_t counted) {
  const double unit = epsilon(precision);
  bool within = true;
  std::printf("| %lld | %.2f |", static_cast<long long>(counted),
              error_bound(Family{}.along({counted}, {0}).problem, precision) / unit);
  for (const Family& family : families()) {
    if (family.kind == Kind::packed && counted % 2 != 0) {
      std::printf(" - |");
      continue;
    }
    double worst = 0;
    for (const Case& c :
         variants(family.along({1 + (sample_size - 1) / counted, family.length_for(counted)}, {1}))) {
      if (c.precision != precision) continue;
      const double error = measure_error(Runner(backend, c), c).error();
      within = within && error <= error_bound(c.problem, precision);
      worst = std::max(error, worst);
    }
    std::printf(" %.2f |", worst / unit);
  }
  std::printf("\n");
  std::fflush(stdout);
  return within;
}

bool print_table(const TestBackend& backend, Precision precision, const Shape& lengths) {
  const std::string where =
      backend.route == Route::cpu ? "the CPU (" + detail::cpu::target_name() + ")" : gpu_description();
  std::printf("\n### %s on %s\n\n| Length | Bound |", precision == Precision::f32 ? "float" : "double",
              where.c_str());
  for (const Family& family : families()) std::printf(" %s |", family.name().c_str());
  std::printf("\n|");
  for (std::size_t column = 0; column < families().size() + 2; ++column) std::printf("--:|");
  std::printf("\n");
  bool within = true;
  for (const std::int64_t counted : lengths) within = print_row(backend, precision, counted) && within;
  return within;
}

int print_tables(int argc, char** argv) {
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

  bool within = true;
  for (const TestBackend& backend : both_backends()) {
    if (backend.route != Route::cpu && gpu() == Gpu::none) continue;
    for (const Precision precision : {Precision::f32, Precision::f64}) {
      within = print_table(backend, precision, lengths) && within;
    }
  }
  if (!within) std::fprintf(stderr, "an error is over its bound\n");
  return within ? 0 : 1;
}

}  // namespace
}  // namespace qw::test

int main(int argc, char** argv) {
  try {
    return qw::test::print_tables(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
