// Checks each job, and decides where it runs.
#include <quarterwave/service.hpp>

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "host/cpu/thread_count.hpp"
#include "host/service/job_queue.hpp"
#include "host/service/pipeline.hpp"
#include "host/support/text.hpp"

namespace qw::detail {
namespace {

ServiceOptions checked(const ServiceOptions& options) {
  if (options.backend > Backend::cpu) refuse(static_cast<int>(options.backend), " is not a back end");
  if (options.threads < 0) refuse("threads must be positive, or 0 to choose, got ", options.threads);
  if (options.queue_limit == 0) refuse("queue_limit must be at least 1, got 0");
  return options;
}

std::vector<int> choose_devices(const ServiceOptions& options, const gpu::DeviceCount& visible) {
  if (visible.devices == 0) {
    if (options.backend == Backend::cuda)
      throw CudaError("Backend::cuda needs a GPU: " + gpu::why_unavailable(visible), visible.error);
    return {};
  }
  for (const int device : options.devices) {
    if (device < 0 || device >= visible.devices)
      refuse("device ", device, " does not exist: the last is ", visible.devices - 1);
    if (std::ranges::count(options.devices, device) > 1) refuse("device ", device, " is repeated");
  }
  return options.devices.empty() ? std::vector{gpu::current_device()} : options.devices;
}

/// The cost rule. Offloading costs a fixed delay and two copies of each point by one thread, while the CPU's
/// work on a point grows with log2 of the points in a transform and is shared by its threads.
std::string why_not_worth_offloading(const CheckedProblem& problem, int threads) {
  constexpr std::size_t least_bytes = std::size_t{4} << 20;
  const Footprint& signal = problem.signal();
  if (static_cast<std::size_t>(signal.elements * signal.width) * real_bytes(problem.precision()) <
      least_bytes) {
    return "by the cost rule, the signal is too small to offload";
  }
  double levels = 0;
  for (const Axis& axis : problem.axes()) levels += std::log2(static_cast<double>(axis.length));
  const double cores = threads > 0 ? threads : cpu::default_threads();
  return levels < 2 * cores ? "by the cost rule, the transform is too short to repay its copies" : "";
}

}  // namespace

class Dispatcher {
 public:
  explicit Dispatcher(const ServiceOptions& options)
      : options_(checked(options)),
        steering_(options.backend == Backend::automatic ? backend_from_environment() : options.backend),
        visible_(options.backend == Backend::cpu ? gpu::DeviceCount{} : gpu::count_devices()),
        job_plans_(options.cache_limit, options.threads),
        pipeline_(job_plans_, choose_devices(options, visible_), options.memory_budget),
        queue_(options.queue_limit) {}

  std::future<JobReport> submit(const Job& job, Stream stream) {
    if (job.problem.is_empty())
      return queue_.push([] { return [] { return JobReport{Backend::cpu, "there are no elements"}; }; });
    const gpu::MemoryLocation data = locate(job);
    if (data.space == gpu::MemorySpace::host) {
      return queue_.push([&] {
        std::function<void()> wait = [] {};
        if (visible_.devices > 0 || !gpu::is_legacy(stream)) wait = gpu::track_host_data(data, stream);
        return [this, job, wait] {
          wait();
          return run_host_job(job);
        };
      });
    }

    const int device = data.device;
    const auto plan = job_plans_.on_device(job.problem.types(), job.given, device);
    return queue_.push([&] {
      auto wait =
          gpu::track(device, stream, [&] { plan->run(job.inverse, job.input, job.output, stream, {}); });
      // Letting go of the last use of a plan waits for the device, so the queue's thread does it.
      return [held = plan, wait]() mutable {
        const auto released = std::move(held);
        std::exchange(wait, nullptr)();
        return JobReport{Backend::cuda};
      };
    });
  }

  JobPlans& job_plans() { return job_plans_; }

 private:
  /// The plan refuses a mixture.
  [[nodiscard]] gpu::MemoryLocation locate(const Job& job) const {
    if (visible_.devices == 0) return {};
    const gpu::MemoryLocation input = gpu::locate(job.input.pointer);
    const gpu::MemoryLocation output = gpu::locate(job.output.pointer);
    for (const gpu::MemorySpace space : {gpu::MemorySpace::device, gpu::MemorySpace::managed}) {
      if (input.space == space) return input;
      if (output.space == space) return output;
    }
    return input.pinned ? input : output;
  }

  [[nodiscard]] std::string why_cpu(const Job& job) const {
    if (steering_ == Backend::cpu) return "the CPU was asked for";
    if (visible_.devices == 0) return gpu::why_unavailable(visible_);
    return steering_ == Backend::cuda ? "" : why_not_worth_offloading(job.problem, options_.threads);
  }

  JobReport run_host_job(const Job& job) try {
    std::string reason = why_cpu(job);
    if (!reason.empty()) return run_on_cpu(job_plans_, job, std::move(reason));
    return pipeline_.run(job, options_.backend != Backend::cuda);
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("the host has no memory left for this job");
  }

  ServiceOptions options_;
  Backend steering_;
  gpu::DeviceCount visible_;
  JobPlans job_plans_;
  Pipeline pipeline_;
  JobQueue queue_;  // last, so that its thread ends before anything that it uses
};

}  // namespace qw::detail

namespace qw {

Service::Service(const ServiceOptions& options)
    : dispatcher_(std::make_unique<detail::Dispatcher>(options)) {}

Service::~Service() = default;

std::future<JobReport> Service::enqueue(const detail::PlanTypes& types, const Problem& problem,
                                        Direction direction, bool complex_input, const detail::Data& input,
                                        const detail::Data& output, Stream stream) {
  if (direction > Direction::inverse) detail::refuse(static_cast<int>(direction), " is not a direction");
  const bool inverse = direction == Direction::inverse;
  if (complex_input != (inverse ? types.complex_spectrum : types.complex_signal)) {
    detail::refuse(inverse ? "the inverse reads the complex spectrum, but the input is real"
                           : "the forward transform reads the real signal, but the input is complex");
  }
  detail::Job job{problem, {types, problem}, inverse, {}, {}};
  if (!job.problem.is_empty()) {
    const detail::CheckedTransform checked = job.problem.direction(inverse);
    detail::Call call;
    checked.check({input, output}, call);
    job.input.pointer = call.operands[0].zero;
    job.output.pointer = call.operands[detail::Call::first_output].zero;
  }
  return dispatcher_->submit(job, stream);
}

std::vector<std::string> Service::cached_plans() const {
  std::vector<std::string> descriptions;
  for (const auto& plan : dispatcher_->job_plans().all()) descriptions.push_back(plan->describe());
  return descriptions;
}

void Service::clear_cache() { dispatcher_->job_plans().clear(); }

}  // namespace qw
