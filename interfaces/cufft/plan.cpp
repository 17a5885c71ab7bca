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
RawPointers example_arrays(bool in_place) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is only compared
  return {nullptr, nullptr, in_place ? nullptr : reinterpret_cast<void*>(std::uintptr_t{1} << 62), nullptr};
}

}  // namespace

Plan::Plan(const Request& request) : type_(request.type) {
  for (const int direction : {CUFFT_FORWARD, CUFFT_INVERSE}) {
    for (const bool in_place : {false, true}) {
      auto plan = std::make_unique<const RawPlan>(transform_of(request, direction, in_place), 1);
      Variant variant = plan->variant_for(example_arrays(in_place), may_overwrite_input);
      ways_.push_back({direction, in_place, std::move(plan), std::move(variant)});
    }
    if (!has_two_directions(type_)) break;
  }
  if (const gpu::Census census = gpu::census(); census.devices == 0)
    throw CudaError("there is no GPU: " + gpu::why_unavailable(census), census.error);
  const Limits limits = gpu::planner_limits(gpu::current_device());
  for (const Way& way : ways_)
    work_size_ =
        std::max(work_size_, way.variant.schedule(limits, Options{}.workspace_limit).workspace_bytes);
  if (work_size_ > 0) work_size_ += work_alignment;
}

void Plan::prepare() {
  std::vector<Variant> variants;
  for (const Way& way : ways_) variants.push_back(way.variant);
  executor_ = std::make_unique<const Executor>(std::move(variants), ways_.front().plan->output_bytes(),
                                               options_for(true, 1));
}

void Plan::run(void* input, void* output, int direction, Stream stream, void* work_area) const {
  const auto way = std::ranges::find_if(ways_, [&](const Way& candidate) {
    return candidate.in_place == (input == output) &&
           (candidate.direction == direction || !has_two_directions(type_));
  });
  if (way == ways_.end()) refuse("the direction must be CUFFT_FORWARD or CUFFT_INVERSE, got ", direction);

  const RawPointers arrays{input, nullptr, output, nullptr};
  Call call = way->plan->call(arrays, stream);
  call.maps_pinned = true;
  // cuFFT does not allow arrays that overlap in part, so they are planned only now, and borrow their work
  // area.
  if (!way->in_place && way->plan->copies_input(arrays))
    return way->plan->executor_for(arrays, may_overwrite_input, true).run(0, call);
  if (work_area != nullptr && work_size_ > 0) {
    std::size_t room = work_size_;
    std::align(work_alignment, work_size_ - work_alignment, work_area, room);
    call.workspace = {work_area, room};
  }
  executor_->run(static_cast<std::size_t>(way - ways_.begin()), call);
}

}  // namespace qw::detail::cufft
