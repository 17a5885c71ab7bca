#pragma once

#include <cstddef>
#include <vector>

#include "host/plan/schedule.hpp"

namespace qw::detail {

/// About how much memory the CPU's programs for these schedules hold, and rather more than less.
std::size_t cpu_table_bytes(const std::vector<Schedule>& schedules);

}  // namespace qw::detail
