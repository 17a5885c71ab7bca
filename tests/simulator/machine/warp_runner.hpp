// Steps one warp through a program. Lanes that diverge form paths, and the path at the lowest-numbered
// block runs first (ptx/order_blocks.cpp says why that reconverges them).
#pragma once

#include "machine/warp.hpp"

namespace qw::sim {

class WarpRunner {
 public:
  enum class Wait : std::uint8_t { none, gather, warp_barrier, block_barrier, other_threads };

  struct Path {
    std::uint32_t block;  // to run next; or, if waiting at an Exit, the one just run
    Mask lanes;
    Wait wait;
  };

  void start(Mask lanes);
  // Runs until each lane has finished or waits. Returns true if some only paused in a polling loop.
  bool run();
  void leave_block_barrier();

  Warp& warp() { return warp_; }
  [[nodiscard]] const std::vector<Path>& paths() const { return paths_; }

 private:
  void run_path(std::uint32_t index, Mask lanes, std::uint32_t horizon);
  void execute(const BasicBlock& block, Mask lanes);
  void park(std::uint32_t block, Mask lanes, Wait wait = Wait::none);
  void split_by_table(const BasicBlock& block, Mask lanes);
  [[nodiscard]] Mask satisfied(Mask lanes, Mask present) const;
  void order_members(Mask lanes);
  bool release_collectives();

  Warp warp_;
  std::vector<Path> paths_;
  unsigned polls_ = 0;
};

}  // namespace qw::sim
