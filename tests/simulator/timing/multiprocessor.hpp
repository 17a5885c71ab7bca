// A multiprocessor: four schedulers that each issue one instruction a cycle from the warps of resident
// blocks.
#pragma once

#include "timing/load_store_unit.hpp"

namespace qw::sim::timing {

inline constexpr Time never = ~Time{0};

// What one instruction of the kernel cost, over all warps.
struct InstructionProfile {
  std::uint64_t issued = 0;
  std::array<std::uint64_t, Timing::wait_names.size()> waited{};
};

// What the multiprocessors of a launch share.
struct SharedLaunchState {
  sass::GridState grid;
  const Hardware& hardware;
  MemorySystem& memory;
  Timing& statistics;
  bool forgets_tables;
  std::vector<InstructionProfile> profile;
  std::uint64_t blocks;
  std::uint64_t started = 0;
  std::uint64_t finished = 0;
  std::uint64_t tiles = 0;
  Time last_progress = 0;  // the latest store to global memory, or end of a warp
  Time end = 0;
};

class Multiprocessor {
 public:
  Multiprocessor(SharedLaunchState& work, unsigned number);

  // Starts the launch's next block in one of the places for resident blocks, if any is left.
  void start_block(unsigned place, Time now);
  // Issues what can issue, and returns the next cycle in which anything might.
  Time advance(Time now);

 private:
  // Counts the operations in flight that hold it.
  struct Scoreboard {
    std::array<Time, 16> releases{};  // of the latest ones, ascending around the ring
    unsigned count = 0;
    Timing::Wait reason = Timing::arithmetic;

    void hold(Time until, Timing::Wait why);
    [[nodiscard]] Time down_to(unsigned pending) const;
  };

  struct Block;

  struct Warp {
    sass::Warp state;
    Block* block = nullptr;
    unsigned scheduler = 0;
    std::uint64_t stack = 0;
    std::array<Scoreboard, 6> scoreboards;
    Time accounted = 0;  // its waits up to here have been given a reason
    Time ready = 0;
    sass::Unit unit = sass::Unit::none;  // of its next instruction
    Time shared_done = 0;
    Time copies_done = 0;
    Time stores_done = 0;
  };

  struct Barrier {
    std::vector<Warp*> waiting;
    unsigned warps = 0;
    unsigned expected_warps = 0;  // 0 for all that are alive
    unsigned votes = 0;
    unsigned voters = 0;
    Time latest = 0;
  };

  struct Block {
    sass::Block state;
    std::vector<Warp> warps;
    std::array<Barrier, 16> barriers;
    unsigned live_warps = 0;
    std::uint64_t tile = 0;
    bool has_stored = false;
  };

  struct Scheduler {
    std::vector<Warp*> warps;  // oldest first
    Warp* latest = nullptr;
    std::array<Time, sass::unit_count> free{};
    Time wake = never;
  };

  [[nodiscard]] Time earliest(const Scheduler& scheduler, const Warp& warp) const;
  void schedule(Scheduler& scheduler, Time now);
  void issue(Scheduler& scheduler, Warp& warp, Time now);
  void occupy(Scheduler& scheduler, Warp& warp, const sass::Instruction& instruction, bool executed,
              Time now);
  void wait(Warp& warp, Time until, Timing::Wait reason);
  void prepare(Warp& warp);
  void arrive(Warp& warp, Time now);
  void release_if_complete(Block& block, Barrier& barrier);
  void retire(Scheduler& scheduler, Warp& warp, Time now);

  SharedLaunchState& work_;
  unsigned number_;
  LoadStoreUnit load_store_;
  std::vector<Block> blocks_;
  std::array<Scheduler, schedulers_per_sm> schedulers_;
};

}  // namespace qw::sim::timing
