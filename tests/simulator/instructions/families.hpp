// The instruction set, one family to a file. A decoder returns false for an opcode that is not its own.
#pragma once

#include "ptx/builder.hpp"

namespace qw::sim {

bool decode_float(Builder& builder, Statement& statement);
bool decode_integer(Builder& builder, Statement& statement);
bool decode_bitwise(Builder& builder, Statement& statement);
bool decode_move(Builder& builder, Statement& statement);
bool decode_compare(Builder& builder, Statement& statement);
bool decode_convert(Builder& builder, Statement& statement);
bool decode_load_store(Builder& builder, Statement& statement);
bool decode_async_copy(Builder& builder, Statement& statement);
bool decode_atomic(Builder& builder, Statement& statement);
bool decode_collective(Builder& builder, Statement& statement);

inline bool decode_instruction(Builder& builder, Statement& statement) {
  for (const auto decode :
       {decode_load_store, decode_move, decode_compare, decode_convert, decode_float, decode_integer,
        decode_bitwise, decode_collective, decode_atomic, decode_async_copy}) {
    if (decode(builder, statement)) return true;
  }
  return false;
}

// assert and printf. The arguments are addresses in local memory.
bool decode_system_call(Builder& builder, std::string_view name, const std::vector<std::uint64_t>& arguments);

// Whether threads wait for one another in it.
bool is_collective(std::string_view opcode);
bool uses_fp64_unit(const Statement& statement);
std::optional<Operand> read_special_register(Builder& builder, std::string_view name);
// Takes the state space, memory order, scope and cache hints of an access.
Instruction take_access_modifiers(Statement& statement);

// Pieces that one family lends to the others.
enum class Logic : std::uint8_t { conjunction, disjunction, exclusive_or };
Handler predicate_handler(Logic logic);
Handler add_handler(Type type);
// Between integers: `to` is 32 or 64 bits, and an 8- or 16-bit `from` goes to 32.
Handler resize_handler(Type to, Type from);

// The modifiers .ftz, .sat and .rz/.rm/.rp are rare, so they become instructions around the plain one.
class FloatModifiers {
 public:
  FloatModifiers(Builder& builder, Statement& statement);
  [[nodiscard]] bool saturates() const { return saturates_; }
  Operand source(const OperandText& argument, Type type);
  void emit(Handler handler, const OperandText& result, Type type, Builder::Operands sources);

 private:
  Builder& builder_;
  bool flushes_;
  bool saturates_;
  int rounding_;
};

}  // namespace qw::sim
