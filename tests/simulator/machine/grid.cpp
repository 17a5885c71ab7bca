// Blocks run one after another in shuffled order, and within a block each warp runs up to the next barrier.
// A block that polls for another's result is set aside; the rest then start in ascending order, on which
// single-pass scans rely.
#include "machine/grid.hpp"

#include <cstring>
#include <list>
#include <numeric>

#include "machine/memory.hpp"
#include "machine/warp_runner.hpp"

namespace qw::sim {
namespace {

constexpr unsigned max_fruitless_rounds = 20'000;

class BlockRunner {
 public:
  void prepare(KernelLaunch& launch) {
    launch_ = &launch;
    const DecodedKernel& program = *launch.program;
    warp_count_ = (launch.threads() + warp_size - 1) / warp_size;
    const std::size_t shared_rows = launch.shared_bytes() / sizeof(RegisterRow) + 1;
    const std::size_t local_rows = std::size_t{program.local_bytes} * warp_size / sizeof(RegisterRow);
    poisoned_rows_ = shared_rows + warp_count_ * local_rows;
    const std::size_t rows = poisoned_rows_ + std::size_t{warp_count_} * program.register_rows;
    if (storage_.size() < rows) storage_.resize(rows);
    if (warps_.size() < warp_count_) warps_.resize(warp_count_);

    state_.shared = reinterpret_cast<char*>(storage_.data());
    state_.races.begin_launch(launch.shared_bytes(), warp_count_);
    state_.global_races.begin_launch(state_.races);
    for (std::size_t i = 0; i < warp_count_; ++i) {
      Warp& warp = warps_[i].warp();
      warp.bases = {address_of(storage_.data() + poisoned_rows_ + i * program.register_rows),
                    address_of(program.constants.data()) - 1};
      warp.launch = &launch;
      warp.block = &state_;
      warp.local = reinterpret_cast<char*>(storage_.data() + shared_rows + i * local_rows);
      warp.index = i;
    }
  }

  void start(std::uint64_t number) {
    state_.index = launch_->block_index(number);
    state_.votes_cast = 0;
    state_.races.begin_block();
    state_.global_races.begin_block();
    std::memset(storage_.data(), 0xFF, poisoned_rows_ * sizeof(RegisterRow));
    for (unsigned i = 0; i < warp_count_; ++i) warps_[i].start(lanes_of(i));
  }

  // Returns false if the block is still polling.
  bool run() {
    do {
      bool is_polling = false;
      for (unsigned i = 0; i < warp_count_; ++i) is_polling |= warps_[i].run();
      if (is_polling) return false;
    } while (pass_barrier());
    return true;
  }

  void ignore_global_races() { state_.global_races.stop(); }

  [[noreturn]] void report_hang() {
    for (unsigned i = 0; i < warp_count_; ++i) {
      for (const auto& path : warps_[i].paths()) {
        if (path.wait != WarpRunner::Wait::none) continue;
        warps_[i].warp().fault(line_of(path), first_lane(path.lanes), cudaErrorLaunchTimeout,
                               "it keeps polling, and no other thread is left to answer");
      }
    }
    fail(cudaErrorLaunchTimeout, "kernel %s does not end", launch_->program->name.c_str());
  }

 private:
  [[nodiscard]] Mask lanes_of(unsigned warp) const {
    const unsigned remaining = launch_->threads() - warp * warp_size;
    return remaining >= warp_size ? all_lanes : lane_bit(static_cast<int>(remaining)) - 1;
  }

  [[nodiscard]] std::uint32_t line_of(const WarpRunner::Path& path) const {
    return launch_->program->blocks[path.block].line;
  }

