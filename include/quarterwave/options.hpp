// Where and how to run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

struct CUstream_st;  // NOLINT(readability-identifier-naming): what a cudaStream_t points to

namespace qw {

enum class Backend : std::uint8_t {
  automatic,  // device data on the GPU; host data on the CPU, or as the variable QW_BACKEND (cpu, cuda) says
  cuda,       // host data is offloaded too, and there must be a GPU
  cpu,        // no CUDA call is made, so the data must be host memory
};

struct Options {
  Backend backend = Backend::automatic;
  int device = -1;  // -1: the current one, and later any that holds the data
  int threads = 0;  // the most that the CPU may use; 0 chooses
  std::size_t workspace_limit = std::numeric_limits<std::size_t>::max();  // bytes
  bool may_overwrite_input = false;  // out of place, and only if the input is not const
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

}  // namespace qw
