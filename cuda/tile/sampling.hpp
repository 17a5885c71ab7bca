// The order in which a recipe's transfers will touch the tile.
#pragma once

#include "cuda/tile/recipe.hpp"

namespace qw::detail::gpu {

/// Whether a copy moves vectors of `reals` reals, given a pointer that is aligned for them.
bool copies_vectors(const Recipe& recipe, SideIndex side, std::int64_t reals);

/// The number of a fold's lane coordinates that are nearer than its rows.
std::size_t inner_lanes(const Transfer& transfer, SideIndex side);

/// A sample of what a recipe asks of shared memory, from which its layout is chosen.
Accesses sample_accesses(const Recipe& recipe, std::int64_t real_bytes);

}  // namespace qw::detail::gpu
