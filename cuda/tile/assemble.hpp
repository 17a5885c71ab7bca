// Fixes a recipe's layout, and writes its work lists.
#pragma once

#include <array>
#include <cstdint>

#include "cuda/tile/recipes.hpp"

namespace qw::detail::gpu {

/// What a side of a launch still needs from the pointers of a run.
struct SideBinding {
  std::array<std::int64_t, 2> part_offsets{};
  bool conjugate = false;
  bool even_strides = false;  // so one aligned complex number means that all are
  bool vectors = false;       // a copy of reals may move vectors, if its pointer is aligned
  bool even_rows = false;     // a copy's rows are Side::row_stride apart, and any that are missing come last
};

/// A launch that lacks only its pointers and its scale.
template <class T>
struct TileProgram {
  TileLaunch<T> launch;
  std::array<SideBinding, 2> bindings;
  std::int64_t blocks = 1;
  int threads = 0;
  std::int64_t shared_bytes = 0;
};

template <class T>
TileProgram<T> assemble(Recipe recipe, const Target& target);

}  // namespace qw::detail::gpu
