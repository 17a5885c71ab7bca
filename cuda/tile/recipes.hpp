// The kinds of pass that the tile kernel runs.
#pragma once

#include <vector>

#include "cuda/tables.hpp"
#include "cuda/tile/recipe.hpp"
#include "cuda/tuning.hpp"

namespace qw::detail::gpu {

/// What a recipe is made for.
struct Target {
  DeviceLimits device;
  std::int64_t real_bytes = 0;
  Tables* tables = nullptr;
};

Recipe make_recipe(const TilePass& pass, const std::vector<Dimension>& batch, const Target& target);

Recipe make_recipe(const FilterPass& pass, const std::vector<Dimension>& batch, const Target& target);

Recipe make_recipe(const SplitPass& pass, const std::vector<Dimension>& batch, const Target& target);

}  // namespace qw::detail::gpu
