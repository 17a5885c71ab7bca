// The sizes that the CPU back end assumes of caches. They suit most processors of the last ten years.
#pragma once

#include <cstddef>
#include <cstdint>

namespace qw::detail::cpu {

inline constexpr std::int64_t cache_line_bytes = 64;
/// Data that is worked on step after step should stay in the first-level cache, beside its tables.
inline constexpr std::int64_t near_bytes = std::int64_t{18} << 10;
/// The same for the second level.
inline constexpr std::int64_t middle_bytes = std::int64_t{256} << 10;
/// Planes, long lines and tiles up to this size stay in some cache from one pass to the next.
inline constexpr std::int64_t cached_bytes = std::int64_t{1100} << 10;
/// Larger arrays come from memory.
inline constexpr std::int64_t far_bytes = std::int64_t{16} << 20;
/// A strided row is read this much at a time, so that memory is asked for several cache lines at once.
inline constexpr std::int64_t row_bytes = 1024;
/// A larger table of factors is kept in two levels, which costs arithmetic and saves the cache.
inline constexpr std::int64_t flat_table_bytes = std::int64_t{66} << 10;
/// Scratch up to this size is on the stack, which is quicker to find than a thread's own.
inline constexpr std::size_t stack_scratch_bytes = std::size_t{16} << 10;
/// Each thread needs this much of a pass to be worth waking.
inline constexpr std::int64_t bytes_per_thread = std::int64_t{128} << 10;

/// Processors start fewer of the widest vector instructions in a cycle.
constexpr double vector_slowness(std::int64_t vector_bytes) { return vector_bytes > 32 ? 1.3 : 1; }

/// The reals from one array in scratch memory to the next: an odd number of cache lines, so that the same
/// place in many of them spreads over the cache's sets.
template <class T>
constexpr std::int64_t padded_pitch(std::int64_t reals) {
  constexpr std::int64_t line = cache_line_bytes / sizeof(T);
  return ((reals + line - 1) / line | 1) * line;
}

}  // namespace qw::detail::cpu
