#include "interfaces/cufft/plan.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace qw::detail::cufft {
namespace {

/// cuFFT's real inverse always may, and the other transforms have no use for it.
constexpr bool may_overwrite_input = true;

/// The kernels need this. Callers cut work areas out of larger buffers, at the alignment of their data.
constexpr std::size_t work_alignment = 16;

bool has_two_directions(cufftType type) { return type == CUFFT_C2C || type == CUFFT_Z2Z; }

/// Stand-ins for the arrays of a run: at one address, or further apart than any array is long.
ArrayPointers example_arrays(bool in_place) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is only compared
  return {nullptr, nullptr, in_place ? nullptr : reinterpret_cast<void*>(std::uintptr_t{1} << 62), nullptr};
}

}  // namespace

Plan::Plan(const PlanRequest& request) : type_(request.type) {
  std::vector<Transform> transforms;
  for (const int direction : {CUFFT_FORWARD, CUFFT_INVERSE}) {
    for (const bool in_place : {false, true})
      transforms.push_back(transform_of(request, direction, in_place));
    if (!has_two_directions(type_)) break;
  }
  plan_ = std::make_unique<TransformPlan>(transforms, 1);
  for (std::size_t i = 0; i < transforms.size(); ++i)
    usages_.push_back({i, plan_->checked(i).aliasing_of(example_arrays(i % 2 == 1), may_overwrite_input)});
  if (const gpu::DeviceCount visible = gpu::count_devices(); visible.devices == 0)
    throw CudaError("there is no GPU: " + gpu::why_unavailable(visible), visible.error);
  const Limits limits = gpu::planner_limits(gpu::current_device());
  for (const TransformPlan::Usage& usage : usages_) {
    const Schedule schedule = plan_->variant_of(usage).schedule(limits, Options{}.workspace_limit);
    work_size_ = std::max(work_size_, schedule.workspace_bytes);
  }
  if (work_size_ > 0) work_size_ += work_alignment;
}

void Plan::prepare() { plan_->prepare(usages_, options_for(true, 1), true); }

void Plan::run(void* input, void* output, int direction, Stream stream, void* work_area) const {
  if (has_two_directions(type_) && direction != CUFFT_FORWARD && direction != CUFFT_INVERSE)
    refuse("the direction must be CUFFT_FORWARD or CUFFT_INVERSE, got ", direction);
  const bool inverse = has_two_directions(type_) && direction == CUFFT_INVERSE;
  const TransformPlan::Usage& usage = usages_[(inverse ? 2 : 0) + (input == output ? 1 : 0)];

  TransformArguments arguments{.input = {input, -1, may_overwrite_input},
                               .output = {output},
                               .stream = stream,
                               .on_device = true,
                               .maps_pinned = true};
  // cuFFT does not allow arrays that overlap in part, so they are planned only now, and borrow their work
  // area.
  const Aliasing aliasing =
      plan_->checked(usage.direction).aliasing_of({.input = input, .output = output}, may_overwrite_input);
  if (aliasing == usage.aliasing && work_area != nullptr && work_size_ > 0) {
    std::size_t room = work_size_;
    std::align(work_alignment, work_size_ - work_alignment, work_area, room);
    arguments.workspace = {work_area, room};
  }
  plan_->run(usage.direction, arguments);
}

}  // namespace qw::detail::cufft
