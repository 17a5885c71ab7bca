// Passes for lines that do not fit a tile.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "host/plan/limits.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail {

/// One axis, from one place to another, for every line of a batch.
struct LineJob {
  TileAxis line;
  std::vector<Dimension> batch;
  Place source;
  Place destination;
  bool in_place = false;
  double scale = 1;  // with the method's gain
  std::string purpose;
  double input_scale = 1;
};

/// The part of the workspace that a job may use.
struct WorkspaceRange {
  std::int64_t offset = 0;  // in reals
  std::size_t bytes = 0;
};

/// The workspace below which add_long_line() exceeds its `range`.
std::size_t least_workspace(const LineJob& job, Precision precision);

/// Appends the job's pass loops, and raises the schedule's workspace to what they use.
void add_long_line(Schedule& schedule, const LineJob& job, const WorkspaceRange& range, const Limits& limits);

}  // namespace qw::detail
