// A warp that executes machine code. Each instruction takes effect as it issues; when its result may be used
// is the scheduler's business.
#pragma once

#include <cstring>
#include <unordered_map>
#include <utility>

#include "machine/warp.hpp"
#include "sass/code.hpp"

namespace qw::sim::sass {

template <class T>
using LaneValues = std::array<T, warp_size>;
using Words = LaneValues<std::uint32_t>;
using Longs = LaneValues<std::uint64_t>;

// Both call `function` for all lanes, idle or not, so that the compiler can vectorise it.
template <class Function>
[[gnu::always_inline]] inline auto each_lane(Function function) {
  LaneValues<decltype(function(0))> values;
  for (int lane = 0; lane < warp_size; ++lane) values[lane] = function(lane);
  return values;
}

template <class Function>
[[gnu::always_inline]] inline Mask lanes_where(Function function) {
  Mask mask = 0;
  for (int lane = 0; lane < warp_size; ++lane) mask |= static_cast<Mask>(function(lane)) << lane;
  return mask;
}

// Keeps what a run overwrites in global memory, so that the kernel's PTX can start from the same state.
class Journal {
 public:
  void save(const Allocation& allocation, std::uint64_t offset);
  void restore();

 private:
  std::unordered_map<char*, std::vector<char>> pages_;
  char* latest_ = nullptr;
};

// Lays allocations out in the order of their first use, so that no time depends on the host's addresses.
class AddressMap {
 public:
  std::uint64_t base_of(const Allocation& allocation);

 private:
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> bases_;  // by address and size
  std::uint64_t end_ = 0;
};

// The latest instruction's access to memory, for the scheduler to time.
struct MemoryRequest {
  enum class Kind : std::uint8_t { load, store, atomic, prefetch };
  Kind kind = Kind::load;
  unsigned width = 0;
  Mask global_lanes = 0;  // local memory included
  Mask shared_lanes = 0;
  bool is_local = false;
  unsigned distinct_constants = 1;
  Longs addresses;  // as placed; of local memory, offsets into the thread's stack
  Words shared_offsets;
};

// What all warps of a launch share.
struct GridState {
  // The journal may be null.
  GridState(const KernelLaunch& launch, const Code& code, AddressMap& address_map, Journal* journal);

  const KernelLaunch& launch;
  const Code& code;
  AddressMap& address_map;
  Journal* journal;
  std::array<std::vector<char>, 5> banks;
  std::uint32_t stack_bytes;
  std::uint64_t clock = 0;
  MemoryRequest request;
};

struct Block {
  Dim3 index{};
  std::vector<char> shared;
};

// A warp's part in a barrier of the block.
struct BarrierArrival {
  const Instruction* instruction = nullptr;  // null if the latest BAR still waits for lanes of its own warp
  unsigned barrier = 0;
  unsigned threads = 0;  // 0 for all
  unsigned votes = 0;    // of this warp, and after the barrier of all
  unsigned voters = 0;
};

class Warp {
 public:
  void start(GridState& owner, Block& own_block, unsigned number);
  [[nodiscard]] bool has_finished() const { return alive == 0; }
  [[nodiscard]] const Instruction& next() const { return grid->code.instructions[position]; }
  // Executes it, and returns whether its guard held for any lane.
  bool step();

  // A value as stored, and one with its operand's modifiers applied.
  [[nodiscard]] Words bits(const Operand& operand) const {
    if (operand.kind == Operand::Kind::row) return rows[operand.row];
    const std::uint32_t value =
        operand.kind == Operand::Kind::constant ? constant(operand, 0) : operand.value;
    return each_lane([value](int) { return value; });
  }
  [[nodiscard]] Words integers(const Operand& operand) const;
  [[nodiscard]] Longs long_bits(const Operand& operand) const;
  [[nodiscard]] const char* constant_at(unsigned bank, std::uint32_t offset, unsigned width) const;
  [[nodiscard]] Mask holds(Predicate predicate) const {
    return predicate.negated ? ~predicates[predicate.index] : predicates[predicate.index];
  }

  void write(std::uint16_t row, const Words& values, Mask lanes) {
    if (lanes == all_lanes) {
      rows[row] = values;
    } else {
      write_some(row, values, lanes);
    }
  }
  void write(std::uint16_t row, const Longs& values, Mask lanes);
  void set(Predicate predicate, Mask value, Mask lanes);

  // Control flow. The lanes that an instruction's guard leaves out go on as a path of their own.
  void split_off(Mask lanes);
  void jump(const Words& addresses, Mask lanes);
  void finish(Mask lanes);
  void yield();
  // True once all live members have come to this instruction. Until then other paths run.
  bool gather(Mask members);

  [[noreturn]] void fault(cudaError_t code, const std::string& what) const;

  GridState* grid = nullptr;
  Block* block = nullptr;
  unsigned index = 0;
  std::uint32_t position = 0;
  Mask active = 0;
  Mask alive = 0;
  std::vector<Words> rows;
  std::array<Mask, 16> predicates{};
  std::array<Mask, 16> convergence{};  // the lanes that each BSYNC waits for
  std::vector<char> stack;             // lane after lane
  BarrierArrival arrival;

 private:
  struct Path {
    std::uint32_t position;
    Mask lanes;
    Mask awaited;  // 0 if it can run
  };

  [[nodiscard]] std::uint32_t constant(const Operand& operand, unsigned word) const;
  void write_some(std::uint16_t row, const Words& values, Mask lanes);
  void resume_another_path();

  std::vector<Path> parked_;
  std::uint32_t following_ = 0;  // where the active lanes go after this instruction
  bool stops_waiting_ = false;
};

}  // namespace qw::sim::sass
