// Sends each call to the back end where its arrays are.
#pragma once

#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/options.hpp>

#include "host/arrays/call.hpp"
#include "host/dispatch/backend_choice.hpp"
#include "host/dispatch/description.hpp"
#include "host/dispatch/host_memory.hpp"
#include "host/dispatch/program_cache.hpp"

namespace qw::detail {

/// Every kind of plan runs through one. It knows nothing of transforms, only of a few variants' schedules.
class Executor {
 public:
  /// `data_bytes` and `likely_device` are those of choose_backends().
  Executor(std::vector<Variant> variants, std::size_t data_bytes, const Options& options,
           const LimitOverrides& overrides = {}, int likely_device = -1);

  void run(std::size_t variant, const Call& call) const;

  /// For a call that has functions in place of some arrays, which therefore cannot say where it is to run.
  void run_on_device(std::size_t variant, const Call& call, int device) const;

  /// What run() comes to for any call of this variant on the legacy stream, if that is known beforehand: the
  /// plan sees no GPU, and the variant needs only an input and an output.
  [[nodiscard]] cpu::DirectCall direct_call(std::size_t variant) const;

  /// Where the arrays of a call are. It refuses a mixture.
  [[nodiscard]] gpu::MemoryLocation locate(const Call& call) const;

  /// If the arrays are on the host, waits for the call's stream as run() does, so that they can be read.
  void wait_for_host_data(const Call& call) const;

  [[nodiscard]] const Options& options() const { return programs_.options(); }
  [[nodiscard]] bool sees_devices() const { return choice_.device_count > 0; }
  [[nodiscard]] std::size_t table_bytes() const { return programs_.table_bytes(); }
  [[nodiscard]] std::size_t workspace_size() const { return choice_.workspace_size; }
  [[nodiscard]] Backend host_backend() const { return choice_.offloads ? Backend::cuda : Backend::cpu; }
  [[nodiscard]] std::string fallback_reason() const;
  [[nodiscard]] std::string describe() const { return describe_passes(programs_, choice_); }

 private:
  std::size_t workspace_for(const Schedule& schedule, std::size_t variant, const Call& call) const;
  void wait_for(const gpu::MemoryLocation& host_data, Stream stream) const;
  void run_on_cpu(std::size_t variant, const Call& call) const;
  void run_on_gpu(std::size_t variant, const Call& call, const gpu::MemoryLocation& data) const;
  void offload(std::size_t variant, const Call& call) const;

  HostScratch scratch_;
  ProgramCache programs_;
  BackendChoice choice_;
  mutable std::mutex mutex_;
  mutable std::optional<std::string> last_fallback_;  // why offload() last used the CPU
};

}  // namespace qw::detail
