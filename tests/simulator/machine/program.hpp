// A decoded kernel: basic blocks of instructions, each a handler with the offsets of its operands.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "ptx/module.hpp"

namespace qw::sim {

inline constexpr int warp_size = 32;
using Mask = std::uint32_t;  // one bit per lane
inline constexpr Mask all_lanes = ~Mask{0};

// A row holds one 32-bit value per lane; a 64-bit value takes two rows, and a predicate is a Mask at the
// start of one. An 8- or 16-bit value sits in 32 bits whose upper part is ignored.
struct alignas(64) RegisterRow {
  std::uint32_t lanes[warp_size];
};

// Even: a byte offset into the warp's registers (while decoding, twice the number of a virtual register).
// Odd: one more than a byte offset into the program's constants, whose first row is all ones.
using Operand = std::uint32_t;
inline constexpr Operand always = 1;
constexpr bool is_register(Operand operand) { return (operand & 1) == 0; }

// Generic addresses of the spaces other than global memory: window + offset. No host pointer reaches so high.
inline constexpr std::uint64_t shared_window = 0x7100'0000'0000'0000;
inline constexpr std::uint64_t local_window = 0x7200'0000'0000'0000;
inline constexpr std::uint64_t parameter_window = 0x7300'0000'0000'0000;

struct Warp;
struct Instruction;
using Handler = void (*)(Warp&, const Instruction&, Mask);

struct Instruction {
  Handler handler = nullptr;
  std::array<Operand, 6> operands{always, always, always, always, always, always};  // results first
  Operand guard = always;
  std::int32_t immediate = 0;  // an address offset, or a mode that the handler defines
  std::uint32_t line = 0;
  std::uint8_t results = 0;
  bool guard_negated : 1 = false;
  // Of a memory access:
  bool narrow_address : 1 = false;  // in a 32-bit register
  bool read_only : 1 = false;       // ld.global.nc
  bool strong : 1 = false;          // volatile or atomic, so allowed to race with its like
  bool releases : 1 = false;
  bool asynchronous : 1 = false;  // the write of a cp.async
  StateSpace space = StateSpace::generic;
};

// What the lanes do after a block's last instruction.
enum class Exit : std::uint8_t {
  jump,           // to successors[0]
  branch,         // those in Warp::taken to successors[1], the rest to successors[0]
  table,          // each to successors[Warp::selector[lane]]
  gather,         // wait here for the lanes in Warp::members, ahead of a shuffle or vote
  warp_barrier,   // wait for the lanes in Warp::members at any warp barrier
  block_barrier,  // wait here for every thread
  finish,
};

struct BasicBlock {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  std::uint32_t ptx_instructions = 0;  // as written: one of them may decode to several
  std::uint32_t fp64_instructions = 0;
  std::uint32_t line = 0;
  Exit exit = Exit::jump;
  bool polls = false;  // might be waiting for another thread's write
  std::vector<std::uint32_t> successors;
};

struct ParameterSlot {
  std::uint32_t offset;
  std::uint32_t size;
};

struct DecodedKernel {
  std::string name;
  std::vector<Instruction> instructions;
  std::vector<BasicBlock> blocks;  // the entry first
  std::vector<RegisterRow> constants;
  std::uint32_t register_rows = 0;
  std::vector<ParameterSlot> parameters;
  std::uint32_t parameter_bytes = 0;
  std::uint32_t static_shared_bytes = 0;
  std::uint32_t dynamic_shared_offset = 0;
  std::uint32_t local_bytes = 0;  // per thread
  std::uint64_t max_threads = 0;
  std::array<unsigned, 3> required_block{};
  int target = 0;
};

constexpr std::uint64_t round_up(std::uint64_t value, std::uint64_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

}  // namespace qw::sim
