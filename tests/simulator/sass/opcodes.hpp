// The machine instructions that the timing model can execute, one family to a file.
#pragma once

#include <span>

#include "sass/code.hpp"

namespace qw::sim::sass {

// Which leading operands an instruction writes. Any predicates among them are written too.
enum class WrittenOperands : std::uint8_t {
  nothing,
  value,
  flags,  // up to two predicates
  vote,   // a register if there is one, and one predicate
};

struct Opcode {
  std::string_view name;  // that of the uniform datapath's version has a U in front
  Handler handler;
  Unit unit;
  WrittenOperands writes = WrittenOperands::value;
  Effect effect = Effect::none;
};

std::span<const Opcode> integer_opcodes();
std::span<const Opcode> float_opcodes();
std::span<const Opcode> memory_opcodes();
std::span<const Opcode> control_opcodes();

}  // namespace qw::sim::sass
