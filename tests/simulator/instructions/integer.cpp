// Integer arithmetic. Whatever wraps is computed unsigned.
#include "instructions/lanewise.hpp"

namespace qw::sim {
namespace {

template <class T>
T add(T a, T b) {
  return a + b;
}
template <class T>
T subtract(T a, T b) {
  return a - b;
}
template <class T>
T multiply(T a, T b) {
  return a * b;
}
template <class T>
T multiply_add(T a, T b, T c) {
  return a * b + c;
}
template <class T>
T negate(T a) {
  return T{0} - a;
}
template <class T>
BitsOf<T> magnitude(T a) {
  return a < 0 ? negate<BitsOf<T>>(a) : a;
}
template <class T>
T minimum(T a, T b) {
  return a < b ? a : b;
}
template <class T>
T maximum(T a, T b) {
  return a < b ? b : a;
}

template <class Wide, class T>
Wide multiply_wide(T a, T b) {
  return static_cast<Wide>(a) * b;
}
template <class Wide, class T>
T multiply_high(T a, T b) {
  return static_cast<T>(multiply_wide<Wide>(a, b) >> (8 * sizeof(T)));
}
U32 multiply_high_16(U32 a, U32 b) { return a * b >> 16; }
U32 multiply_24(U32 a, U32 b) { return (a & 0xFFFFFF) * (b & 0xFFFFFF); }
U32 multiply_24_signed(U32 a, U32 b) {
  return static_cast<U32>(static_cast<S32>(a << 8) >> 8) * static_cast<U32>(static_cast<S32>(b << 8) >> 8);
}

// PTX leaves division by zero unspecified and does not trap; all ones makes it conspicuous.
template <class T>
T divide(T a, T b) {
  if (b == 0) return static_cast<T>(-1);
  return std::is_signed_v<T> && b == static_cast<T>(-1) ? negate<BitsOf<T>>(a) : a / b;
}
template <class T>
T remainder(T a, T b) {
  if (b == 0) return static_cast<T>(-1);
  return std::is_signed_v<T> && b == static_cast<T>(-1) ? 0 : a % b;
}

// Operands: result, a, b. A subtraction's carry is its borrow.
enum CarryMode : std::uint8_t { carry_in = 1, carry_out = 2, subtracts = 4 };

template <class T>
void add_with_carry(Warp& warp, const Instruction& instruction, Mask lanes) {
  const int mode = instruction.immediate;
  for (const int lane : LaneRange(lanes)) {
    const __uint128_t a = warp.row<T>(instruction.operands[1])[lane];
    const __uint128_t b = warp.row<T>(instruction.operands[2])[lane];
    const unsigned carry = (mode & carry_in) != 0 ? warp.carry >> lane & 1 : 0;
    const __uint128_t exact = (mode & subtracts) != 0 ? a - b - carry : a + b + carry;
    warp.row<T>(instruction.operands[0])[lane] = static_cast<T>(exact);
    if ((mode & carry_out) == 0) continue;
    warp.carry = (warp.carry & ~lane_bit(lane)) | ((exact >> (8 * sizeof(T))) != 0 ? lane_bit(lane) : 0);
  }
}

void emit_sum(Builder& builder, Statement& statement, Type type, Operand a, Operand b) {
  const std::string_view opcode = statement.opcode();
  const int mode = (opcode.ends_with('c') ? carry_in : 0) | (statement.take("cc") ? carry_out : 0) |
                   (opcode.starts_with("sub") ? subtracts : 0);
  Handler handler = type.bytes == 8 ? add_with_carry<U64> : add_with_carry<U32>;
  if (mode == 0) handler = add_handler(type);
  if (mode == subtracts) handler = by_width<subtract<U32>, subtract<U64>>(type);
  builder.emit(handler, {builder.result(statement[0], type)}, {a, b}, mode);
}

enum Part : std::int8_t { low_half, high_half, both_halves };

Handler product_handler(int part, Type type) {
  if (part == low_half || (part == both_halves && type.bytes == 2))
    return by_width<multiply<U32>, multiply<U64>>(type);
  if (part == both_halves && type.bytes == 4) {
    return type.is_signed() ? lanewise<multiply_wide<S64, S32>> : lanewise<multiply_wide<U64, U32>>;
  }
  if (part != high_half) return nullptr;
  if (type.bytes == 2) return lanewise<multiply_high_16>;
  return by_sign_and_width<multiply_high<U64, U32>, multiply_high<__uint128_t, U64>, multiply_high<S64, S32>,
                           multiply_high<__int128_t, S64>>(type);
}

void decode_product(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  const int part = statement.take_one_of({"lo", "hi", "wide"});
  const Type type = statement.take_type();
  const Type result{type.kind, static_cast<std::uint8_t>(part == both_halves ? 2 * type.bytes : type.bytes)};
  Handler product = product_handler(part, type);
  if (opcode.ends_with("24")) {
    product = part != low_half   ? nullptr
              : type.is_signed() ? lanewise<multiply_24_signed>
                                 : lanewise<multiply_24>;
  }
  if (product == nullptr) statement.unsupported();

  if (opcode.starts_with("mul")) {
    builder.emit(product, statement, result, {type, type});
  } else if (opcode == "mad" && part == low_half && !statement.has("cc")) {
    builder.emit(by_width<multiply_add<U32>, multiply_add<U64>>(type), statement, type, {type, type, type});
  } else {
    const Operand term = builder.compute(
        product, result, {builder.source(statement[1], type), builder.source(statement[2], type)});
    emit_sum(builder, statement, result, term, builder.source(statement[3], result));
  }
}

}  // namespace

Handler add_handler(Type type) { return by_width<add<U32>, add<U64>>(type); }

bool decode_integer(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  const auto binary = [&](Handler (*handler_for)(Type)) {
    const Type type = statement.take_type();
    builder.emit(handler_for(type), statement, type, {type, type});
  };
  const auto unary = [&](Handler (*handler_for)(Type)) {
    const Type type = statement.take_type();
    builder.emit(handler_for(type), statement, type, {type});
  };
  if (opcode == "add" || opcode == "sub" || opcode == "addc" || opcode == "subc") {
    const Type type = statement.take_type();
    const Operand a = builder.source(statement[1], type);
    emit_sum(builder, statement, type, a, builder.source(statement[2], type));
  } else if (opcode == "mul" || opcode == "mad" || opcode == "madc" || opcode == "mul24" ||
             opcode == "mad24") {
    decode_product(builder, statement);
  } else if (opcode == "div") {
    binary(by_sign_and_width<divide<U32>, divide<U64>, divide<S32>, divide<S64>>);
  } else if (opcode == "rem") {
    binary(by_sign_and_width<remainder<U32>, remainder<U64>, remainder<S32>, remainder<S64>>);
  } else if (opcode == "min") {
    binary(by_sign_and_width<minimum<U32>, minimum<U64>, minimum<S32>, minimum<S64>>);
  } else if (opcode == "max") {
    binary(by_sign_and_width<maximum<U32>, maximum<U64>, maximum<S32>, maximum<S64>>);
  } else if (opcode == "neg") {
    unary(by_width<negate<U32>, negate<U64>>);
  } else if (opcode == "abs") {
    unary(by_width<magnitude<S32>, magnitude<S64>>);
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
