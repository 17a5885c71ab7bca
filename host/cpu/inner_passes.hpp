// A tile pass that the CPU runs as several passes over a piece that stays in its cache: the axes of a plane
// one after another, or a single line as a matrix, so that its columns can be the lanes.
#pragma once

#include <cstdint>
#include <vector>

#include "host/plan/schedule.hpp"

namespace qw::detail::cpu {

/// Passes from the tile pass's source (Array::input and its second) to its destination (Array::output and its
/// second), to be run for each line of `outer`. Their workspace is the thread's scratch.
struct InnerPasses {
  std::vector<PlacedPass> passes;
  std::vector<Dimension> outer;
  std::size_t workspace_bytes = 0;
  Dimension start;  // the strides say how far into the pass's arrays this part begins
};

/// The parts of a pass, or none if it is best run as it is.
std::vector<InnerPasses> inner_passes(const TilePass& pass, const std::vector<Dimension>& batch, double scale,
                                      Precision precision, int lanes);

}  // namespace qw::detail::cpu
