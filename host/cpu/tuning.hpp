// The sizes that the CPU back end assumes of caches. They suit most processors of the last ten years.
#pragma once

#include <cstdint>
#include <cstdlib>

namespace qw::detail::cpu {

inline std::int64_t knob(const char* name, std::int64_t value) { const char* t = std::getenv(name); return t ? std::atoll(t) : value; }

inline constexpr std::int64_t cache_line_bytes = 64;
/// Data that is worked on step after step should stay in the first-level cache, beside its tables.
inline const std::int64_t near_bytes = knob("NEAR", 16) << 10;
/// A tile's panels should stay in the second.
inline const std::int64_t tile_panel_bytes = knob("PANEL", 256) << 10;
/// Planes and long lines up to this size stay in some cache from one pass to the next.
inline const std::int64_t cached_bytes = knob("CACHED", 1100) << 10;
/// A strided row is read this much at a time, so that memory is asked for several cache lines at once.
inline const std::int64_t row_bytes = knob("ROW", 512);
/// A larger table of factors is kept in two levels, which costs arithmetic and saves the cache.
inline const std::int64_t flat_table_bytes = knob("FLAT", 66) << 10;
/// Each thread needs this much of a pass to be worth waking.
inline constexpr std::int64_t bytes_per_thread = std::int64_t{128} << 10;

/// The reals from one array in scratch memory to the next: an odd number of cache lines, so that the same
/// place in many of them spreads over the cache's sets.
template <class T>
constexpr std::int64_t padded_pitch(std::int64_t reals) {
  constexpr std::int64_t line = cache_line_bytes / sizeof(T);
  return ((reals + line - 1) / line | 1) * line;
}

}  // namespace qw::detail::cpu
