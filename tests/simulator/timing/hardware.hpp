// The figures of the cards that the timing model knows. docs/timing-model.md gives their sources.
#pragma once

#include <array>
#include <cstdint>

namespace qw::sim::timing {

inline constexpr unsigned sector_bytes = 32;
inline constexpr unsigned line_bytes = 128;
inline constexpr unsigned sectors_per_line = line_bytes / sector_bytes;
inline constexpr unsigned schedulers_per_sm = 4;

// In cycles of the multiprocessor's clock.
using Time = std::uint64_t;

struct Hardware {
  int architecture;
  // Cycles for which one warp's instruction occupies its scheduler's pipe.
  unsigned fp32_interval;
  unsigned fp64_interval;
  // L1 gets what the carve-out for shared memory leaves of this.
  unsigned unified_cache_kib;
  std::array<unsigned, 10> carve_outs_kib;  // ascending, then zeros
  // From a load to its dependent load, on an idle card.
  Time l1_latency;
  Time l2_latency;
  Time dram_latency;
  // What the whole card sustains, in GB/s.
  double l2_bandwidth;
  double dram_bandwidth;

  // The least that holds so much shared memory.
  [[nodiscard]] constexpr std::uint64_t carve_out(std::uint64_t shared_bytes) const {
    std::uint64_t bytes = 0;
    for (const std::uint64_t kib : carve_outs_kib)
      bytes = bytes >= shared_bytes || kib == 0 ? bytes : kib * 1024;
    return bytes;
  }
};

inline constexpr std::array<Hardware, 3> known_hardware{{
    {80, 2, 4, 192, {0, 8, 16, 32, 64, 100, 132, 164}, 36, 213, 573, 5400, 1382},
    {89, 1, 64, 128, {0, 8, 16, 32, 64, 100}, 40, 296, 636, 5000, 820},
    {90, 1, 2, 256, {0, 8, 16, 32, 64, 100, 132, 164, 196, 228}, 38, 219, 834, 4500, 2980},
}};

// Null if the model has no figures for it.
constexpr const Hardware* find_hardware(int architecture) {
  for (const Hardware& hardware : known_hardware) {
    if (hardware.architecture == architecture) return &hardware;
  }
  return nullptr;
}

// A card cut down to some of its multiprocessors.
struct ModelledCard {
  const Hardware* hardware = nullptr;
  unsigned multiprocessors = 0;
  double share = 0;  // of the whole card
  double clock_ghz = 0;
  std::uint64_t l2_bytes = 0;
};

}  // namespace qw::sim::timing
