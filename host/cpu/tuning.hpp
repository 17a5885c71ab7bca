// The sizes that the CPU back end assumes of caches. They suit most processors of the last ten years.
#pragma once

#include <cstdint>

namespace qw::detail::cpu {

inline constexpr std::int64_t cache_line_bytes = 64;
/// Data that is worked on step after step should stay in the first-level cache, beside its tables.
inline constexpr std::int64_t near_bytes = std::int64_t{16} << 10;
/// A tile's panels should stay in the second.
inline constexpr std::int64_t tile_panel_bytes = std::int64_t{256} << 10;
/// Planes and long lines up to this size stay in some cache from one pass to the next.
inline constexpr std::int64_t cached_bytes = std::int64_t{1100} << 10;
/// A strided row is read this much at a time, so that memory is asked for several cache lines at once.
inline constexpr std::int64_t row_bytes = 512;
/// Each thread needs this much of a pass to be worth waking.
inline constexpr std::int64_t bytes_per_thread = std::int64_t{128} << 10;

}  // namespace qw::detail::cpu
