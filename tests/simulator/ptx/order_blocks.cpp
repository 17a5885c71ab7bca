// A warp always advances the lanes at the lowest-numbered block. They then meet at every join, provided
// that a block comes after all its predecessors (back edges aside) and a loop's exits after its whole body.
// nvcc's own order promises neither. Sorting the strongly connected components topologically, and each
// loop likewise with its header removed, gives both.
//
// A stack of post-dominators would do for structured code, but one early return moves every reconvergence
// point to the end of the kernel.
#include "ptx/passes.hpp"

namespace qw::sim {
namespace {

class BlockOrder {
 public:
  explicit BlockOrder(const std::vector<BasicBlock>& blocks)
      : blocks_(blocks), visited_at_(blocks.size(), 0) {
    visit(0);
  }

  [[nodiscard]] const std::vector<std::uint32_t>& last_to_first() const { return placed_; }

 private:
  static constexpr std::uint32_t done = ~std::uint32_t{0};

  // Tarjan's search: returns the earliest visit among the open blocks that `block` reaches.
  std::uint32_t visit(std::uint32_t block) {
    const std::uint32_t own = visited_at_[block] = ++clock_;
    const std::size_t depth = open_.size();
    open_.push_back(block);
    const std::uint32_t earliest = visit_successors(block);
    if (earliest < own) return earliest;

    const bool heads_loop = open_.size() > depth + 1;
    for (std::size_t i = depth + 1; i < open_.size(); ++i) visited_at_[open_[i]] = 0;
    open_.resize(depth);
    visited_at_[block] = done;
    if (heads_loop) visit_successors(block);
    placed_.push_back(block);
    return done;
  }

  std::uint32_t visit_successors(std::uint32_t block) {
    std::uint32_t earliest = done;
    for (const std::uint32_t next : blocks_[block].successors) {
      const std::uint32_t reached = visited_at_[next] == 0 ? visit(next) : visited_at_[next];
      if (reached < earliest) earliest = reached;
    }
    return earliest;
  }

  const std::vector<BasicBlock>& blocks_;
  std::vector<std::uint32_t> visited_at_;
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> placed_;
  std::uint32_t clock_ = 0;
};

}  // namespace

void order_blocks(DecodedKernel& program) {
  const std::vector<std::uint32_t> reversed = BlockOrder(program.blocks).last_to_first();
  std::vector<std::uint32_t> new_index(program.blocks.size());
  std::vector<BasicBlock> blocks;
  std::vector<Instruction> instructions;
  instructions.reserve(program.instructions.size());
  for (std::size_t i = reversed.size(); i-- > 0;) {
    new_index[reversed[i]] = blocks.size();
    BasicBlock& block = blocks.emplace_back(std::move(program.blocks[reversed[i]]));
    const std::uint32_t begin = instructions.size();
    for (std::uint32_t k = block.begin; k < block.end; ++k) instructions.push_back(program.instructions[k]);
    block.begin = begin;
    block.end = instructions.size();
  }
  for (BasicBlock& block : blocks) {
    for (std::uint32_t& next : block.successors) next = new_index[next];
  }
  program.blocks = std::move(blocks);
  program.instructions = std::move(instructions);
}

}  // namespace qw::sim
