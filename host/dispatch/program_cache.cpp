#include "host/dispatch/program_cache.hpp"

#include <algorithm>
#include <utility>
#include <variant>

#include "host/dispatch/host_memory.hpp"
#include "host/dispatch/table_bytes.hpp"
#include "host/math/chirp.hpp"

namespace qw::detail {
namespace {

/// Finds out before they are computed, which takes long, whether a schedule's largest tables can be.
void require_room_for_tables(const Schedule& schedule) {
  for (const PassLoop& pass_loop : schedule.pass_loops) {
    if (const auto* pass = std::get_if<PointwisePass>(&pass_loop.passes.front().pass.work)) {
      require_room(chirp_peak_bytes(pass->method.padded, real_bytes(schedule.precision)), host_memory(),
                   "the tables for a length with so large a prime factor");
    }
  }
}

}  // namespace

ProgramCache::ProgramCache(std::vector<Variant> variants, Options options, const LimitOverrides& overrides)
    : variants_(std::move(variants)), options_(std::move(options)), overrides_(overrides) {}

std::vector<Schedule> ProgramCache::make_schedules(const Limits& limits) const {
  std::vector<Schedule> schedules;
  for (const Variant& variant : variants_) {
    Schedule& schedule = schedules.emplace_back(
        variant.schedule ? variant.schedule(limits, options_.workspace_limit) : Schedule{});
    require_room_for_tables(schedule);
    if (schedule.workspace_bytes > options_.workspace_limit) schedule.pass_loops.clear();
  }
  return schedules;
}

std::vector<Schedule> ProgramCache::make_device_schedules(int device) const {
  return make_schedules(overrides_.gpu ? *overrides_.gpu : gpu::planner_limits(device));
}

void ProgramCache::plan_for_cpu() {
  cpu_schedules_ = make_schedules(overrides_.cpu ? *overrides_.cpu : cpu::limits());
}

void ProgramCache::plan_for_device(int device) { devices_[device].schedules = make_device_schedules(device); }

const std::vector<Schedule>& ProgramCache::device_schedules(int device) const {
  const std::lock_guard lock(mutex_);
  return devices_.at(device).schedules;
}

const std::vector<std::shared_ptr<const cpu::Program>>& ProgramCache::cpu_programs() const {
  if (cpu_ready_.load(std::memory_order_acquire)) return cpu_programs_;
  const std::lock_guard lock(mutex_);
  while (cpu_programs_.size() < cpu_schedules_.size()) {
    // Variants with equal schedules share a program.
    const Schedule& schedule = cpu_schedules_[cpu_programs_.size()];
    const auto first =
        static_cast<std::size_t>(std::ranges::find(cpu_schedules_, schedule) - cpu_schedules_.begin());
    std::shared_ptr<const cpu::Program> program;
    if (first < cpu_programs_.size()) {
      program = cpu_programs_[first];
    } else if (!schedule.pass_loops.empty()) {
      program = std::make_shared<const cpu::Program>(schedule, options_.threads);
    }
    cpu_programs_.push_back(std::move(program));
  }
  if (!cpu_ready_.exchange(true, std::memory_order_release)) table_bytes_ += cpu_table_bytes(cpu_schedules_);
  return cpu_programs_;
}

const ProgramCache::OnDevice& ProgramCache::on_device(int device) const {
  const std::lock_guard lock(mutex_);
  OnDevice& entry = devices_[device];
  if (entry.loaded) return entry;
  if (entry.schedules.empty()) entry.schedules = make_device_schedules(device);
  entry.loaded = gpu::load(device, entry.schedules, options_.allocator);
  table_bytes_ += entry.loaded->table_bytes();
  return entry;
}

}  // namespace qw::detail
