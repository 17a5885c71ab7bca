#include "host/service/pipeline.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// One chunk can upload while a second is transformed and a third downloads.
constexpr std::size_t channels_per_device = 3;

/// A chunk should outweigh the cost of its launches, without pinning much of the host's memory.
constexpr std::size_t smallest_chunk = std::size_t{256} << 10;
constexpr std::size_t largest_chunk = std::size_t{32} << 20;

std::size_t aligned(std::size_t bytes) { return (bytes + 255) / 256 * 256; }

/// A channel's device memory holds the input, the output and the workspace, in that order.
std::size_t output_offset(const OffloadStage& stage) { return aligned(stage.from.chunk_bytes()); }

std::size_t workspace_offset(const OffloadStage& stage) {
  return output_offset(stage) + aligned(stage.to.chunk_bytes());
}

std::size_t device_bytes(const OffloadStage& stage,
                         const std::vector<std::shared_ptr<const TransformPlan>>& plans) {
  std::size_t workspace = 0;
  for (const auto& plan : plans) workspace = std::max(workspace, plan->workspace_size());
  return workspace_offset(stage) + workspace;
}

}  // namespace

JobReport run_on_cpu(JobPlans& job_plans, const Job& job, std::string reason) {
  job_plans.on_cpu(job.problem.types(), job.given)->run(job.inverse, job.input, job.output, {}, {});
  return {Backend::cpu, std::move(reason)};
}

Pipeline::Pipeline(JobPlans& job_plans, std::vector<int> devices, std::size_t memory_budget)
    : job_plans_(job_plans), devices_(std::move(devices)), memory_budget_(memory_budget) {}

Pipeline::Prepared Pipeline::prepare(const Job& job) {
  std::size_t budget = memory_budget_;
  if (budget == 0) {
    budget = std::numeric_limits<std::size_t>::max();
    for (const int device : devices_) budget = std::min(budget, gpu::free_bytes(device) / 2);
  }
  // What the channels hold is not free, and must not shrink their own budget.
  channel_bytes_ = std::max(channels_.empty() ? 0 : channel_bytes_, budget / channels_per_device);
  const Footprint& spectrum = job.problem.spectrum();
  const std::size_t total =
      2 * static_cast<std::size_t>(spectrum.elements * spectrum.width) * real_bytes(job.problem.precision());
  const std::size_t preferred =
      std::clamp(total / (2 * channels_per_device * devices_.size()), smallest_chunk, largest_chunk);

  // The workspace is known only once a chunk is planned, so chunks shrink until it fits too.
  for (std::size_t room = channel_bytes_;;) {
    Prepared prepared{plan_offload(job, room, preferred), {}};
    bool fits = true;
    for (const OffloadStage& stage : prepared.offload.stages) {
      Plans& plans = prepared.plans.emplace_back();
      const std::size_t used = std::min(devices_.size(), static_cast<std::size_t>(stage.from.chunks()));
      while (plans.size() < used && device_bytes(stage, plans) <= channel_bytes_) {
        plans.push_back(job_plans_.on_device(stage.types, stage.problem, devices_[plans.size()]));
      }
      const std::size_t needed = device_bytes(stage, plans);
      if (needed <= channel_bytes_) continue;
      if (stage.is_one_line()) {
        throw OutOfMemory(join("lines along axis ", stage.problem.axes[0].index,
                               " need a memory budget of at least ", needed * channels_per_device,
                               " bytes, and it is ", channel_bytes_ * channels_per_device));
      }
      room = std::min(room, workspace_offset(stage)) / 2;
      fits = false;
      break;
    }
    if (fits) return prepared;
  }
}

