// All that the host code asks of CUDA. cuda/runtime implements it, or no_device.cpp in a build without CUDA.
// Failures are thrown as CudaError or OutOfMemory. No call changes the current device, leaves a last error,
// or starts a context on any device but the one that it is to work on. Questions start none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <quarterwave/buffer.hpp>
#include <quarterwave/info.hpp>

#include "host/arrays/call.hpp"
#include "host/plan/limits.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::gpu {

struct DeviceCount {
  int devices = 0;
  int error = 0;  // why there are none, as a cudaError_t
};

/// Never throws.
DeviceCount count_devices();
std::string why_unavailable(const DeviceCount& visible);

/// For a thread of the library's own, whose current device then need not be restored.
void claim_thread();

int current_device();
DeviceInfo device_info(int device);
Limits planner_limits(int device);

/// Whether the kernels can be built for a device at all.
bool is_supported(int device);

/// Whether two devices get the same plans.
bool are_alike(int first, int second);

/// Whether this process is using a device.
bool has_context(int device);

enum class MemorySpace : std::uint8_t { host, device, managed };

struct MemoryLocation {
  MemorySpace space = MemorySpace::host;
  int device = 0;       // that holds device memory, or that should work on managed memory
  bool pinned = false;  // of host memory
};

/// Managed memory goes with the current device, or if that is not in use with the one that allocated it.
MemoryLocation locate(const void* pointer);

/// The same where there may be no device.
inline MemoryLocation locate_if_any(const void* pointer) {
  return count_devices().devices > 0 ? locate(pointer) : MemoryLocation{};
}

inline bool is_legacy(Stream stream) { return stream.get() == Stream(nullptr, false).get(); }
inline bool is_default(Stream stream) {
  return is_legacy(stream) || stream.get() == Stream(nullptr, true).get();
}

/// Waits for the work in a stream, which may still be using host data. It refuses a stream that is being
/// captured. The legacy stream counts only if its device can reach the data.
void wait_for_host_data(const MemoryLocation& location, Stream stream);

/// The same in two steps: it returns a function with which any thread can wait.
std::function<void()> track_host_data(const MemoryLocation& location, Stream stream);

/// Queues the zeroing of `bytes` bytes at the start of each of `rows` rows, on the device that `location`
/// implies.
void clear_rows(const MemoryLocation& location, void* first, std::size_t pitch, std::size_t bytes,
                std::size_t rows, Stream stream);

/// These three work on the device that `location` implies. The copy is queued, between any kinds of memory.
void copy_bytes(const MemoryLocation& location, void* to, const void* from, std::size_t bytes, Stream stream);
void synchronize(const MemoryLocation& location, Stream stream);
bool is_capturing(const MemoryLocation& location, Stream stream);

/// Device memory that is allocated and freed in the order of a stream.
std::shared_ptr<void> stream_memory(const MemoryLocation& location, std::size_t bytes, Stream stream);

/// Any kind but host memory. A device of -1 is the current one.
void* allocate_memory(Memory memory, std::size_t bytes, int device);
void free_memory(Memory memory, void* data) noexcept;

/// Schedules with their tables on one device.
class DevicePrograms {
 public:
  DevicePrograms() = default;
  DevicePrograms(const DevicePrograms&) = delete;
  DevicePrograms& operator=(const DevicePrograms&) = delete;
  DevicePrograms(DevicePrograms&&) = delete;
  DevicePrograms& operator=(DevicePrograms&&) = delete;
  virtual ~DevicePrograms() = default;

  /// Queues a schedule on device data, with `workspace` or else its own. It never waits, and can be captured.
  virtual void run(std::size_t schedule, const Call& call, void* workspace) const = 0;

  /// Copies host data in, runs a schedule, and returns with the result copied out. If it throws
  /// OutOfMemory, nothing has been written.
  virtual void offload(std::size_t schedule, const Call& call, void* workspace) const = 0;

  [[nodiscard]] virtual std::size_t table_bytes() const = 0;
};

/// The passes of each schedule as they would run on a device, with their launch shapes.
std::vector<std::string> describe(int device, const std::vector<Schedule>& schedules);

/// Safe while a stream is being captured.
std::unique_ptr<const DevicePrograms> load(int device, std::vector<Schedule> schedules,
                                           const std::shared_ptr<Allocator>& allocator);

/// A stream with pinned and device memory of its own, which carries one chunk of host data at a time.
class TransferChannel {
 public:
  TransferChannel() = default;
  TransferChannel(const TransferChannel&) = delete;
  TransferChannel& operator=(const TransferChannel&) = delete;
  TransferChannel(TransferChannel&&) = delete;
  TransferChannel& operator=(TransferChannel&&) = delete;
  virtual ~TransferChannel() = default;

  virtual void reserve(std::size_t staging_bytes, std::size_t device_bytes) = 0;
  [[nodiscard]] virtual std::size_t reserved_bytes() const = 0;
  virtual std::byte* staging() = 0;
  virtual std::byte* memory() = 0;
  virtual Stream stream() = 0;

  /// Queue a copy from staging() to memory(), and one from `offset` in memory() to staging().
  virtual void upload(std::size_t bytes) = 0;
  virtual void download(std::size_t offset, std::size_t bytes) = 0;
  virtual void wait() = 0;
};

std::unique_ptr<TransferChannel> make_channel(int device);
std::size_t free_bytes(int device);

/// Calls `enqueue`, and returns a function with which any thread can wait for what that put on the stream.
std::function<void()> track(int device, Stream stream, const std::function<void()>& enqueue);

}  // namespace qw::detail::gpu
