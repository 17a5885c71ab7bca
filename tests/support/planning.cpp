#include "tests/support/planning.hpp"

#include <algorithm>

#include "host/api/checked_problem.hpp"
#include "host/cpu/program.hpp"
#include "host/dispatch/device.hpp"
#include "host/plan/planner.hpp"
#include "tests/support/any_plan.hpp"

namespace qw::test {

detail::Limits limits_of(const TestBackend& backend) {
  return backend.runs_on == RunsOn::cpu ? detail::cpu::limits()
                                        : detail::gpu::planner_limits(detail::gpu::current_device());
}

std::size_t least_workspace(const Case& c) {
  const detail::CheckedProblem problem(plan_types(c), c.problem);
  std::size_t bytes = 0;
  for (const bool inverse : {false, true}) {
    const detail::Transform transform = problem.transform(inverse);
    const auto include = [&](detail::Placement placement) {
      bytes = std::max(bytes, detail::make_schedule(transform, placement, *c.limits, 0).workspace_bytes);
    };
    if (problem.why_not_in_place().empty()) include(detail::Placement::in_place);
    if (c.may_overwrite_input) include(detail::Placement::overwrite_input);
    if (c.aliasing != CaseAliasing::in_place || !detail::can_use_input(transform))
      include(detail::Placement::keep_input);
  }
  return bytes;
}

detail::Schedule schedule_for(const Case& c, const detail::Limits& limits) {
  detail::Placement placement =
      c.may_overwrite_input ? detail::Placement::overwrite_input : detail::Placement::keep_input;
  if (c.aliasing == CaseAliasing::in_place) placement = detail::Placement::in_place;
  const detail::CheckedProblem problem(plan_types(c), c.problem);
  return detail::make_schedule(problem.transform(c.direction == Direction::inverse), placement, limits,
                               c.workspace_limit);
}

Case with_small_tiles(Case c, std::int64_t terms) {
  const auto term_bytes = static_cast<std::int64_t>(2 * real_bytes(c.precision));
  c.limits = {.tile_bytes = terms * term_bytes, .min_width_bytes = 2 * term_bytes, .max_fused_axes = 3};
  return c;
}

}  // namespace qw::test
