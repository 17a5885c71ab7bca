// Prepares a few related schedules for each back end, and sends each call to where its data lives.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/options.hpp>

#include "host/arrays/call.hpp"
#include "host/cpu/program.hpp"
#include "host/dispatch/device.hpp"
#include "host/dispatch/host_memory.hpp"

namespace qw::detail {

/// One way of calling a plan.
struct Variant {
  std::string name;  // "inverse, in place"
  /// Empty if such a call is impossible.
  std::function<Schedule(const Limits&, std::size_t workspace_limit)> schedule;
  /// The plan is useful without it, so if it exceeds the workspace limit the call is refused, and not the
  /// plan.
  bool dispensable = false;
};

/// What tests tell the planner in place of a back end's own limits.
struct LimitOverrides {
  std::optional<Limits> cpu;
  std::optional<Limits> gpu;
};

/// The value of the variable QW_BACKEND.
Backend backend_from_environment();

class Executor {
 public:
  /// `data_bytes` is the least that the arrays of any call occupy. Unless the options name a device, it is
  /// prepared for `likely_device`, or if that is -1 for the current one.
  Executor(std::vector<Variant> variants, std::size_t data_bytes, const Options& options,
           const LimitOverrides& overrides = {}, int likely_device = -1);

  void run(std::size_t variant, const Call& call) const;

  /// For a call that has functions in place of some arrays, which therefore cannot say where it is to run.
  void run_on_device(std::size_t variant, const Call& call, int device) const;

  /// Where the arrays of a call are. It refuses a mixture.
  [[nodiscard]] gpu::Location locate(const Call& call) const;

  /// If the arrays are on the host, waits for the call's stream as run() does, so that they can be read.
  void wait_for_host_data(const Call& call) const;

  /// About what its tables hold so far, on the host and on devices. First uses add to it.
  [[nodiscard]] std::size_t table_bytes() const { return table_bytes_; }
  [[nodiscard]] std::size_t workspace_size() const { return workspace_size_; }
  [[nodiscard]] Backend host_backend() const { return offloads_ ? Backend::cuda : Backend::cpu; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] std::string fallback_reason() const;
  [[nodiscard]] std::string describe() const;

 private:
  struct OnDevice {
    std::vector<Schedule> schedules;
    std::unique_ptr<const gpu::Loaded> loaded;
  };

  [[nodiscard]] std::vector<Schedule> schedules_for(const Limits& limits) const;
  [[nodiscard]] std::vector<Schedule> schedules_for_device(int device) const;
  void choose_device(std::size_t data_bytes, int likely_device);
  [[nodiscard]] std::vector<int> admitted_devices() const;
  void settle_workspace();
  [[nodiscard]] std::size_t workspace_on_other_devices() const;
  [[nodiscard]] bool prepare_device();
  void prepare_cpu() const;
  const OnDevice& on_device(int device) const;
  std::size_t workspace_for(const Schedule& schedule, std::size_t variant, const Call& call) const;
  void wait_for(const gpu::Location& host_data, Stream stream) const;
  void run_on_cpu(std::size_t variant, const Call& call) const;
  void offload(std::size_t variant, const Call& call) const;
  void run_on_gpu(std::size_t variant, const Call& call, const gpu::Location& data) const;

  std::vector<Variant> variants_;
  Options options_;
  LimitOverrides overrides_;
  std::size_t workspace_size_ = 0;
  int device_count_ = 0;  // that the plan sees
  bool offloads_ = false;
  int device_ = -1;  // that was planned for, if any

  // What a plan will probably use is prepared with it, and the rest on first use.
  std::vector<Schedule> cpu_schedules_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> cpu_ready_{false};
  mutable std::vector<std::shared_ptr<const cpu::Program>> cpu_programs_;
  mutable std::map<int, OnDevice> devices_;
  mutable std::atomic<std::size_t> table_bytes_{0};
  mutable std::string fallback_reason_;
  HostScratch scratch_;
};

}  // namespace qw::detail
