// PTX names a new register for nearly every result, which would cost megabytes per warp. A linear scan over
// live intervals brings that down to what fits the host's first-level cache.
//
// Diverged lanes share the rows while standing at different instructions. That is safe because a write
// changes only the active lanes, and rows are reused only within one class, where lanes lie alike.
#include "ptx/passes.hpp"

namespace qw::sim {
namespace {

constexpr std::uint32_t none = ~std::uint32_t{0};

// Positions of instructions, both ends included: a result never takes the row of another operand.
struct Interval {
  std::uint32_t first = none;
  std::uint32_t last = 0;

  void cover(std::uint32_t position) {
    if (position < first) first = position;
    if (position > last) last = position;
  }
};

// Lists of numbers by key, without an allocation per list.
class Lists {
 public:
  explicit Lists(std::size_t keys) : heads_(keys, none) {}

  void add(std::uint32_t key, std::uint32_t value) {
    links_.push_back({value, heads_[key]});
    heads_[key] = links_.size() - 1;
  }
  [[nodiscard]] std::uint32_t latest(std::uint32_t key) const {
    return heads_[key] == none ? none : links_[heads_[key]].value;
  }
  template <class Visit>
  void for_each(std::uint32_t key, Visit visit) const {
    for (std::uint32_t i = heads_[key]; i != none; i = links_[i].next) visit(links_[i].value);
  }

 private:
  struct Link {
    std::uint32_t value;
    std::uint32_t next;
  };
  std::vector<std::uint32_t> heads_;
  std::vector<Link> links_;
};

class Liveness {
 public:
  Liveness(const DecodedKernel& program, std::size_t registers)
      : program_(program),
        intervals_(registers),
        predecessors_(program.blocks.size()),
        overwritten_in_(registers),
        needed_by_(registers),
        is_written_(registers, 0),
        overwrites_(program.blocks.size(), none),
        live_in_(program.blocks.size(), none) {
    for (std::uint32_t block = 0; block < program.blocks.size(); ++block) scan(block);
    for (std::uint32_t number = 0; number < registers; ++number) propagate(number);
  }

  [[nodiscard]] const Interval& interval(std::uint32_t number) const { return intervals_[number]; }

 private:
  void scan(std::uint32_t index) {
    const BasicBlock& block = program_.blocks[index];
    for (const std::uint32_t next : block.successors) predecessors_.add(next, index);
    for (std::uint32_t position = block.begin; position < block.end; ++position) {
      const Instruction& instruction = program_.instructions[position];
      read(instruction.guard, index, position);
      for (std::size_t k = instruction.results; k < instruction.operands.size(); ++k) {
        read(instruction.operands[k], index, position);
      }
      for (int k = 0; k < instruction.results; ++k) {
        const std::uint32_t number = instruction.operands[k] / 2;
        intervals_[number].cover(position);
        // A guarded write leaves the old value in some lanes, so it ends no lifetime.
        if (instruction.guard == always) overwritten_in_.add(number, index);
        is_written_[number] = 1;
      }
    }
  }

  void read(Operand operand, std::uint32_t block, std::uint32_t position) {
    if (!is_register(operand)) return;
    const std::uint32_t number = operand / 2;
    intervals_[number].cover(position);
    if (overwritten_in_.latest(number) != block) needed_by_.add(number, block);
  }

  // Walks backwards from each block that needs the value, as far as the blocks that overwrite it.
  void propagate(std::uint32_t number) {
    if (is_written_[number] == 0) return;
    overwritten_in_.for_each(number, [&](std::uint32_t block) { overwrites_[block] = number; });
    needed_by_.for_each(number, [&](std::uint32_t block) { work_.push_back(block); });
    while (!work_.empty()) {
      const std::uint32_t block = work_.back();
      work_.pop_back();
      if (live_in_[block] == number) continue;
      live_in_[block] = number;
      intervals_[number].cover(program_.blocks[block].begin);
      predecessors_.for_each(block, [&](std::uint32_t previous) {
        intervals_[number].cover(program_.blocks[previous].end);
        if (overwrites_[previous] != number) work_.push_back(previous);
      });
    }
  }

  const DecodedKernel& program_;
  std::vector<Interval> intervals_;
  Lists predecessors_;
  Lists overwritten_in_;
  Lists needed_by_;
  std::vector<std::uint32_t> is_written_;
  std::vector<std::uint32_t> overwrites_;  // per block: the register being walked, if it holds there
  std::vector<std::uint32_t> live_in_;     // likewise
  std::vector<std::uint32_t> work_;
};

}  // namespace

void allocate_registers(DecodedKernel& program, const std::vector<RegisterClass>& classes) {
  const Liveness liveness(program, classes.size());
  const std::size_t positions = program.instructions.size() + 1;
  Lists starting(positions);
  Lists ending(positions);
  for (std::uint32_t number = 0; number < classes.size(); ++number) {
    const Interval& interval = liveness.interval(number);
    if (interval.first == none) continue;
    starting.add(interval.first, number);
    ending.add(interval.last, number);
  }

  std::vector<std::uint32_t> row_of(classes.size());
  std::array<std::vector<std::uint32_t>, 3> free_rows;
  const auto pool_of = [&](std::uint32_t number) -> auto& {
    return free_rows[static_cast<int>(classes[number])];
  };
  for (std::uint32_t position = 0; position < positions; ++position) {
    starting.for_each(position, [&](std::uint32_t number) {
      auto& pool = pool_of(number);
      if (pool.empty()) {
        row_of[number] = program.register_rows;
        program.register_rows += classes[number] == RegisterClass::wide ? 2 : 1;
      } else {
        row_of[number] = pool.back();
        pool.pop_back();
      }
    });
    ending.for_each(position, [&](std::uint32_t number) { pool_of(number).push_back(row_of[number]); });
  }

  const auto relocate = [&](Operand& operand) {
    if (is_register(operand)) operand = row_of[operand / 2] * sizeof(RegisterRow);
  };
  for (Instruction& instruction : program.instructions) {
    relocate(instruction.guard);
    for (Operand& operand : instruction.operands) relocate(operand);
  }
}

}  // namespace qw::sim
