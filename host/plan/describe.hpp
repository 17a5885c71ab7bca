// Schedules in words.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "host/plan/schedule.hpp"

namespace qw::detail {

/// "axis 1 (dft, 64) and axis 0 (dct2, 8)"
std::string describe(const std::vector<TileAxis>& axes);

/// As describe(schedule), with a back end's own words at the end of each pass's line.
std::string describe(const Schedule& schedule, const std::function<std::string(const Pass&)>& remark);

}  // namespace qw::detail
