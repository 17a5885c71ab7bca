// Where and how to run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>

#include <quarterwave/errors.hpp>

struct CUstream_st;  // NOLINT(readability-identifier-naming): what a cudaStream_t points to

namespace qw {

enum class Backend : std::uint8_t {
  automatic,  // device data on the GPU; host data on the CPU, or as the variable QW_BACKEND (cpu, cuda) says
  cuda,       // host data is offloaded too, and there must be a GPU
  cpu,        // no CUDA call is made, so the data must be host memory
};

/// A cudaStream_t. Null means the default stream as the caller's file was compiled: legacy or per-thread.
class Stream {
 public:
  // A default argument is evaluated in the caller's file, so files that differ in this setting can be linked.
  // NOLINTNEXTLINE(google-explicit-constructor)
  Stream(CUstream_st* stream = nullptr,
#ifdef CUDA_API_PER_THREAD_DEFAULT_STREAM
         bool per_thread_default = true
#else
         bool per_thread_default = false
#endif
         ) noexcept
      // NOLINTNEXTLINE(performance-no-int-to-ptr): cudaStreamPerThread and cudaStreamLegacy
      : handle_(stream != nullptr ? stream : reinterpret_cast<CUstream_st*>(per_thread_default ? 2 : 1)) {
  }

  /// Never null.
  [[nodiscard]] CUstream_st* get() const noexcept { return handle_; }

 private:
  CUstream_st* handle_;
};

/// A source of device workspace, such as RMM or a framework's cache. Both calls are ordered in the stream,
/// and are made with the data's device current, from any thread that runs the plan.
class QW_API Allocator {
 public:
  Allocator() = default;
  Allocator(const Allocator&) = delete;
  Allocator& operator=(const Allocator&) = delete;
  Allocator(Allocator&&) = delete;
  Allocator& operator=(Allocator&&) = delete;
  virtual ~Allocator() = default;

  /// Device memory aligned to 16 bytes. To fail, throw or return null.
  virtual void* allocate(std::size_t bytes, Stream stream) = 0;

  /// Called as soon as the kernels are queued, so the memory is in use until the stream gets this far.
  virtual void deallocate(void* data, std::size_t bytes, Stream stream) noexcept = 0;
};

struct Options {
  Backend backend = Backend::automatic;
  int device = -1;  // -1: the current one, and later any that holds the data
  int threads = 0;  // the most that the CPU may use; 0 chooses
  std::size_t workspace_limit = std::numeric_limits<std::size_t>::max();  // bytes
  bool may_overwrite_input = false;        // out of place, and only if the input is not const
  std::shared_ptr<Allocator> allocator{};  // null: the library's own stream-ordered pool
};

}  // namespace qw
