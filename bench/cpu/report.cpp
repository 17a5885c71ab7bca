#include "bench/cpu/report.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

/// Arrays over this size are expected to gain from threads.
constexpr std::size_t large_bytes = std::size_t{8} << 20;

std::string with_threads(int threads) {
  return std::to_string(threads) + (threads == 1 ? " thread" : " threads");
}

/// The time of the faster of FFTW and MKL over that of one of our interfaces.
double lead(const std::map<std::string, double>& times, const char* interface) {
  const double fftw = times.at("fftw");
  return (times.contains("mkl") ? std::min(fftw, times.at("mkl")) : fftw) / times.at(interface);
}

void print_mean_and_least(const std::vector<double>& ratios) {
  double logarithms = 0;
  for (const double ratio : ratios) logarithms += std::log(ratio);
  std::printf(" %.2f (%.2f) |", std::exp(logarithms / static_cast<double>(ratios.size())),
              std::ranges::min(ratios));
}

void print_families(const std::vector<Timing>& timings) {
  std::vector<std::string> families;
  for (const Timing& timing : timings) {
    std::erase(families, timing.c.family);
    if (!timing.c.family.empty()) families.push_back(timing.c.family);
  }
  if (families.empty()) return;
  std::printf(
      "\n| Against the faster peer, one thread | Our interface | FFTW's interface |\n|---|---|---|\n");
  for (const std::string& family : families) {
    std::printf("| %s |", family.c_str());
    for (const char* interface : {"ours", "relinked"}) {
      std::vector<double> ratios;
      for (const Timing& timing : timings) {
        if (timing.c.family == family) ratios.push_back(lead(timing.times.at(1), interface));
      }
      print_mean_and_least(ratios);
    }
    std::printf("\n");
  }
}

}  // namespace

void print_ratios_heading(const std::vector<int>& threads) {
  const std::string mkl = mkl_name();
  std::printf(
      "Quarterwave with %s; %s with FFTW_MEASURE; %s. Times are in microseconds.\n\n| Case | memcpy |",
      system_info().cpu_target.c_str(), fftw_name().c_str(), mkl.empty() ? "no MKL" : mkl.c_str());
  for (const int count : threads)
    std::printf(" Ours, %s | By FFTW's interface / ours | FFTW / ours | MKL / ours |",
                with_threads(count).c_str());
  std::printf("\n|---|---|");
  for (std::size_t i = 0; i < threads.size(); ++i) std::printf("---|---|---|---|");
  std::printf("\n");
}

void print_ratios(const Timing& timing) {
  std::printf("| %-34s | %9.3f |", timing.c.name().c_str(), timing.times.begin()->second.at("memcpy"));
  for (const auto& [threads, times] : timing.times) {
    std::printf(" %10.3f |", times.at("ours"));
    for (const char* rival : {"relinked", "fftw", "mkl"}) {
      if (times.contains(rival)) {
        std::printf(" %5.2f |", times.at(rival) / times.at("ours"));
      } else {
        std::printf("       |");
      }
    }
  }
  std::printf("\n");
  std::fflush(stdout);
}

void print_means(const std::vector<Timing>& timings) {
  std::map<std::string, std::vector<double>> ratios;
  for (const auto& timing : timings) {
    const Case& c = timing.c;
    const char* family = c.is_fourier() ? "complex and real, " : "sine and cosine, ";
    if (c.solve) family = c.is_fourier() ? "periodic solve, " : "solve with walls, ";
    for (const auto& [threads, times] : timing.times) {
      const double ours = times.at("ours");
      const std::string what = family + with_threads(threads);
      if (times.contains("fftw")) ratios["FFTW, " + what].push_back(times.at("fftw") / ours);
      if (times.contains("mkl")) ratios["MKL, " + what].push_back(times.at("mkl") / ours);
      if (threads > 1 && timing.times.contains(1) && c.input_bytes() > large_bytes) {
        ratios["Our one thread, over 8 MiB, " + with_threads(threads)].push_back(
            timing.times.at(1).at("ours") / ours);
      }
    }
  }
  std::printf("\n| Against | Geometric mean (least) |\n|---|---|\n");
  for (const auto& [against, values] : ratios) {
    std::printf("| %s |", against.c_str());
    print_mean_and_least(values);
    std::printf("\n");
  }
  print_families(timings);
}

void print_costs_heading() {
  std::printf("Quarterwave with %s, on one thread.\n\n", system_info().cpu_target.c_str());
  std::printf(
      "| Case | Microseconds | Picoseconds / n log2 n | Milliseconds to plan | Extra memory / data |\n");
  std::printf("|---|---|---|---|---|\n");
}

void print_costs(const Timing& timing) {
  const Case& c = timing.c;
  const double time = timing.times.at(1).at("ours");
  const double work = static_cast<double>(c.points() * c.batch * c.inner) * std::log2(c.points());
  std::printf("| %-30s | %11.1f | %6.0f | %7.2f | %6.3f |\n", c.name().c_str(), time, 1e6 * time / work,
              timing.planning, timing.extra_bytes / static_cast<double>(c.input_bytes()));
  std::fflush(stdout);
}

// No name holds a character that JSON would need escaped.
void write_json(const std::string& path, const std::vector<Timing>& timings) {
  std::ofstream file(path);
  file << R"({"libraries": {"ours": ")" << system_info().cpu_target << R"(", "fftw": ")" << fftw_name()
       << R"(", "mkl": ")" << mkl_name() << "\"},\n \"timings\": [";
  const char* separator = "\n";
  for (const Timing& timing : timings) {
    for (const auto& [threads, times] : timing.times) {
      file << separator << R"(  {"case": ")" << timing.c.name() << R"(", "family": ")" << timing.c.family
           << R"(", "threads": )" << threads;
      for (const auto& [name, time] : times) file << ", \"" << name << "\": " << time;
      file << "}";
      separator = ",\n";
    }
  }
  file << "\n]}\n";
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace qw::bench
