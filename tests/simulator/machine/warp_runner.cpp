#include "machine/warp_runner.hpp"

namespace qw::sim {
namespace {

constexpr std::uint32_t no_block = ~std::uint32_t{0};
constexpr unsigned polls_per_turn = 64;

}  // namespace

void WarpRunner::start(Mask lanes) {
  warp_.alive = lanes;
  paths_.clear();
  paths_.push_back({0, lanes, Wait::none});
  polls_ = 0;
}

bool WarpRunner::run() {
  do {
    for (;;) {
      Path* lowest = nullptr;
      std::uint32_t horizon = no_block;
      for (Path& path : paths_) {
        if (path.wait != Wait::none) continue;
        if (lowest != nullptr) horizon = std::min(horizon, std::max(lowest->block, path.block));
        if (lowest == nullptr || path.block < lowest->block) lowest = &path;
      }
      if (lowest == nullptr) break;
      const Path path = *lowest;
      *lowest = paths_.back();
      paths_.pop_back();
      run_path(path.block, path.lanes, horizon);
    }
  } while (release_collectives());

  Mask paused = 0;
  for (std::size_t i = 0; i < paths_.size(); ++i) {
    if (paths_[i].wait != Wait::other_threads) continue;
    paused |= paths_[i].lanes;
    paths_[i].wait = Wait::none;
  }
  return paused != 0;
}

void WarpRunner::execute(const BasicBlock& block, Mask lanes) {
  KernelLaunch& launch = *warp_.launch;
  const Instruction* const instructions = launch.program->instructions.data();
  const Instruction* const end = instructions + block.end;
  warp_.taken = 0;
  for (const Instruction* instruction = instructions + block.begin; instruction != end; ++instruction) {
    Mask active = lanes;
    if (instruction->guard != always) {
      const Mask guard = warp_.predicate(instruction->guard);
      active &= instruction->guard_negated ? ~guard : guard;
      if (active == 0) continue;
    }
    instruction->handler(warp_, *instruction, active);
  }
  const std::uint64_t threads = std::popcount(lanes);
  launch.counts.warp_instructions += block.ptx_instructions;
  launch.counts.instructions += threads * block.ptx_instructions;
  launch.counts.fp64_instructions += threads * block.fp64_instructions;
}

// Runs until the lanes split, wait or reach `horizon`, where other lanes stand.
void WarpRunner::run_path(std::uint32_t index, Mask lanes, std::uint32_t horizon) {
  const BasicBlock* const blocks = warp_.launch->program->blocks.data();
  while (index < horizon) {
    const BasicBlock& block = blocks[index];
    if (block.polls && ++polls_ % polls_per_turn == 0) return park(index, lanes, Wait::other_threads);
    execute(block, lanes);
    switch (block.exit) {
      case Exit::jump: break;
      case Exit::branch:
        if (warp_.taken == 0 || warp_.taken == lanes) break;
        park(block.successors[1], warp_.taken);
        return park(block.successors[0], lanes & ~warp_.taken);
      case Exit::table: return split_by_table(block, lanes);
      case Exit::gather:
        if (satisfied(lanes, lanes) != lanes) return park(index, lanes, Wait::gather);
        break;
      case Exit::warp_barrier:
        if (satisfied(lanes, lanes) != lanes) return park(index, lanes, Wait::warp_barrier);
        order_members(lanes);
        break;
      case Exit::block_barrier: return park(index, lanes, Wait::block_barrier);
      case Exit::finish: warp_.alive &= ~lanes; return;
    }
    index = block.successors[warp_.taken != 0 ? 1 : 0];
  }
  park(index, lanes);
}

void WarpRunner::park(std::uint32_t block, Mask lanes, Wait wait) {
  for (Path& path : paths_) {
    if (path.block == block && path.wait == wait) {
      path.lanes |= lanes;
      return;
    }
  }
  paths_.push_back({block, lanes, wait});
}

void WarpRunner::split_by_table(const BasicBlock& block, Mask lanes) {
  while (lanes != 0) {
    const std::uint32_t choice = warp_.selector[first_lane(lanes)];
    Mask alike = 0;
    for (int lane = 0; lane < warp_size; ++lane) alike |= warp_.selector[lane] == choice ? lane_bit(lane) : 0;
    park(block.successors[choice], alike & lanes);
    lanes &= ~alike;
  }
}

// Those of `lanes` whose members have all arrived or finished.
Mask WarpRunner::satisfied(Mask lanes, Mask present) const {
  const Mask absent = warp_.alive & ~present;
  if (absent == 0) return lanes;
  for (const int lane : LaneRange(lanes)) {
    if ((warp_.members[lane] & absent) != 0) lanes &= ~lane_bit(lane);
  }
  return lanes;
}

void WarpRunner::order_members(Mask lanes) {
  while (lanes != 0) {
    const Mask members = warp_.members[first_lane(lanes)];
    warp_.block->races.warp_barrier(warp_.index, members, warp_.alive);
    lanes &= ~members;
  }
}

bool WarpRunner::release_collectives() {
  Mask at_warp_barriers = 0;
  Mask waiting = 0;
  for (const Path& path : paths_) {
    if (path.wait == Wait::warp_barrier) at_warp_barriers |= path.lanes;
    if (path.wait == Wait::warp_barrier || path.wait == Wait::gather) waiting |= path.lanes;
  }
  if (waiting == 0) return false;

  std::vector<Path> before;
  before.swap(paths_);
  Mask released = 0;
  for (const Path& path : before) {
    const Mask present = path.wait == Wait::gather ? path.lanes : at_warp_barriers;
    const Mask ready = satisfied(path.lanes & waiting, present);
    if (ready != 0) park(warp_.launch->program->blocks[path.block].successors[0], ready);
    if (ready != path.lanes) park(path.block, path.lanes & ~ready, path.wait);
    released |= ready;
  }
  order_members(released & at_warp_barriers);
  return released != 0;
}

void WarpRunner::leave_block_barrier() {
  for (Path& path : paths_)
    path = {warp_.launch->program->blocks[path.block].successors[0], path.lanes, Wait::none};
}

}  // namespace qw::sim
