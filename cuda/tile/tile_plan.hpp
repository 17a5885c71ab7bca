// The kinds of pass that the transform kernel runs, each planned as a program for one block.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "cuda/block/tile_program.hpp"
#include "cuda/tile/launch_shape.hpp"
#include "cuda/tile/shared_image.hpp"
#include "cuda/tile/tables.hpp"
#include "cuda/tile/tuning.hpp"
#include "host/plan/pass.hpp"

namespace qw::detail::gpu {

/// What a launch is prepared for.
struct LaunchContext {
  DeviceLimits device;
  std::int64_t real_bytes = 0;
  Tables* tables = nullptr;
  // Those of the pass:
  FunctionCalls calls{};
  FunctionCalls complex_calls{};

  [[nodiscard]] Precision precision() const {
    return real_bytes == sizeof(float) ? Precision::f32 : Precision::f64;
  }
};

/// All that a launch of the transform kernel needs but the addresses and the scale of a run.
struct TilePlan {
  TileProgram program;
  std::vector<ArraySegment<double>> segments;
  LaunchShape shape;
};

// The first two are in whole_lines.cpp, and the third in split_lines.cpp.
TilePlan plan_tiles(const TilePass& pass, const std::vector<Dimension>& batch, const LaunchContext& context);
TilePlan plan_tiles(const FilterPass& pass, const std::vector<Dimension>& batch,
                    const LaunchContext& context);
TilePlan plan_tiles(const SplitPass& pass, const std::vector<Dimension>& batch, const LaunchContext& context);

enum class Padding : std::uint8_t {
  searched,        // for the accesses along one axis
  between_lines,   // only; the lines are then dense, which suits the accesses across them
  between_blocks,  // too, by one term
  none,
};

/// How much of shared memory a draft may spend on speed.
struct DraftOptions {
  std::int64_t lines = 1;
  Padding padding = Padding::searched;
  std::int64_t flat_bytes = 0;  // for one table of factors
  std::int64_t threads = 0;     // or 0, for as many as the tile's size suggests
};

/// One candidate for a TilePlan, which is kept if it fits in shared memory and beats the others.
struct TileDraft {
  SharedImage image;
  std::int64_t threads = 0;
  TileProgram program{};
  std::vector<ArraySegment<double>> segments{};
  /// The wavefronts of its accesses to the tile, where one without bank conflicts counts as 1.
  double conflicts = 0;
};

/// Makes drafts with less and less to spend, from `lines` lines in a tile, and completes the first that
/// fits.
TilePlan plan_within_shared_memory(std::int64_t lines, std::int64_t line_bytes, bool has_several_axes,
                                   const LaunchContext& context,
                                   const std::function<TileDraft(const DraftOptions&)>& draft);

}  // namespace qw::detail::gpu
