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

#include "host/api/call.hpp"
#include "host/api/device.hpp"
#include "host/api/host_memory.hpp"
#include "host/cpu/program.hpp"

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
  /// `data_bytes` is the least that the arrays of any call occupy.
  Executor(std::vector<Variant> variants, std::size_t data_bytes, const Options& options,
           const LimitOverrides& overrides = {});

  void run(std::size_t variant, const Call& call) const;

  /// Where the arrays of a call are. It refuses a mixture.
  [[nodiscard]] gpu::Location locate(const Call& call) const;

  [[nodiscard]] std::size_t workspace_size() const { return workspace_size_; }
  [[nodiscard]] Backend host_backend() const { return offloads_ ? Backend::cuda : Backend::cpu; }
  [[nodiscard]] std::string fallback_reason() const;
  [[nodiscard]] std::string describe() const;

 private:
  struct OnDevice {
    std::vector<Schedule> schedules;
    std::unique_ptr<const gpu::Loaded> loaded;
  };

  [[nodiscard]] std::vector<Schedule> schedules_for(const Limits& limits) const;
  [[nodiscard]] std::vector<Schedule> schedules_for_device(int device) const;
  void choose_device(std::size_t data_bytes);
  void settle_workspace();
  void prepare_cpu() const;
  const OnDevice& on_device(int device) const;
  std::size_t workspace_for(const Schedule& schedule, std::size_t variant, const Call& call) const;
  void run_on_cpu(std::size_t variant, const Call& call) const;
  void offload(std::size_t variant, const Call& call) const;
  void run_on_gpu(std::size_t variant, const Call& call, const gpu::Location& data) const;

  std::vector<Variant> variants_;
  Options options_;
  LimitOverrides overrides_;
  std::size_t workspace_size_ = 0;
  bool sees_devices_ = false;
  bool offloads_ = false;
  int device_ = -1;  // that was prepared when planning, if any

  // What a plan will probably use is prepared with it, and the rest on first use.
  std::vector<Schedule> cpu_schedules_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> cpu_ready_{false};
  mutable std::vector<std::shared_ptr<const cpu::Program>> cpu_programs_;
  mutable std::map<int, OnDevice> devices_;
  mutable std::string fallback_reason_;
  HostScratch scratch_;
};

}  // namespace qw::detail
