// The CUDA side of a build without CUDA: there is never a device.
#include "host/dispatch/device.hpp"
#include "host/support/text.hpp"

namespace qw::detail::gpu {
namespace {

[[noreturn]] void unavailable() { throw CudaError(why_unavailable({})); }

}  // namespace

DeviceCount count_devices() { return {}; }

std::string why_unavailable(const DeviceCount& /*visible*/) {
  return "this build of Quarterwave was made without CUDA";
}

MemoryLocation locate(const void* /*pointer*/) { return {}; }

void claim_thread() {}

bool is_supported(int /*device*/) { return false; }

bool are_alike(int /*first*/, int /*second*/) { unavailable(); }

bool has_context(int /*device*/) { return false; }

void wait_for_host_data(const MemoryLocation& /*location*/, Stream stream) {
  if (!is_default(stream)) refuse("cannot wait for the stream: ", why_unavailable({}));
}

std::function<void()> track_host_data(const MemoryLocation& location, Stream stream) {
  wait_for_host_data(location, stream);
  return [] {};
}

std::vector<std::string> describe(int /*device*/, const std::vector<Schedule>& /*schedules*/) {
  unavailable();
}

std::shared_ptr<void> stream_memory(const MemoryLocation& /*location*/, std::size_t /*bytes*/,
                                    Stream /*stream*/) {
  unavailable();
}

int current_device() { unavailable(); }

DeviceInfo device_info(int /*device*/) { unavailable(); }

Limits planner_limits(int /*device*/) { unavailable(); }

void clear_rows(const MemoryLocation& /*location*/, void* /*first*/, std::size_t /*pitch*/,
                std::size_t /*bytes*/, std::size_t /*rows*/, Stream /*stream*/) {
  unavailable();
}

void copy_bytes(const MemoryLocation& /*location*/, void* /*to*/, const void* /*from*/, std::size_t /*bytes*/,
                Stream /*stream*/) {
  unavailable();
}

void synchronize(const MemoryLocation& /*location*/, Stream /*stream*/) { unavailable(); }

bool is_capturing(const MemoryLocation& /*location*/, Stream /*stream*/) { unavailable(); }

void* allocate_memory(Memory /*memory*/, std::size_t /*bytes*/, int /*device*/) { unavailable(); }

std::unique_ptr<TransferChannel> make_channel(int /*device*/) { unavailable(); }

std::size_t free_bytes(int /*device*/) { unavailable(); }

std::function<void()> track(int /*device*/, Stream /*stream*/, const std::function<void()>& /*enqueue*/) {
  unavailable();
}

void free_memory(Memory /*memory*/, void* /*data*/) noexcept {}

// NOLINTNEXTLINE(performance-unnecessary-value-param)
std::unique_ptr<const DevicePrograms> load(int /*device*/, std::vector<Schedule> /*schedules*/,
                                           const std::shared_ptr<Allocator>& /*allocator*/) {
  unavailable();
}

}  // namespace qw::detail::gpu
