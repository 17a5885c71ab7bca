#include "host/api/transform_plan.hpp"

#include <algorithm>
#include <utility>

#include "host/api/checked_problem.hpp"
#include "host/plan/planner.hpp"
#include "host/support/text.hpp"

namespace qw::detail {

TransformPlan::TransformPlan(const PlanTypes& types, const Problem& problem, const Options& options,
                             const LimitOverrides& overrides)
    : directions_(2) {
  const CheckedProblem checked_problem(types, problem);
  if (!checked_problem.can_write(true)) checked_problem.require_writable(false);
  summary_ = checked_problem.describe();
  std::vector<Usage> usages;
  for (std::size_t direction = 0; direction < directions_.size(); ++direction) {
    set_direction(direction, checked_problem.direction(direction == 1, options.may_overwrite_input));
    const CheckedTransform& one = checked(direction);
    if (one.is_empty() || !one.why_not_writable.empty()) continue;
    usages.push_back({direction, Aliasing::apart});
    if (one.can_be_in_place) usages.push_back({direction, Aliasing::in_place});
    if (one.can_overwrite_input) usages.push_back({direction, Aliasing::spare_input});
  }
  prepare(usages, options, false, -1, overrides);
}

TransformPlan::TransformPlan(const std::vector<Transform>& directions, int threads)
    : directions_(directions.size()), threads_(threads) {
  for (std::size_t i = 0; i < directions.size(); ++i) set_direction(i, CheckedTransform(directions[i]));
}

void TransformPlan::set_direction(std::size_t direction, CheckedTransform checked) {
  directions_[direction].direct.set_arrays(checked);
  directions_[direction].checked = std::move(checked);
}

void TransformPlan::prepare(const std::vector<Usage>& usages, const Options& options, bool on_device,
                            int likely_device, const LimitOverrides& overrides) {
  prepared_ = make_executor(usages, options, likely_device, overrides);
  has_no_gpu_ = options.backend == Backend::automatic && !prepared_->sees_devices();
  publish(*prepared_, usages, on_device);
}

Variant TransformPlan::variant_of(const Usage& usage) const {
  constexpr std::array suffixes{"", ", in place", ", overwriting the input", ", copying the input"};
  constexpr std::array placements{Placement::keep_input, Placement::in_place, Placement::overwrite_input};
  const CheckedTransform& one = checked(usage.direction);
  const auto index = static_cast<std::size_t>(usage.aliasing);
  Variant variant{join(one.name, suffixes.at(index)), {}};
  const Transform* transform = &one.transform;
  if (usage.aliasing == Aliasing::overlapping) {
    variant.schedule = [transform](const Limits& limits, std::size_t /*workspace_limit*/) {
      return make_copying_schedule(*transform, limits);
    };
    return variant;
  }
  variant.schedule = [transform, placement = placements.at(index)](const Limits& limits, std::size_t most) {
    return make_schedule(*transform, placement, limits, most);
  };
  // Someone who pads the rows, or gives up the input, has another way to run a real inverse without a copy.
  variant.dispensable = usage.aliasing == Aliasing::apart && can_use_input(*transform) &&
                        (one.can_be_in_place || one.can_overwrite_input);
  return variant;
}

std::unique_ptr<const Executor> TransformPlan::make_executor(const std::vector<Usage>& usages,
                                                             const Options& options, int likely_device,
                                                             const LimitOverrides& overrides) const {
  std::vector<Variant> variants;
  std::size_t data_bytes = 0;
  for (const Usage& usage : usages) {
    const CheckedTransform& one = checked(usage.direction);
    variants.push_back(variant_of(usage));
    data_bytes = std::max(data_bytes, bytes_of(one.output, one.transform.precision));
  }
  return std::make_unique<const Executor>(std::move(variants), data_bytes, options, overrides, likely_device);
}

TransformPlan::Slot& TransformPlan::slot_of(const Usage& usage, bool on_device) const {
  return directions_[usage.direction].slots[on_device ? 1 : 0][static_cast<std::size_t>(usage.aliasing)];
}

void TransformPlan::publish(const Executor& executor, const std::vector<Usage>& usages,
                            bool on_device) const {
  for (std::size_t variant = 0; variant < usages.size(); ++variant) {
    const Usage& usage = usages[variant];
    Slot& slot = slot_of(usage, on_device);
    slot.variant = variant;
    slot.executor.store(&executor, std::memory_order_release);
    if (!on_device && !checked(usage.direction).is_split())
      directions_[usage.direction].direct.open(usage.aliasing, executor.direct_call(variant));
  }
}

void TransformPlan::plan_late(const Usage& usage, const TransformArguments& arguments) const {
  const bool on_device = arguments.on_device;
  const std::lock_guard lock(mutex_);
  if (slot_of(usage, on_device).executor != nullptr) return;
  const gpu::MemoryLocation data =
      on_device ? gpu::locate_if_any(arguments.input.pointer) : gpu::MemoryLocation{};
  const std::vector usages{usage};
  planned_late_.push_back(make_executor(usages, options_for(on_device, threads_),
                                        data.space == gpu::MemorySpace::host ? -1 : data.device, {}));
  publish(*planned_late_.back(), usages, on_device);
}

void TransformPlan::run(std::size_t direction, const TransformArguments& arguments) const {
  if (arguments.on_device) return run_checked(direction, arguments);
  if (const cpu::DirectCall call =
          find_direct(direction, arguments.input, arguments.output, arguments.stream))
    return run_direct(call, arguments.input.pointer, const_cast<void*>(arguments.output.pointer));
  run_checked(direction, arguments);
}

[[gnu::noinline]] void TransformPlan::run_checked(std::size_t direction,
                                                  const TransformArguments& arguments) const {
  const CheckedTransform& one = checked(direction);
  if (one.is_empty()) return;
  Call call;
  const Usage usage{direction, one.check(arguments, call)};
  const Slot& slot = slot_of(usage, arguments.on_device);
  if (slot.executor.load(std::memory_order_acquire) == nullptr) plan_late(usage, arguments);
  slot.executor.load(std::memory_order_acquire)->run(slot.variant, call);
}

[[gnu::noinline]] void TransformPlan::run_checked(std::size_t direction, const Data& input,
                                                  const Data& output, Stream stream,
                                                  const Workspace& workspace) const {
  run_checked(direction, {input, output, stream, workspace});
}

std::size_t TransformPlan::table_bytes() const {
  std::size_t bytes = 0;
  for (const PerDirection& direction : directions_) {
    for (const auto& slots : direction.slots) {
      for (const Slot& slot : slots) {
        const Executor* executor = slot.executor.load(std::memory_order_acquire);
        if (executor != nullptr && slot.variant == 0) bytes += executor->table_bytes();  // each one once
      }
    }
  }
  return bytes;
}

Fusable TransformPlan::fusable(bool inverse) const {
  const CheckedTransform& one = checked(inverse ? 1 : 0);
  Fusable fusable{one.transform.precision, {}, one.input, one.output};
  if (!one.is_empty()) fusable.work = one.transform;
  return fusable;
}

void TransformPlan::run_plainly(bool inverse, const Data& input, const Data& /*multiplier*/,
                                const Data& output, Stream stream) const {
  run(inverse ? 1 : 0, {input, output, stream});
}

PlanBase::PlanBase(const PlanTypes& types, const Problem& problem, const Options& options)
    : Planned(std::make_shared<const TransformPlan>(types, problem, options)) {}

const std::vector<std::int64_t>& PlanBase::spectrum_shape() const {
  return impl<TransformPlan>().spectrum_shape();
}

void PlanBase::run(bool inverse, const Data& input, const Data& output, Stream stream,
                   const Workspace& workspace) const {
  impl<TransformPlan>().run(inverse ? 1 : 0, input, output, stream, workspace);
}

}  // namespace qw::detail
