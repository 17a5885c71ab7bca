// A multiprocessor's one pipe to shared memory and L1. It takes a cycle for each wavefront or line.
#pragma once

#include "sass/warp.hpp"
#include "timing/memory_system.hpp"

namespace qw::sim::timing {

class LoadStoreUnit {
 public:
  struct Times {
    Time operands_read;
    Time done;
  };

  // Who asks.
  struct Origin {
    std::uint64_t stack;  // where the warp's local memory lies
    std::uint64_t tile;   // a load hits in L1 only on lines that were brought in with the same number
  };

  LoadStoreUnit(const Hardware& hardware, MemorySystem& memory, Timing& statistics);

  [[nodiscard]] Time accepts_at(sass::Unit unit) const;
  Times serve(const sass::Instruction& instruction, const sass::MemoryRequest& request, const Origin& origin,
              Time now);

 private:
  struct CacheLine {
    std::array<Time, sectors_per_line> filled_at{};
    unsigned valid = 0;
  };

  void coalesce(const sass::Instruction& instruction, const sass::MemoryRequest& request,
                const Origin& origin);
  CacheLine& l1_line(std::uint64_t tag, bool evict_first);
  Time load(const sass::Instruction& instruction, LineRequest request, std::uint64_t tile, Time now);
  Time fetch(const LineRequest& request, bool holds_line, Time now);
  Time store(const sass::Instruction& instruction, const LineRequest& request, std::uint64_t tile, Time now);

  const Hardware& hardware_;
  MemorySystem& memory_;
  Timing& statistics_;
  Cache<CacheLine> l1_;
  std::vector<LineRequest> lines_;
  // A miss holds a line of L1 until its data is back, so L1's size bounds the loads in flight.
  std::vector<Time> misses_;
  std::size_t oldest_miss_ = 0;
  Time pipe_free_ = 0;
  double inbound_free_ = 0;
  double outbound_free_ = 0;
};

}  // namespace qw::sim::timing