  // With every warp stopped: false if all have finished, true if all wait at one barrier, else a fault.
  bool pass_barrier() {
    const WarpRunner::Path* barrier = nullptr;
    for (unsigned i = 0; i < warp_count_; ++i) {
      const Warp& warp = warps_[i].warp();
      for (const auto& path : warps_[i].paths()) {
        const int lane = first_lane(path.lanes);
        if (path.wait != WarpRunner::Wait::block_barrier) {
          warp.fault(
              line_of(path), lane, cudaErrorLaunchFailure,
              text("it waits for the lanes %#010x of its warp, and some never arrive", warp.members[lane]));
        }
        if (barrier == nullptr) barrier = &path;
        if (path.block != barrier->block) {
          warp.fault(line_of(path), lane, cudaErrorLaunchFailure,
                     text("it waits at this barrier while others wait at the barrier in line %u",
                          line_of(*barrier)));
        }
      }
    }
    if (barrier == nullptr) return false;
    for (unsigned i = 0; i < warp_count_; ++i) {
      const Warp& warp = warps_[i].warp();
      if (const Mask gone = lanes_of(i) & ~warp.alive) {
        warp.fault(line_of(*barrier), first_lane(gone), cudaErrorLaunchFailure,
                   "it finished without reaching this barrier, where the rest of the block waits");
      }
    }
    for (unsigned i = 0; i < warp_count_; ++i) warps_[i].leave_block_barrier();
    state_.races.block_barrier();
    state_.votes = state_.votes_cast;
    state_.votes_cast = 0;
    return true;
  }

  KernelLaunch* launch_ = nullptr;
  BlockState state_;
  std::vector<WarpRunner> warps_;
  std::vector<RegisterRow> storage_;  // shared memory, local memory, registers
  std::size_t poisoned_rows_ = 0;
  unsigned warp_count_ = 0;
};

// i -> (start + i * step) mod count, a permutation since step and count are coprime.
class Shuffle {
 public:
  Shuffle(std::uint64_t count, std::uint64_t seed) : count_(count) {
    const std::uint64_t mixed = (seed + 1) * 0x9E3779B97F4A7C15;
    current_ = (mixed >> 40) % count;
    step_ = (mixed >> 13) % count;
    while (std::gcd(step_, count) != 1 || (step_ == 1 && count > 2)) step_ = (step_ + 1) % count;
  }

  std::uint64_t next() { return current_ = (current_ + step_) % count_; }

 private:
  std::uint64_t count_;
  std::uint64_t current_;
  std::uint64_t step_;
};

// `oldest` is polling, and the blocks that `started` does not mark are still to run.
void run_concurrently(KernelLaunch& launch, BlockRunner& oldest, const std::vector<bool>& started) {
  std::list<BlockRunner> others;
  bool oldest_done = false;
  if (started.size() > 1) oldest.ignore_global_races();
  std::size_t next = 0;
  for (unsigned fruitless = 0; !oldest_done || !others.empty() || next < started.size(); ++fruitless) {
    while (next < started.size() && started[next]) ++next;
    if (next < started.size()) {
      others.emplace_back().prepare(launch);
      others.back().ignore_global_races();
      others.back().start(next++);
      fruitless = 0;
    }
    if (others.remove_if([](BlockRunner& runner) { return runner.run(); }) > 0) fruitless = 0;
    if (!oldest_done) oldest_done = oldest.run();
    if (fruitless > max_fruitless_rounds) (oldest_done ? others.front() : oldest).report_hang();
  }
}

}  // namespace

void run_grid(KernelLaunch& launch, std::uint64_t seed) {
  static BlockRunner& runner = *new BlockRunner;  // never destroyed: exit handlers may still launch
  const DefaultArithmetic arithmetic;
  const std::uint64_t count = launch.blocks();
  runner.prepare(launch);
  Shuffle order(count, seed);
  for (std::uint64_t finished = 0; finished < count; ++finished) {
    runner.start(order.next());
    if (runner.run()) continue;

    std::vector<bool> started(count);
    Shuffle replay(count, seed);
    for (std::uint64_t i = 0; i <= finished; ++i) started[replay.next()] = true;
    run_concurrently(launch, runner, started);
    return;
  }
}

}  // namespace qw::sim
