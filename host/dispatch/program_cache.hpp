// A plan's schedules on each back end, and the programs that run them.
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

#include "host/cpu/program.hpp"
#include "host/dispatch/device.hpp"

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

/// Each list of schedules has one for each variant. Programs, which hold the tables, are made on first use.
/// The const functions are safe from any thread.
class ProgramCache {
 public:
  struct OnDevice {
    std::vector<Schedule> schedules;
    std::unique_ptr<const gpu::DevicePrograms> loaded;
  };

  ProgramCache(std::vector<Variant> variants, Options options, const LimitOverrides& overrides);

  [[nodiscard]] const std::vector<Variant>& variants() const { return variants_; }
  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] bool overrides_devices() const { return overrides_.gpu.has_value(); }

  /// These two make the schedules and keep them, but no tables.
  void plan_for_cpu();
  void plan_for_device(int device);

  /// Empty before plan_for_cpu().
  [[nodiscard]] const std::vector<Schedule>& cpu_schedules() const { return cpu_schedules_; }
  /// After plan_for_device().
  [[nodiscard]] const std::vector<Schedule>& device_schedules(int device) const;
  /// For any device. They are not kept.
  [[nodiscard]] std::vector<Schedule> make_device_schedules(int device) const;

  /// Null for a variant that is impossible, or exceeds the workspace limit.
  const std::vector<std::shared_ptr<const cpu::Program>>& cpu_programs() const;
  const OnDevice& on_device(int device) const;

  /// About what the tables hold so far, on the host and on devices.
  [[nodiscard]] std::size_t table_bytes() const { return table_bytes_; }

 private:
  [[nodiscard]] std::vector<Schedule> make_schedules(const Limits& limits) const;

  std::vector<Variant> variants_;
  Options options_;
  LimitOverrides overrides_;
  std::vector<Schedule> cpu_schedules_;

  mutable std::mutex mutex_;
  mutable std::atomic<bool> cpu_ready_{false};
  mutable std::vector<std::shared_ptr<const cpu::Program>> cpu_programs_;
  mutable std::map<int, OnDevice> devices_;
  mutable std::atomic<std::size_t> table_bytes_{0};
};

}  // namespace qw::detail
