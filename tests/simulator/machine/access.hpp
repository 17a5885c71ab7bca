// Turns the addresses of one warp's access into host pointers, checking and counting it on the way.
#pragma once

#include "machine/warp.hpp"

namespace qw::sim {

enum class AccessKind : std::uint8_t { read, write, atomic };

// Only the entries of active lanes mean anything.
struct Targets {
  alignas(32) std::uintptr_t pointers[warp_size];
  Mask inverted = 0;     // lanes whose bytes are stored inverted
  Mask overwriting = 0;  // lanes that race with an earlier write unless they store the same value
};

void resolve(const Warp& warp, const Instruction& instruction, Operand address, Mask lanes, unsigned width,
             AccessKind access, Targets& targets);

[[noreturn]] void report_overwrite(const Warp& warp, const Instruction& instruction, int lane,
                                   const Targets& targets);

// Reads from a generic address on behalf of one lane, without counting.
void peek(const Warp& warp, const Instruction& instruction, int lane, std::uint64_t address, void* value,
          unsigned width);

}  // namespace qw::sim