void Pipeline::reserve(const Prepared& prepared) {
  // Channels only grow, so after a far larger job they start again.
  std::size_t needed = 0;
  for (std::size_t i = 0; i < prepared.plans.size(); ++i)
    needed = std::max(needed, device_bytes(prepared.offload.stages[i], prepared.plans[i]));
  std::size_t spare = 0;
  for (const auto& channel : channels_)
    spare += channel->reserved_bytes() - std::min(channel->reserved_bytes(), 2 * needed);
  if (spare > cache_budget() - table_budget()) channels_.clear();

  for (std::size_t i = 0; i < prepared.plans.size(); ++i) {
    const OffloadStage& stage = prepared.offload.stages[i];
    const std::size_t used =
        std::min(channels_per_device * devices_.size(), static_cast<std::size_t>(stage.from.chunks()));
    for (std::size_t channel = 0; channel < used; ++channel) {
      if (channel == channels_.size())
        channels_.push_back(gpu::make_channel(devices_[channel % devices_.size()]));
      channels_[channel]->reserve(std::max(stage.from.chunk_bytes(), stage.to.chunk_bytes()),
                                  device_bytes(stage, prepared.plans[i]));
    }
  }
}

void Pipeline::run_stage(const OffloadStage& stage, const Plans& plans, bool inverse, std::int64_t& done) {
  const std::int64_t chunks = stage.from.chunks();
  const std::int64_t depth =
      std::min(chunks, static_cast<std::int64_t>(channels_per_device * devices_.size()));
  for (std::int64_t next = 0; next < chunks + depth; ++next) {
    const auto index = static_cast<std::size_t>(next % depth);
    gpu::TransferChannel& channel = *channels_[index];
    if (next >= depth) {
      channel.wait();
      stage.to.scatter(next - depth, channel.staging());
      ++done;
    }
    if (next >= chunks) continue;
    stage.from.gather(next, channel.staging());
    channel.upload(stage.from.chunk_bytes());
    plans[index % devices_.size()]->run(inverse, {channel.memory()},
                                        {channel.memory() + output_offset(stage)}, channel.stream(),
                                        channel.memory() + workspace_offset(stage));
    channel.download(output_offset(stage), stage.to.chunk_bytes());
  }
}

void Pipeline::finish_on_cpu(const OffloadPlan& offload, bool inverse, std::int64_t done) {
  for (const OffloadStage& stage : offload.stages) {
    const std::int64_t first = std::min(done, stage.from.chunks());
    done -= first;
    if (first == stage.from.chunks()) continue;
    const auto plan = job_plans_.on_cpu(stage.types, stage.problem);
    std::vector<std::byte> input(stage.from.chunk_bytes());
    std::vector<std::byte> output(stage.to.chunk_bytes());
    for (std::int64_t chunk = first; chunk < stage.from.chunks(); ++chunk) {
      stage.from.gather(chunk, input.data());
      plan->run(inverse, {input.data()}, {output.data()}, {}, {});
      stage.to.scatter(chunk, output.data());
    }
  }
}

JobReport Pipeline::run(const Job& job, bool may_fall_back) {
  Prepared prepared;
  std::int64_t done = 0;
  std::string reason;
  int code = 0;
  try {
    prepared = prepare(job);
    reserve(prepared);
    for (std::size_t i = 0; i < prepared.plans.size(); ++i)
      run_stage(prepared.offload.stages[i], prepared.plans[i], job.inverse, done);
    return {Backend::cuda, {}, done};
  } catch (const std::exception& error) {
    channels_.clear();
    if (done == 0 && !may_fall_back) throw;
    reason = error.what();
    if (const auto* failure = dynamic_cast<const CudaError*>(&error)) code = failure->code();
  }
  if (done == 0) return run_on_cpu(job_plans_, job, reason);

  // Neither OutOfMemory nor InvalidArgument will do from here on: they promise that nothing has been written.
  if (!may_fall_back) throw CudaError(reason + "; the output is partly written", code);
  try {
    finish_on_cpu(prepared.offload, job.inverse, done);
  } catch (const std::exception& error) {
    throw CudaError(join(reason, "; then the CPU failed: ", error.what(), "; the output is partly written"),
                    code);
  }
  return {Backend::cpu, reason, done};
}

}  // namespace qw::detail
