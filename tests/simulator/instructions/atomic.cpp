// atom and red. Lanes take their turns in ascending order.
#include "instructions/lanewise.hpp"
#include "machine/access.hpp"
#include "machine/memory.hpp"

namespace qw::sim {
namespace {

enum class Update : std::uint8_t {
  add,
  minimum,
  maximum,
  conjunction,
  disjunction,
  exclusive_or,
  increment,
  decrement,
  exchange,
  compare_and_swap,
  add_float,
  minimum_signed,
  maximum_signed,
};

template <class T>
T updated(Update update, T old, T b, T c) {
  using Float = std::conditional_t<sizeof(T) == 8, double, float>;
  using Signed = std::make_signed_t<T>;
  switch (update) {
    case Update::add: return old + b;
    case Update::minimum: return std::min(old, b);
    case Update::maximum: return std::max(old, b);
    case Update::conjunction: return old & b;
    case Update::disjunction: return old | b;
    case Update::exclusive_or: return old ^ b;
    case Update::increment: return old >= b ? 0 : old + 1;
    case Update::decrement: return old == 0 || old > b ? b : old - 1;
    case Update::exchange: return b;
    case Update::compare_and_swap: return old == b ? c : old;
    case Update::add_float: return std::bit_cast<T>(std::bit_cast<Float>(old) + std::bit_cast<Float>(b));
    case Update::minimum_signed: return std::min<Signed>(old, b);
    case Update::maximum_signed: return std::max<Signed>(old, b);
  }
  return old;
}

// Operands: the old value, the address, b, c and the Update.
template <class T>
void atomic(Warp& warp, const Instruction& instruction, Mask lanes) {
  const auto& operands = instruction.operands;
  const auto update = static_cast<Update>(*warp.row<U32>(operands[4]));
  Targets targets;
  resolve(warp, instruction, operands[1], lanes, sizeof(T), AccessKind::atomic, targets);
  for (const int lane : LaneRange(lanes)) {
    if ((targets.overwriting & lane_bit(lane)) != 0) report_overwrite(warp, instruction, lane, targets);
    const T inversion = (targets.inverted & lane_bit(lane)) != 0 ? ~T{0} : 0;
    T& stored = *reinterpret_cast<T*>(pointer_to(targets.pointers[lane]));
    const T old = stored ^ inversion;
    stored = updated(update, old, warp.row<T>(operands[2])[lane], warp.row<T>(operands[3])[lane]) ^ inversion;
    warp.row<T>(operands[0])[lane] = old;
  }
}

Update take_update(Statement& statement, Type type) {
  const int position =
      statement.take_one_of({"add", "min", "max", "and", "or", "xor", "inc", "dec", "exch", "cas"});
  if (position < 0 || type.bytes < 4) statement.unsupported();
  const auto update = static_cast<Update>(position);
  if (update == Update::add && type.is_float()) return Update::add_float;
  if (update == Update::minimum && type.is_signed()) return Update::minimum_signed;
  if (update == Update::maximum && type.is_signed()) return Update::maximum_signed;
  return update;
}

}  // namespace

bool decode_atomic(Builder& builder, Statement& statement) {
  const bool has_result = statement.opcode() == "atom";
  if (!has_result && statement.opcode() != "red") return false;
  Instruction access = take_access_modifiers(statement);
  const Type type = statement.take_type();
  const Update update = take_update(statement, type);
  const int address = has_result ? 1 : 0;
  access.handler = type.bytes == 8 ? atomic<U64> : atomic<U32>;
  access.strong = true;
  access.results = 1;
  access.operands[0] = has_result ? builder.result(statement[0], type) : builder.temporary(type);
  builder.set_address(access, 1, statement[address]);
  access.operands[2] = builder.source(statement[address + 1], type);
  access.operands[3] =
      update == Update::compare_and_swap ? builder.source(statement[address + 2], type) : access.operands[2];
  access.operands[4] = builder.constant(static_cast<U64>(update), type_b32);
  builder.append(access);
  if (has_result) builder.block().polls = true;
  return true;
}

}  // namespace qw::sim
