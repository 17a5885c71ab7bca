// What the host tells the kernels of a tridiagonal pass.
#pragma once

#include <cstdint>

#include "../../host/math/tridiagonal.hpp"
#include "../thread/divisor.hpp"
#include "elementwise_parameters.hpp"

namespace qw::detail::gpu {

/// A thread keeps up to this many consecutive rows of a line in its registers: a chunk.
inline constexpr int most_chunk_rows = 16;
/// In shared memory, the coefficients of two chunks are this many rows apart, and so in different banks.
inline constexpr int chunk_pitch = most_chunk_rows + 1;

/// A block holds 32 KiB of data, and two blocks are resident.
template <class T>
inline constexpr int most_tridiagonal_threads = 2048 / sizeof(T);

template <class T>
struct TridiagonalParameters {
  const T* source = nullptr;
  T* destination = nullptr;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  Loops lines;
  const TridiagonalRow<T>* rows = nullptr;
  const T* eigenvalues[2] = {};  // null where there is no table
  T shift = 0;
  T scale = 1;
  T largest_dominant_sum = 0;
  std::uint32_t has_singular_mode = 0;

  std::uint32_t length = 1;
  Divisor width;   // the lines of a block
  Divisor chunks;  // the threads of a line
  Divisor chunk_rows;
  /// A line that is longer than its threads hold at once has several sections.
  std::uint32_t sections = 1;
  /// If not 0, lines are contiguous and pass through a tile in which they are this far apart.
  std::uint32_t tile_pitch = 0;

  // Shared memory starts with a section's rows. The rest is at these bytes.
  std::uint32_t section_ends_at = 0;  // a Substitution for each section of each line
  std::uint32_t condensed_at = 0;     // CondensedRows for each line, if there are several sections
  std::uint32_t work_at = 0;          // the tile; or CondensedRows for each thread, and then the chunks' ends
  std::uint32_t chunk_ends_at = 0;

  /// The rows of its factor that a thread of the pivoting kernel keeps.
  std::uint32_t kept_rows = 1;
};

}  // namespace qw::detail::gpu
