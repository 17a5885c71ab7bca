// Logic, shifts and bit fields.
#include "instructions/lanewise.hpp"

namespace qw::sim {
namespace {

template <class T>
constexpr U32 bit_count = 8 * sizeof(T);

template <class T>
T both(T a, T b) {
  return a & b;
}
template <class T>
T either(T a, T b) {
  return a | b;
}
template <class T>
T differ(T a, T b) {
  return a ^ b;
}
template <class T>
T invert(T a) {
  return ~a;
}

template <Mask (*combine)(Mask, Mask)>
void combine_predicates(Warp& warp, const Instruction& instruction, Mask lanes) {
  const auto& operands = instruction.operands;
  warp.set_predicate(operands[0], combine(warp.predicate(operands[1]), warp.predicate(operands[2])), lanes);
}

// Unlike in C++, a count beyond the width shifts everything out.
template <class T>
T shift_left(T a, U32 count) {
  const T distance = count;
  return (a << (distance % bit_count<T>)) & (distance < bit_count<T> ? ~T{0} : 0);
}
template <class T>
T shift_right(T a, U32 count) {
  const BitsOf<T> distance = count;
  if constexpr (std::is_signed_v<T>) return a >> std::min<BitsOf<T>>(distance, bit_count<T> - 1);
  return (a >> (distance % bit_count<T>)) & (distance < bit_count<T> ? ~T{0} : 0);
}

template <bool left, bool clamps>
U32 funnel_shift(U32 low, U32 high, U32 count) {
  const U32 distance = clamps ? std::min(count, 32U) : count % 32;
  return left ? shift_left(high, distance) | shift_right(low, 32 - distance)
              : shift_right(low, distance) | shift_left(high, 32 - distance);
}

template <class T>
T low_bits(U32 count) {
  return ~shift_left(~T{0}, count);
}

template <class T>
T extract_field(T a, U32 position, U32 length) {
  using Bits = BitsOf<T>;
  const Bits mask = low_bits<Bits>(length & 0xFF);
  const Bits field = shift_right(a, position & 0xFF) & mask;
  const Bits sign = std::is_signed_v<T> ? mask ^ (mask >> 1) : 0;
  return (field ^ sign) - sign;
}

template <class T>
T insert_field(T field, T base, U32 position, U32 length) {
  const T mask = shift_left(low_bits<T>(length & 0xFF), position & 0xFF);
  return (base & ~mask) | (shift_left(field, position & 0xFF) & mask);
}

template <bool clamps>
U32 field_mask(U32 position, U32 length) {
  return shift_left(low_bits<U32>(clamps ? length : length % 32), clamps ? position : position % 32);
}

U32 reverse_word(U32 a) {
  a = (a & 0x55555555) << 1 | (a >> 1 & 0x55555555);
  a = (a & 0x33333333) << 2 | (a >> 2 & 0x33333333);
  return __builtin_bswap32((a & 0x0F0F0F0F) << 4 | (a >> 4 & 0x0F0F0F0F));
}
U64 reverse_double_word(U64 a) {
  return U64{reverse_word(static_cast<U32>(a))} << 32 | reverse_word(a >> 32);
}

template <class T>
U32 population(T a) {
  return std::popcount(a);
}
template <class T>
U32 leading_zeros(T a) {
  return std::countl_zero(a);
}

// The highest bit that differs from the sign, or all ones.
template <class T, bool as_shift>
U32 find_top_bit(T a) {
  BitsOf<T> bits = a;
  if constexpr (std::is_signed_v<T>) bits = a < 0 ? ~a : a;
  if (bits == 0) return ~U32{0};
  return as_shift ? std::countl_zero(bits) : bit_count<T> - 1 - std::countl_zero(bits);
}

template <bool as_shift>
Handler find_top_bit_handler(Type type) {
  return by_sign_and_width<find_top_bit<U32, as_shift>, find_top_bit<U64, as_shift>,
                           find_top_bit<S32, as_shift>, find_top_bit<S64, as_shift>>(type);
}

// Each nibble of the selector picks one of eight bytes; its top bit spreads that byte's sign instead.
U32 permute_bytes(U32 low, U32 high, U32 selector) {
  U32 result = 0;
  for (int i = 0; i < 4; ++i, selector >>= 4) {
    const U32 byte = ((selector & 4) != 0 ? high : low) >> (8 * (selector & 3)) & 0xFF;
    result |= ((selector & 8) != 0 ? (byte >> 7) * 0xFF : byte) << (8 * i);
  }
  return result;
}

// Bit 4a + 2b + c of the table is the result for input bits a, b and c.
U32 lookup_logic(U32 a, U32 b, U32 c, U32 table) {
  U32 result = 0;
  for (U32 row = 0; row < 8; ++row) {
    result |= ((row & 4) != 0 ? a : ~a) & ((row & 2) != 0 ? b : ~b) & ((row & 1) != 0 ? c : ~c) &
              -(table >> row & 1);
  }
  return result;
}

bool decode_logic(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  const auto binary = [&](Logic logic, Handler (*handler_for)(Type)) {
    const Type type = statement.take_type();
    builder.emit(type == type_pred ? predicate_handler(logic) : handler_for(type), statement, type,
                 {type, type});
  };
  if (opcode == "and") {
    binary(Logic::conjunction, by_width<both<U32>, both<U64>>);
  } else if (opcode == "or") {
    binary(Logic::disjunction, by_width<either<U32>, either<U64>>);
  } else if (opcode == "xor") {
    binary(Logic::exclusive_or, by_width<differ<U32>, differ<U64>>);
  } else if (opcode == "not") {
    // An operand left out is all ones.
    const Type type = statement.take_type();
    builder.emit(
        type == type_pred ? predicate_handler(Logic::exclusive_or) : by_width<invert<U32>, invert<U64>>(type),
        statement, type, {type});
  } else if (opcode == "lop3") {
    builder.emit(lanewise<lookup_logic>, statement, statement.take_type(),
                 {type_b32, type_b32, type_b32, type_b32});
  } else {
    return false;
  }
  return true;
}

bool decode_shift(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (opcode != "shl" && opcode != "shr" && opcode != "shf") return false;
  const Type type = statement.take_type();
  if (opcode == "shl") {
    builder.emit(by_width<shift_left<U32>, shift_left<U64>>(type), statement, type, {type, type_b32});
  } else if (opcode == "shr") {
    builder.emit(
        by_sign_and_width<shift_right<U32>, shift_right<U64>, shift_right<S32>, shift_right<S64>>(type),
        statement, type, {type, type_b32});
  } else {
    constexpr Handler handlers[2][2] = {
        {lanewise<funnel_shift<false, false>>, lanewise<funnel_shift<false, true>>},
        {lanewise<funnel_shift<true, false>>, lanewise<funnel_shift<true, true>>}};
    const bool left = statement.take_one_of({"r", "l"}) == 1;
    const bool clamps = statement.take_one_of({"wrap", "clamp"}) == 1;
    builder.emit(handlers[left][clamps], statement, type, {type, type, type});
  }
  return true;
}

bool decode_field(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  const auto count = [&](Handler (*handler_for)(Type)) {
    const Type type = statement.take_type();
    builder.emit(handler_for(type), statement, type_b32, {type});
  };
  if (opcode == "bfe") {
    const Type type = statement.take_type();
    builder.emit(
        by_sign_and_width<extract_field<U32>, extract_field<U64>, extract_field<S32>, extract_field<S64>>(
            type),
        statement, type, {type, type_b32, type_b32});
  } else if (opcode == "bfi") {
    const Type type = statement.take_type();
    builder.emit(by_width<insert_field<U32>, insert_field<U64>>(type), statement, type,
                 {type, type, type_b32, type_b32});
  } else if (opcode == "bmsk") {
    const bool clamps = statement.take_one_of({"wrap", "clamp"}) == 1;
    builder.emit(clamps ? lanewise<field_mask<true>> : lanewise<field_mask<false>>, statement,
                 statement.take_type(), {type_b32, type_b32});
  } else if (opcode == "brev") {
    const Type type = statement.take_type();
    builder.emit(by_width<reverse_word, reverse_double_word>(type), statement, type, {type});
  } else if (opcode == "prmt") {
    builder.emit(lanewise<permute_bytes>, statement, statement.take_type(), {type_b32, type_b32, type_b32});
  } else if (opcode == "popc") {
    count(by_width<population<U32>, population<U64>>);
  } else if (opcode == "clz") {
    count(by_width<leading_zeros<U32>, leading_zeros<U64>>);
  } else if (opcode == "bfind") {
    count(statement.take("shiftamt") ? find_top_bit_handler<true> : find_top_bit_handler<false>);
  } else {
    return false;
  }
  return true;
}

}  // namespace

Handler predicate_handler(Logic logic) {
  constexpr Handler handlers[] = {combine_predicates<both<Mask>>, combine_predicates<either<Mask>>,
                                  combine_predicates<differ<Mask>>};
  return handlers[static_cast<int>(logic)];
}

bool decode_bitwise(Builder& builder, Statement& statement) {
  return decode_logic(builder, statement) || decode_shift(builder, statement) ||
         decode_field(builder, statement);
}

}  // namespace qw::sim
