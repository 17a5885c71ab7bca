// How a kernel finds the tables that a plan keeps in global memory.
#pragma once

#include <cstdint>

namespace qw::detail::gpu {

/// A table's offset among those of its plan, in units of 16 bytes.
using TableId = std::uint32_t;
inline constexpr TableId no_table = 0;
inline constexpr int table_unit = 16;

/// A table of complex factors: flat in `coarse`, or in two levels if there is a `fine`.
struct GlobalFactors {
  TableId coarse = no_table;
  TableId fine = no_table;
  std::uint32_t shift = 0;
};

}  // namespace qw::detail::gpu
