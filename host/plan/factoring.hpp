// Cuts a long DFT into factors that each fit a tile.
#pragma once

#include <cstdint>
#include <vector>

#include "host/plan/limits.hpp"
#include "host/plan/line_method.hpp"

namespace qw::detail {

/// Whether a DFT is one butterfly, or a prime that the back end has a stage for. It is never split, however
/// small the tile.
bool is_one_stage(std::int64_t points, const Limits& limits);

/// The lengths of the passes, first to last: at least two, as few as will fit, and sized so that the tiles
/// are widest where a narrow one would waste most. `method.points` is smooth, and more than one stage.
std::vector<std::int64_t> split_lengths(const LineMethod& method, Precision precision, const Limits& limits);

}  // namespace qw::detail
