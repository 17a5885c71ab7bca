#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <optional>
#include <stdexcept>
#include <string>

#include "bench/gpu/resources.hpp"
#include "bench/gpu/rivals.hpp"
#include "bench/gpu/tables.hpp"
#include "tests/counts/measure.hpp"

namespace qw::bench {
namespace {

using counts::Measurement;
using counts::Workload;

constexpr std::uint64_t small_tile_bytes = std::uint64_t{64} * 1024;

struct Row {
  Measurement measured;
  double workspace = 0;  // over the size of the data
  double error = 0;
  Resources resources;              // the most of any kernel
  Residency residency{1024, 1024};  // the least of any launch
  bool crowded = false;             // a small tile has too few blocks or warps beside it
};

/// `resources_of(launch, its number)` gives those of its kernel.
template <class ResourcesOf>
Row count(const Workload& workload, counts::Transformer& transformer, counts::Sample& sample,
          const ResourcesOf& resources_of) {
  Row row;
  row.measured = counts::measure(workload, transformer, sample);
  row.workspace = static_cast<double>(transformer.workspace_bytes()) / static_cast<double>(workload.bytes());
  row.error = sample.error();
  for (std::size_t i = 0; i < row.measured.launches.size(); ++i) {
    const sim::LaunchRecord& launch = row.measured.launches[i];
    const Resources kernel = resources_of(launch, i);
    row.resources = {std::max(row.resources.registers, kernel.registers),
                     std::max(row.resources.spill_bytes, kernel.spill_bytes)};
    const Residency own = residency(kernel, launch);
    row.residency = {std::min(row.residency.blocks, own.blocks), std::min(row.residency.warps, own.warps)};
    // Padding adds at most a quarter to a tile.
    if (launch.shared_bytes <= small_tile_bytes * 5 / 4 && (own.blocks < 2 || own.warps < 12))
      row.crowded = true;
  }
  return row;
}

void print(const std::string& name, const char* library, const Row& row, const std::string& remark) {
  const Measurement& measured = row.measured;
  std::printf("| %-32s | %-5s | %zu | %4.2f | %3.0f%% | %4.2f | %5.1f | %3d | %3d | %2d, %2d | %s |\n",
              name.c_str(), library, measured.launches.size(), row.workspace, 100 * measured.sector_use,
              measured.wavefronts, measured.instructions, row.resources.registers, row.resources.spill_bytes,
              row.residency.blocks, row.residency.warps, remark.c_str());
}

std::optional<Row> count_vkfft(const Workload& workload, counts::Sample& sample) {
  const auto vkfft = plan_vkfft(workload);
  if (!vkfft) return std::nullopt;
  const std::vector<std::string> kernels = vkfft->kernels();
  // It lists them as it plans them, which is in the order of a forward run or close to it.
  return count(workload, *vkfft, sample, [&](const sim::LaunchRecord& /*launch*/, std::size_t i) {
    return assemble(kernels.at(i % kernels.size()));
  });
}

/// The least of a few tries, since the host is noisy.
double planning_milliseconds(const Workload& workload) {
  std::chrono::duration<double, std::milli> least = std::chrono::hours(1);
  for (int attempt = 0; attempt < 3; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    const auto plan = counts::plan_ours(workload, Backend::cuda);
    least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
  }
  return least.count();
}

std::string verdict(const counts::Target& target, const Row& ours, const std::optional<Row>& theirs) {
  std::vector<std::string> missed = counts::shortfalls(target.workload, ours.measured);
  if (std::ssize(ours.measured.launches) > target.passes) missed.emplace_back("passes");
  if (ours.crowded) missed.emplace_back("residency");
  if (ours.resources.spill_bytes > 0) missed.emplace_back("spills");
  if (theirs && theirs->error <= agreement && counts::has_power_of_two_lengths(target.workload) &&
      ours.measured.instructions > 1.1 * theirs->measured.instructions) {
    missed.emplace_back("instructions");
  }
  if (!(ours.error <= agreement)) missed.emplace_back("WRONG RESULT");
  std::array<char, 32> planning{};
  std::snprintf(planning.data(), planning.size(), "planned in %.1f ms",
                planning_milliseconds(target.workload));
  std::string text = planning.data();
  for (const std::string& what : missed) text += (&what == &missed.front() ? "; misses: " : ", ") + what;
  return text;
}

}  // namespace

bool print_counts(const std::vector<counts::Target>& targets, bool with_vkfft) {
  std::printf(
      "Counts from the simulator and ptxas, not timings. Workspace is over the size of the data, wavefronts "
      "are over the\n"
      "conflict-free number, and instructions are for each complex point, or pair of reals, over all "
      "passes.\n\n"
      "| Case | Library | Passes | Workspace | Sector use | Wavefronts | Instructions | Registers | Spills | "
      "Blocks, warps | |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|\n");
  bool right = true;
  for (const counts::Target& target : targets) {
    const Workload& workload = target.workload;
    counts::Sample sample(workload);
    const Row ours =
        count(workload, *counts::plan_ours(workload, Backend::cuda), sample,
              [](const sim::LaunchRecord& launch, std::size_t /*number*/) { return our_resources(launch); });
    right = right && ours.error <= agreement;

    std::optional<Row> theirs;
    std::string failure;
    try {
      if (with_vkfft) theirs = count_vkfft(workload, sample);
    } catch (const std::runtime_error& error) {
      failure = sim::control()->last_fault().empty() ? error.what() : sim::control()->last_fault();
      sim::control()->clear_faults();
    }
    print(workload.name(), "ours", ours, verdict(target, ours, theirs));
    if (theirs) print("", "VkFFT", *theirs, theirs->error <= agreement ? "" : "wrong result");
    if (!failure.empty()) std::printf("| | VkFFT | | | | | | | | | failed: %s |\n", failure.c_str());
    std::fflush(stdout);
  }
  return right;
}

}  // namespace qw::bench
