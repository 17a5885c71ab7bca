#include "tests/counts/modelled_time.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <tuple>

#include "tests/counts/copy.hpp"
#include "tests/counts/measure.hpp"

namespace qw::counts {
namespace {

using LaunchRecords = std::vector<sim::LaunchRecord>;

// For each multiprocessor: enough for many waves of blocks, and more than its share of L2.
constexpr std::size_t batch_bytes = std::size_t{1} << 20;
constexpr std::size_t most_listed_launches = 8;

class CopyTransformer final : public Transformer {
 public:
  explicit CopyTransformer(std::size_t bytes) : bytes_(bytes) {}
  void run(void* data) override {
    copy_in_place(data, bytes_);
    check(cudaGetLastError());
  }
  [[nodiscard]] std::size_t workspace_bytes() const override { return 0; }

 private:
  std::size_t bytes_;
};

class TimedDevice {
 public:
  explicit TimedDevice(const ModelSettings& settings) : before_(sim::control()->configuration()) {
    sim::Configuration wanted;
    wanted.architecture = settings.architecture;
    wanted.timing = {settings.multiprocessors, settings.forgets_tables, !settings.checks};
    sim::control()->configure(wanted);
  }
  TimedDevice(const TimedDevice&) = delete;
  TimedDevice& operator=(const TimedDevice&) = delete;
  ~TimedDevice() { sim::control()->configure(before_); }

 private:
  sim::Configuration before_;
};

/// As an earlier kernel would leave it. In an empty L2 the first writes would cost DRAM nothing.
void fill_l2_with_written_lines() {
  int bytes = 0;
  check(cudaDeviceGetAttribute(&bytes, cudaDevAttrL2CacheSize, 0));
  const DeviceMemory other = allocate(bytes * std::size_t{5} / 4);
  CopyTransformer(bytes * std::size_t{5} / 4).run(other.get());
  check(cudaDeviceSynchronize());
}

struct Recorded {
  LaunchRecords launches;
  double error = 0;
};

std::optional<Recorded> run_once(const Workload& workload, const ModelSettings& settings,
                                 const Planner& plan) {
  const TimedDevice device(settings);
  const std::unique_ptr<Transformer> transformer = plan(workload);
  if (!transformer) return std::nullopt;
  std::optional<Sample> sample;
  DeviceMemory unchecked(nullptr, cudaFree);
  if (settings.checks) {
    sample.emplace(workload);
  } else {
    unchecked = allocate(workload.bytes());
    // Ordinary numbers in both precisions, since a NaN could take a slow path.
    check(cudaMemset(unchecked.get(), 0x3F, workload.bytes()));
  }
  void* const data = sample ? sample->fresh() : unchecked.get();
  fill_l2_with_written_lines();
  sim::control()->start_recording();
  transformer->run(data);
  Recorded run{sim::control()->stop_recording().launches};
  check(cudaDeviceSynchronize());
  if (sample) run.error = sample->error();
  return run;
}

sim::Timing copy_time(const Workload& workload, ModelSettings settings) {
  static std::map<std::tuple<int, int, std::size_t>, sim::Timing> known;
  sim::Timing& time = known[{settings.architecture, settings.multiprocessors, workload.bytes()}];
  settings.checks = false;
  if (time.model_cycles == 0)
    time = static_cast<const sim::Timing&>(run_once(workload, settings, plan_copy)->launches.at(0));
  return time;
}

}  // namespace

std::optional<ModelledTime> model_time(const Workload& workload, const ModelSettings& settings,
                                       const Planner& plan) {
  if (!sim::present()) throw std::runtime_error("the timing model needs the simulator");
  Workload batch = workload;
  batch.least_bytes = std::max(workload.least_bytes, batch_bytes * settings.multiprocessors);
  const std::optional<Recorded> run = run_once(batch, settings, plan);
  if (!run) return std::nullopt;
  const sim::Timing copy = copy_time(batch, settings);
  ModelledTime time{0, {}, 0, run->error, run->launches, batch.bytes()};
  const bool is_many = run->launches.size() > most_listed_launches;
  std::vector<std::tuple<std::string, std::array<unsigned, 3>, std::uint64_t>> kernels;
  for (const sim::LaunchRecord& launch : run->launches) {
    const double whole = static_cast<double>(launch.model_cycles) / static_cast<double>(copy.model_cycles);
    const double copies =
        is_many ? whole : static_cast<double>(launch.steady_cycles) / static_cast<double>(copy.steady_cycles);
    const std::tuple kernel{launch.kernel, launch.block, launch.shared_bytes};
    const std::size_t pass = is_many ? std::ranges::find(kernels, kernel) - kernels.begin() : kernels.size();
    if (pass == kernels.size()) kernels.push_back(kernel);
    time.passes.resize(kernels.size());
    time.passes[pass] += copies;
    time.copies += copies;
    time.whole_copies += whole;
  }
  return time;
}

ModelledTime model_time(const std::string& name, const ModelSettings& settings) {
  const std::optional<Workload> workload = parse_workload(name);
  if (!workload) throw std::invalid_argument("`" + name + "` is not the name of a workload");
  return *model_time(*workload, settings, [](const Workload& own) { return plan_ours(own, Backend::cuda); });
}

std::unique_ptr<Transformer> plan_copy(const Workload& workload) {
  return std::make_unique<CopyTransformer>(workload.bytes());
}

}  // namespace qw::counts
