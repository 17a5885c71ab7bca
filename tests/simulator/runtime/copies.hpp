// Copies and fills, which return as early as CUDA's rules allow:
//
//   from -> to           cudaMemcpy                          cudaMemcpyAsync
//   pageable -> device   waits, stages, arrives later        stages, arrives later
//   any -> pageable      complete on return                  complete on return
//   host -> host         complete on return                  complete on return
//   device -> device     deferred                            deferred
//   otherwise            complete on return                  deferred
#pragma once

#include "runtime/call.hpp"

namespace qw::sim {

struct PitchedRows {
  std::uint64_t address;
  std::uint64_t pitch;
};

struct CopyRegion {
  std::uint64_t width;
  std::uint64_t height;
};

// A copy without a stream is one of the calls that are not named Async.
struct Order {
  cudaStream_t stream = nullptr;
  bool is_async = false;
};

void copy(PitchedRows to, PitchedRows from, CopyRegion region, cudaMemcpyKind kind, Order order);
void copy(const void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, Order order);
void fill(PitchedRows to, int value, CopyRegion region, Order order);

}  // namespace qw::sim
