#include "timing/multiprocessor.hpp"

namespace qw::sim::timing {
namespace {

using sass::Effect;
using sass::Unit;

// From the end of a block to the first instruction of the one that takes its place.
constexpr Time block_start_latency = 200;
constexpr Time barrier_latency = 20;
constexpr Time taken_branch_latency = 6;
constexpr Time constant_latency = 30;
// Of the instructions whose results a scoreboard guards: special functions, and FP64 where it is slow.
constexpr Time unit_latency = 16;
// ptxas may place static arrays otherwise than the PTX does, and after the block's reserved kilobyte.
constexpr std::size_t shared_slack = 2048;
constexpr std::uint64_t stacks_address = std::uint64_t{1} << 47;

// With one FP32 pipe to a scheduler, integer multiplications share it. With two, they take one of them.
Unit unit_of(const Hardware& hardware, const sass::Instruction& instruction) {
  return instruction.unit == Unit::multiplier && hardware.fp32_interval == 2 ? Unit::fp32 : instruction.unit;
}

}  // namespace

void Multiprocessor::Scoreboard::hold(Time until, Timing::Wait why) {
  const Time before = down_to(0);
  if (until >= before) reason = why;
  releases[count++ % releases.size()] = std::max(until, before);
}

Time Multiprocessor::Scoreboard::down_to(unsigned pending) const {
  return pending >= releases.size() ? 0 : releases[(count - 1 - pending) % releases.size()];
}

Multiprocessor::Multiprocessor(SharedLaunchState& work, unsigned number)
    : work_(work),
      number_(number),
      load_store_(work.hardware, work.memory, work.statistics),
      blocks_(work.statistics.resident_blocks) {}

void Multiprocessor::start_block(unsigned place, Time now) {
  if (work_.started == work_.blocks) return;
  const KernelLaunch& launch = work_.grid.launch;
  Block& block = blocks_[place];
  block.state.index = launch.block_index(work_.started++);
  block.state.shared.resize(launch.shared_bytes() + shared_slack);
  block.live_warps = (launch.threads() + warp_size - 1) / warp_size;
  block.warps.resize(block.live_warps);
  block.tile = work_.forgets_tables ? ++work_.tiles : 0;
  block.has_stored = false;
  for (unsigned index = 0; index < block.live_warps; ++index) {
    Warp& warp = block.warps[index];
    const std::uint64_t slot = place * block.live_warps + index;
    warp.state.start(work_.grid, block.state, index);
    warp.block = &block;
    warp.scheduler = slot % schedulers_per_sm;
    warp.stack = stacks_address + (number_ * 64 + slot) * work_.grid.stack_bytes * warp_size;
    warp.scoreboards = {};
    warp.accounted = now;
    schedulers_[warp.scheduler].warps.push_back(&warp);
    wait(warp, now + block_start_latency, Timing::block_start);
    prepare(warp);
  }
}

Time Multiprocessor::advance(Time now) {
  for (unsigned turn = 0; turn < schedulers_per_sm; ++turn) {
    Scheduler& scheduler = schedulers_[(now + turn) % schedulers_per_sm];
    if (scheduler.wake <= now) schedule(scheduler, now);
  }
  return std::ranges::min_element(schedulers_, {}, &Scheduler::wake)->wake;
}

Time Multiprocessor::earliest(const Scheduler& scheduler, const Warp& warp) const {
  return std::max(warp.ready, scheduler.free[static_cast<std::size_t>(warp.unit)]);
}

// Stays with the latest warp while that can issue, and otherwise takes the oldest that can.
void Multiprocessor::schedule(Scheduler& scheduler, Time now) {
  for (const Unit unit : {Unit::shared, Unit::global}) {
    Time& free = scheduler.free[static_cast<std::size_t>(unit)];
    free = std::max(free, load_store_.accepts_at(unit));
  }
  scheduler.wake = now + 1;
  if (scheduler.latest != nullptr && earliest(scheduler, *scheduler.latest) <= now)
    return issue(scheduler, *scheduler.latest, now);
  Time soonest = never;
  for (Warp* warp : scheduler.warps) {
    const Time time = earliest(scheduler, *warp);
    if (time <= now) return issue(scheduler, *warp, now);
    soonest = std::min(soonest, time);
  }
  scheduler.wake = soonest;
}

// Charges the wait to the warp's next instruction.
void Multiprocessor::wait(Warp& warp, Time until, Timing::Wait reason) {
  if (until <= warp.accounted) return;
  work_.profile[warp.state.position].waited[reason] += until - warp.accounted;
  warp.accounted = until;
}

// Finds when the warp's next instruction has its operands.
void Multiprocessor::prepare(Warp& warp) {
  const sass::Instruction& next = warp.state.next();
  for (const int index : LaneRange(next.control_code.waits)) {
    const Scoreboard& scoreboard = warp.scoreboards[index];
    wait(warp, scoreboard.down_to(0), scoreboard.reason);
  }
  if (next.effect == Effect::wait_for_count && next.source_count == 2) {
    const Scoreboard& scoreboard = warp.scoreboards.at(next.sources[0].value);
    wait(warp, scoreboard.down_to(next.sources[1].value), scoreboard.reason);
  }
  if (next.effect == Effect::fence) wait(warp, warp.stores_done, Timing::global_data);
  warp.ready = warp.accounted;
  warp.unit = unit_of(work_.hardware, next);
  Time& wake = schedulers_[warp.scheduler].wake;
  wake = std::min(wake, warp.ready);
}

void Multiprocessor::issue(Scheduler& scheduler, Warp& warp, Time now) {
  const sass::Instruction& instruction = warp.state.next();
  const std::uint32_t position = warp.state.position;
  wait(warp, now, warp.unit >= Unit::shared ? Timing::memory_queue : Timing::issue);
  ++work_.profile[position].issued;
  scheduler.latest = &warp;

  sass::MemoryRequest& request = work_.grid.request;
  request.global_lanes = request.shared_lanes = 0;
  work_.grid.clock = now;
  const bool executed = warp.state.step();
  occupy(scheduler, warp, instruction, executed, now);
  if (warp.state.has_finished()) return retire(scheduler, warp, now);

  warp.accounted = now + 1;
  const Time jump = warp.state.position != position + 1 ? taken_branch_latency : 0;
  wait(warp, now + instruction.control_code.stall + jump, Timing::arithmetic);
  if (executed && instruction.effect == Effect::barrier && warp.state.arrival.instruction != nullptr)
    return arrive(warp, now);
  prepare(warp);
}

// Takes the instruction's pipe, and holds its scoreboards until it is done.
void Multiprocessor::occupy(Scheduler& scheduler, Warp& warp, const sass::Instruction& instruction,
                            bool executed, Time now) {
  const sass::MemoryRequest& request = work_.grid.request;
  const auto take = [&](Timing::Pipe pipe, Time cycles) {
    work_.statistics.busy[pipe] += cycles;
    return cycles;
  };
  Time interval = 2;
  Time latency = unit_latency;
  Timing::Wait reason = Timing::arithmetic;
  switch (instruction.unit) {
    case Unit::none: interval = 1; break;
    case Unit::integer: take(Timing::integer, 2); break;
    case Unit::multiplier:
      interval = instruction.has("WIDE") || instruction.has("HI") ? 4 : 2;
      take(Timing::fp32, interval * work_.hardware.fp32_interval / 2);
      break;
    case Unit::fp32: interval = take(Timing::fp32, work_.hardware.fp32_interval); break;
    case Unit::fp64: interval = take(Timing::fp64, work_.hardware.fp64_interval); break;
    case Unit::special:
      interval =
          take(Timing::special, instruction.has("F64") ? std::max(8U, work_.hardware.fp64_interval) : 8);
      break;
    case Unit::constant:
      interval = 4 * Time{executed ? request.distinct_constants : 1};
      latency = constant_latency - 4;
      reason = Timing::constants;
      break;
    default: break;
  }
  scheduler.free[static_cast<std::size_t>(warp.unit)] = now + interval;
  LoadStoreUnit::Times times{now + 4, now + interval + latency};

  if (executed && instruction.unit >= Unit::shared) {
    times = load_store_.serve(instruction, request, {warp.stack, warp.block->tile}, now);
    if (request.global_lanes == 0) {
      reason = Timing::shared_data;
      warp.shared_done = times.operands_read;
    } else if (request.kind == sass::MemoryRequest::Kind::store ||
               request.kind == sass::MemoryRequest::Kind::atomic) {
      reason = Timing::global_data;
      warp.stores_done = std::max(warp.stores_done, times.done);
      warp.block->has_stored |= !request.is_local;
      work_.last_progress = now;
    } else {
      reason = request.is_local              ? Timing::local_data
               : instruction.has("CONSTANT") ? Timing::readonly_data
                                             : Timing::global_data;
      if (request.shared_lanes != 0) warp.copies_done = std::max(warp.copies_done, times.done);
    }
  } else if (instruction.effect == Effect::commit_copies) {
    times.done = warp.copies_done;
    reason = Timing::global_data;
  }
  const sass::ControlCode& control_code = instruction.control_code;
  if (control_code.operand_scoreboard < warp.scoreboards.size()) {
    warp.scoreboards[control_code.operand_scoreboard].hold(
        times.operands_read, instruction.unit >= Unit::shared ? Timing::memory_queue : reason);
  }
  if (control_code.result_scoreboard < warp.scoreboards.size())
    warp.scoreboards[control_code.result_scoreboard].hold(times.done, reason);
}

void Multiprocessor::arrive(Warp& warp, Time now) {
  const sass::BarrierArrival& arrival = warp.state.arrival;
  Barrier& barrier = warp.block->barriers[arrival.barrier];
  ++barrier.warps;
  barrier.expected_warps = arrival.threads / warp_size;
  barrier.votes += arrival.votes;
  barrier.voters += arrival.voters;
  barrier.latest = std::max({barrier.latest, now, warp.shared_done});
  if (arrival.instruction->has("ARV")) {
    prepare(warp);
  } else {
    warp.ready = never;
    barrier.waiting.push_back(&warp);
  }
  release_if_complete(*warp.block, barrier);
}

void Multiprocessor::release_if_complete(Block& block, Barrier& barrier) {
  if (barrier.warps == 0 ||
      barrier.warps < (barrier.expected_warps != 0 ? barrier.expected_warps : block.live_warps))
    return;
  for (Warp* warp : barrier.waiting) {
    warp->state.arrival.votes = barrier.votes;
    warp->state.arrival.voters = barrier.voters;
    wait(*warp, barrier.latest + barrier_latency, Timing::barrier);
    prepare(*warp);
  }
  barrier.waiting.clear();
  barrier.warps = barrier.votes = barrier.voters = 0;
  // A block that stays resident starts another tile at the first barrier after it has stored one.
  if (std::exchange(block.has_stored, false) && work_.forgets_tables) block.tile = ++work_.tiles;
}

void Multiprocessor::retire(Scheduler& scheduler, Warp& warp, Time now) {
  std::erase(scheduler.warps, &warp);
  scheduler.latest = nullptr;
  work_.last_progress = now;
  work_.end = std::max({work_.end, now, warp.stores_done});
  Block& block = *warp.block;
  if (--block.live_warps > 0) {
    for (Barrier& barrier : block.barriers) release_if_complete(block, barrier);
    return;
  }
  ++work_.finished;
  start_block(&block - blocks_.data(), now);
}

}  // namespace qw::sim::timing
