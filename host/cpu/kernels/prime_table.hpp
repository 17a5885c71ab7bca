// The constants of the butterfly in prime_butterfly.inl.
#pragma once

#include <cstdint>

#include "host/cpu/aligned.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

/// For each `block` results k, and for each j from 1 to radix / 2: their cos(2 pi j k / radix), then their
/// sines.
template <class T>
AlignedVector<T> prime_table(std::int64_t radix, int block) {
  const Roots<T> roots(radix);
  AlignedVector<T> table;
  for (std::int64_t k = 1; 2 * k < radix; k += block) {
    for (std::int64_t j = 1; 2 * j < radix; ++j) {
      for (int i = 0; i < block; ++i) table.push_back(roots(j * (k + i)).re);
      for (int i = 0; i < block; ++i) table.push_back(-roots(j * (k + i)).im);
    }
  }
  return table;
}

}  // namespace qw::detail::cpu
