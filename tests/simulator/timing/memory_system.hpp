// L2 and DRAM. Each serves requests in order of arrival at its bandwidth, so a request's finish is known
// when it is made.
#pragma once

#include "control.hpp"
#include "timing/cache.hpp"

namespace qw::sim::timing {

// The part of a warp's request that falls in one line.
struct LineRequest {
  std::uint64_t line = 0;                               // its address over line_bytes
  std::array<std::uint32_t, sectors_per_line> bytes{};  // a bit for each byte of each sector
  unsigned sectors = 0;                                 // a bit for each
  bool fetches_whole_line = false;
  bool evict_first = false;
  bool is_scattered = false;  // the request's other lines lie far away
};

class MemorySystem {
 public:
  explicit MemorySystem(const ModelledCard& machine);

  // Traffic is added to `statistics` until the next call.
  void begin_launch(Timing& statistics);
  // How long the launch would take at the pace that DRAM kept between its first and last waves of blocks,
  // each being that part of it. The largest time if DRAM's progress does not stand for the launch's.
  [[nodiscard]] Time steady_cycles(double wave) const;
  // Both return when the multiprocessor has the answer, less the latency of L1.
  Time read(const LineRequest& request, Time now);
  Time write(const LineRequest& request, Time now);
  // When the crossbar has room for another request.
  [[nodiscard]] Time accepts_at() const;
  [[nodiscard]] double dram_cycles_per_byte() const { return dram_cycles_per_byte_; }
  [[nodiscard]] double l2_cycles_per_byte() const { return l2_cycles_per_byte_; }

 private:
  struct CacheLine {
    Time filled_at = 0;
    std::array<std::uint32_t, sectors_per_line> written{};
    std::uint32_t launch = 0;  // the latest to use it
    std::uint8_t valid = 0;
    bool is_scattered = false;
  };

  CacheLine& enter(const LineRequest& request, Time now);
  void write_back(const CacheLine& line);
  double transfer(unsigned bytes, bool is_scattered);

  const Hardware& hardware_;
  double l2_cycles_per_byte_;
  double dram_cycles_per_byte_;
  double cycles_per_ns_;
  Cache<CacheLine> l2_;
  double l2_free_ = 0;
  double dram_free_ = 0;
  double dram_load_ = 0;  // the busy fraction of the recent past
  double load_updated_ = 0;
  std::uint64_t fetches_ = 0;
  std::uint32_t launch_ = 0;
  std::uint64_t new_lines_ = 0;
  std::uint64_t inherited_lines_ = 0;  // from earlier launches
  // Of this launch: the cycles that DRAM has worked, and when it had worked each whole number of steps.
  double dram_work_ = 0;
  std::vector<double> milestones_;
  Timing* statistics_ = nullptr;
};

}  // namespace qw::sim::timing
