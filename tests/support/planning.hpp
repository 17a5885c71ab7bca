// Asks the planner about a case, so that a test can be sure of reaching the plan that it is meant for.
#pragma once

#include <cstdint>

#include "host/plan/schedule.hpp"
#include "tests/support/backend.hpp"
#include "tests/support/case.hpp"

namespace qw::test {

/// What the planner is told of the CPU, or of the current GPU.
detail::Limits limits_of(const TestBackend& backend);

/// The smallest workspace_limit with which a case that has its own limits can be planned and run.
std::size_t least_workspace(const Case& c);

/// The schedule that a back end with these limits would run.
detail::Schedule schedule_for(const Case& c, const detail::Limits& limits);

/// The case with tiles that hold only `terms` complex numbers, and take two neighbours on a strided axis.
Case with_small_tiles(Case c, std::int64_t terms);

}  // namespace qw::test
