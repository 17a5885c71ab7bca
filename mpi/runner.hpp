// Runs a rank's programs in one kind of memory, with the buffers and local plans that they need there.
#pragma once

#include <exception>
#include <memory>
#include <vector>

#include "host/dispatch/executor.hpp"
#include "mpi/communicator.hpp"

namespace qw::mpi::detail {

/// The reals in each buffer that are enough for every program.
std::array<std::int64_t, buffer_count> largest_buffers(const std::vector<RankProgram>& programs);

class ProgramRunner {
 public:
  /// It allocates all that a run needs, so a run cannot fail for want of memory.
  ProgramRunner(const std::vector<RankProgram>& programs, Precision precision,
                const gpu::MemoryLocation& location, const Options& options);

  [[nodiscard]] bool serves(const gpu::MemoryLocation& location) const {
    return location.space == location_.space && location.device == location_.device;
  }
  [[nodiscard]] std::size_t local_workspace() const { return workspace_.size(); }
  [[nodiscard]] Buffer<std::byte> allocate(std::size_t bytes) const;
  [[nodiscard]] std::unique_ptr<const Executor> executor_for(const LocalTask& task) const;

  /// Collective. A rank whose own work fails keeps up its part in the messages, so that no other waits for
  /// ever, and returns the failure. Of the call it takes the stream, the shift and the multiplier.
  [[nodiscard]] std::exception_ptr run(std::size_t program, std::byte* input, std::byte* output,
                                       const Call& call, Communicator& communicator,
                                       const std::function<void()>& first);

 private:
  class Execution;

  [[nodiscard]] bool on_device() const { return location_.space != gpu::MemorySpace::host; }

  const std::vector<RankProgram>& programs_;
  Precision precision_;
  gpu::MemoryLocation location_;
  Options options_;
  bool through_pinned_;  // messages go through pinned memory
  std::vector<std::vector<std::unique_ptr<const Executor>>> executors_;
  std::array<Buffer<std::byte>, buffer_count> buffers_;
  std::array<Buffer<std::byte>, 2> pinned_outgoing_;  // used in turn
  Buffer<std::byte> pinned_incoming_;
  Buffer<std::byte> workspace_;
};

}  // namespace qw::mpi::detail
