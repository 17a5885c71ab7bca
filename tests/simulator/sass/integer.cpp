// Integer arithmetic, logic, and moves between the kinds of register.
#include "sass/compare.hpp"
#include "sass/opcodes.hpp"

namespace qw::sim::sass {
namespace {

using U32 = std::uint32_t;
using U64 = std::uint64_t;
using S32 = std::int32_t;
using S64 = std::int64_t;

bool is_unsigned(const Instruction& in) { return in.has("U32"); }
bool sets_flag(const Instruction& in) { return in.flags[0].index != Predicate::truth; }

Words carries_in(const Warp& warp, const Instruction& in) {
  const Mask first = in.has("X") ? warp.holds(in.conditions[0]) : 0;
  const Mask second = in.condition_count > 1 ? warp.holds(in.conditions[1]) : 0;
  return each_lane([&](int lane) { return (first >> lane & 1) + (second >> lane & 1); });
}

// -x is ~x + 1 in more than 32 bits, so that subtracting 0 carries.
Longs term(const Words& bits, const Operand& operand) {
  const U32 flip = operand.negated || operand.inverted ? ~0U : 0;
  const U64 one = operand.negated ? 1 : 0;
  return each_lane([&](int lane) { return (bits[lane] ^ flip) + one; });
}

void write_sum(Warp& warp, const Instruction& in, const Longs& a, const Longs& b, const Longs& c,
               Mask lanes) {
  const Words carries = carries_in(warp, in);
  const Longs sum = each_lane([&](int lane) { return a[lane] + b[lane] + c[lane] + carries[lane]; });
  warp.write(in.result, each_lane([&](int lane) { return static_cast<U32>(sum[lane]); }), lanes);
  const Words high = each_lane([&](int lane) { return static_cast<U32>(sum[lane] >> 32); });
  warp.set(in.flags[0], lanes_where([&](int lane) { return high[lane] >= 1; }), lanes);
  warp.set(in.flags[1], lanes_where([&](int lane) { return high[lane] >= 2; }), lanes);
}

// Applies a function of one lane's first three sources.
template <class Function>
[[gnu::always_inline]] inline void compute(Warp& warp, const Instruction& in, Mask lanes, Function function) {
  const Words a = warp.integers(in.sources[0]);
  const Words b = warp.integers(in.sources[1]);
  const Words c = warp.integers(in.sources[2]);
  warp.write(in.result, each_lane([&](int lane) -> U32 { return function(a[lane], b[lane], c[lane]); }),
             lanes);
}

void add(Warp& warp, const Instruction& in, Mask lanes) {
  if (!sets_flag(in) && !in.has("X"))
    return compute(warp, in, lanes, [](U32 a, U32 b, U32 c) { return a + b + c; });
  const auto source = [&](int i) { return term(warp.bits(in.sources[i]), in.sources[i]); };
  write_sum(warp, in, source(0), source(1), source(2), lanes);
}

void multiply_add(Warp& warp, const Instruction& in, Mask lanes) {
  const bool is_long = in.has("WIDE") || in.has("HI");
  if (!is_long && !in.has("X") && !sets_flag(in)) {
    return compute(warp, in, lanes, [](U32 a, U32 b, U32 c) { return a * b + c; });
  }
  const Words a = warp.integers(in.sources[0]);
  const Words b = warp.integers(in.sources[1]);
  const Operand& addend = in.sources[2];
  if (!is_long) {
    return write_sum(warp, in, each_lane([&](int lane) -> U64 { return a[lane] * b[lane]; }),
                     term(warp.bits(addend), addend), {}, lanes);
  }
  const Longs product = is_unsigned(in) ? each_lane([&](int lane) { return U64{a[lane]} * b[lane]; })
                                        : each_lane([&](int lane) -> U64 {
                                            return S64{static_cast<S32>(a[lane])} * static_cast<S32>(b[lane]);
                                          });
  const Longs c = warp.long_bits(addend);
  const U64 flip = addend.negated || addend.inverted ? ~U64{0} : 0;
  const Words carries = carries_in(warp, in);
  const Longs partial = each_lane([&](int lane) { return product[lane] + (c[lane] ^ flip); });
  const Longs sum =
      each_lane([&](int lane) { return partial[lane] + carries[lane] + (addend.negated ? 1 : 0); });
  if (sets_flag(in)) {
    warp.set(in.flags[0], lanes_where([&](int lane) {
               return partial[lane] < product[lane] || sum[lane] < partial[lane];
             }),
             lanes);
  }
  if (in.has("WIDE")) return warp.write(in.result, sum, lanes);
  warp.write(in.result, each_lane([&](int lane) { return static_cast<U32>(sum[lane] >> 32); }), lanes);
}

// (a << shift) + b, or with .HI the upper half of a 64-bit a. A sign on a applies after the shift.
void shift_add(Warp& warp, const Instruction& in, Mask lanes) {
  const Words a = warp.bits(in.sources[0]);
  const U32 shift = in.sources[in.source_count - 1].value & 31;
  Words shifted = each_lane([&](int lane) { return a[lane] << shift; });
  if (in.has("HI")) {
    const Words high =
        in.has("SX32") ? each_lane([&](int lane) { return -(a[lane] >> 31); }) : warp.bits(in.sources[2]);
    shifted = each_lane([&](int lane) { return high[lane] << shift | a[lane] >> 1 >> (31 - shift); });
  }
  write_sum(warp, in, term(shifted, in.sources[0]), term(warp.bits(in.sources[1]), in.sources[1]), {}, lanes);
}

void funnel_shift(Warp& warp, const Instruction& in, Mask lanes) {
  const U32 width = in.has("U64") || in.has("S64") ? 64 : 32;
  const U32 wrap = in.has("W") ? width - 1 : ~0U;
  const U32 half = in.has("HI") ? 32 : 0;
  // In two steps, since the count may be 64.
  const auto shift_by = [&](auto shift) {
    compute(warp, in, lanes, [&](U32 low, U32 count, U32 high) {
      const U64 bits = std::min(count & wrap, width);
      return static_cast<U32>(shift(shift(U64{high} << 32 | low, bits / 2), bits - bits / 2) >> half);
    });
  };
  if (in.has("L")) return shift_by([](U64 value, U64 bits) { return value << bits; });
  if (!in.has("S32") && !in.has("S64")) return shift_by([](U64 value, U64 bits) { return value >> bits; });
  shift_by([](U64 value, U64 bits) -> U64 { return static_cast<S64>(value) >> bits; });
}

// Bit 4a + 2b + c of the table is the result for the bits a, b and c.
[[gnu::always_inline]] inline U32 look_up(U32 table, U32 a, U32 b, U32 c) {
  const auto choose = [](U32 by, U32 one, U32 zero) { return (by & one) | (~by & zero); };
  const auto pair = [&](int first) { return choose(c, -(table >> (first + 1) & 1), -(table >> first & 1)); };
  return choose(a, choose(b, pair(6), pair(4)), choose(b, pair(2), pair(0)));
}

void logic(Warp& warp, const Instruction& in, Mask lanes) {
  const U32 table = in.sources[3].value;
  compute(warp, in, lanes, [table](U32 a, U32 b, U32 c) { return look_up(table, a, b, c); });
  if (!sets_flag(in)) return;
  const Words values = warp.rows[in.result];
  const Mask nonzero = lanes_where([&](int lane) { return values[lane] != 0; });
  const Mask other = warp.holds(in.conditions[0]);
  warp.set(in.flags[0], in.has("PAND") ? nonzero & other : nonzero | other, lanes);
}

// An input is a predicate or the sign of a register.
void predicate_logic(Warp& warp, const Instruction& in, Mask lanes) {
  std::array<Mask, 3> inputs{};
  unsigned source = 0;
  unsigned condition = 0;
  for (unsigned i = 0; i < inputs.size(); ++i) {
    if ((in.signs >> i & 1) == 0) {
      inputs[i] = warp.holds(in.conditions[condition++]);
    } else {
      const Words values = warp.bits(in.sources[source++]);
      inputs[i] = lanes_where([&](int lane) { return values[lane] >> 31; });
    }
  }
  warp.set(in.flags[0], look_up(in.sources[source].value, inputs[0], inputs[1], inputs[2]), lanes);
  if (source + 1 < in.sources.size())
    warp.set(in.flags[1], look_up(in.sources[source + 1].value, inputs[0], inputs[1], inputs[2]), lanes);
}

// With .EX it compares upper halves, and where those are equal takes the outcome of the lower ones.
void compare(Warp& warp, const Instruction& in, Mask lanes) {
  const U32 bias = is_unsigned(in) ? 0x80000000 : 0;
  const auto ordered = [&](const Operand& operand) {
    const Words values = warp.integers(operand);
    return each_lane([&](int lane) { return static_cast<S32>(values[lane] ^ bias); });
  };
  const LaneValues<S32> a = ordered(in.sources[0]);
  const LaneValues<S32> b = ordered(in.sources[1]);
  Mask outcome = related(in, a, b);
  if (in.has("EX")) {
    const Mask equal = lanes_where([&](int lane) { return a[lane] == b[lane]; });
    outcome = (outcome & ~equal) | (warp.holds(in.conditions[1]) & equal);
  }
  set_flags(warp, in, outcome, ~outcome, lanes);
}

void select(Warp& warp, const Instruction& in, Mask lanes) {
  const Words a = warp.integers(in.sources[0]);
  const Words b = warp.integers(in.sources[1]);
  const Mask first = warp.holds(in.conditions[0]);
  warp.write(in.result,
             each_lane([&](int lane) { return b[lane] ^ ((a[lane] ^ b[lane]) & -(first >> lane & 1)); }),
             lanes);
}

enum class Extremum : std::uint8_t { of_two, of_three, of_sum };

// The least where the predicate holds, and the greatest elsewhere.
template <Extremum form>
void extremum(Warp& warp, const Instruction& in, Mask lanes) {
  const Words a = warp.integers(in.sources[0]);
  const Words b = warp.integers(in.sources[1]);
  const Words c = warp.integers(in.sources[2]);
  const U32 bias = is_unsigned(in) ? 0 : 0x80000000;
  const Mask least = warp.holds(in.conditions[0]);
  const auto result = [&](int lane) {
    const auto pick = [&](U32 x, U32 y) {
      return ((x ^ bias) < (y ^ bias)) == ((least >> lane & 1) != 0) ? x : y;
    };
    U32 value = form == Extremum::of_sum ? a[lane] + b[lane] : pick(a[lane], b[lane]);
    if (form != Extremum::of_two) value = pick(value, c[lane]);
    return in.has("RELU") && static_cast<S32>(value) < 0 ? 0 : value;
  };
  warp.write(in.result, each_lane(result), lanes);
}

U32 permuted(U32 low, U32 selector, U32 high) {
  U32 result = 0;
  for (int i = 0; i < 4; ++i, selector >>= 4) {
    const U32 byte = (U64{high} << 32 | low) >> (8 * (selector & 7)) & 255;
    result |= ((selector & 8) != 0 ? (byte >> 7) * 255 : byte) << (8 * i);
  }
  return result;
}

U32 low_bits(U32 count) { return count >= 32 ? ~0U : (1U << count) - 1; }
U32 magnitude(U32 a, U32 /*b*/, U32 /*c*/) { return static_cast<S32>(a) < 0 ? -a : a; }
U32 population(U32 a, U32 /*b*/, U32 /*c*/) { return std::popcount(a); }
U32 bit_mask(U32 first, U32 count, U32 /*c*/) { return first >= 32 ? 0 : low_bits(count) << first; }

U32 reversed(U32 a, U32 /*b*/, U32 /*c*/) {
  U32 result = 0;
  for (int bit = 0; bit < 32; ++bit) result |= (a >> bit & 1) << (31 - bit);
  return result;
}

template <U32 (*function)(U32, U32, U32)>
void plain(Warp& warp, const Instruction& in, Mask lanes) {
  compute(warp, in, lanes, [](U32 a, U32 b, U32 c) { return function(a, b, c); });
}

void find_leading_one(Warp& warp, const Instruction& in, Mask lanes) {
  compute(warp, in, lanes, [&](U32 a, U32, U32) -> U32 {
    if (!is_unsigned(in) && static_cast<S32>(a) < 0) a = ~a;
    return a == 0 ? ~0U : in.has("SH") ? std::countl_zero(a) : 31 - std::countl_zero(a);
  });
}

void extend(Warp& warp, const Instruction& in, Mask lanes) {
  compute(warp, in, lanes, [&](U32 a, U32 count, U32) {
    const U32 kept = low_bits(in.has("W") ? count & 31 : count);
    return !is_unsigned(in) && (a & kept & ~(kept >> 1)) != 0 ? a | ~kept : a & kept;
  });
}

void absolute_difference(Warp& warp, const Instruction& in, Mask lanes) {
  const U32 bias = is_unsigned(in) ? 0 : 0x80000000;
  compute(warp, in, lanes,
          [&](U32 a, U32 b, U32 c) { return c + ((a ^ bias) < (b ^ bias) ? b - a : a - b); });
}

void saturate(Warp& warp, const Instruction& in, Mask lanes) {
  const S32 span = in.has("U8") || in.has("S8") ? 256 : 65536;
  const S32 least = in.has("S8") || in.has("S16") ? -span / 2 : 0;
  compute(warp, in, lanes,
          [&](U32 a, U32, U32) { return std::clamp(static_cast<S32>(a), least, least + span - 1); });
}

void move(Warp& warp, const Instruction& in, Mask lanes) {
  warp.write(in.result, warp.bits(in.sources[0]), lanes);
}

void pack_predicates(Warp& warp, const Instruction& in, Mask lanes) {
  const U32 shift = in.has("B1") ? 8 : in.has("B2") ? 16 : in.has("B3") ? 24 : 0;
  const Mask* predicates = &warp.predicates[in.is_uniform ? Predicate::first_uniform : 0];
  const Words others = warp.bits(in.sources[0]);
  const U32 chosen = (warp.bits(in.sources[1])[0] & 255) << shift;
  const auto packed = [&](int lane) {
    U32 bits = 0;
    for (int i = 0; i < Predicate::truth; ++i) bits |= (predicates[i] >> lane & 1) << i;
    return (others[lane] & ~chosen) | (bits << shift & chosen);
  };
  warp.write(in.result, each_lane(packed), lanes);
}

void unpack_predicates(Warp& warp, const Instruction& in, Mask lanes) {
  const Words bits = warp.integers(in.sources[0]);
  const U32 chosen = in.source_count > 1 ? in.sources[1].value : 255;
  for (std::uint8_t i = 0; i < Predicate::truth; ++i) {
    if ((chosen >> i & 1) == 0) continue;
    warp.set({static_cast<std::uint8_t>(in.is_uniform ? Predicate::first_uniform + i : i)},
             lanes_where([&](int lane) { return bits[lane] >> i & 1; }), lanes);
  }
}

constexpr Opcode integer_table[] = {
    {"IADD3", add, Unit::integer},
    {"VIADD", add, Unit::multiplier},
    {"IMAD", multiply_add, Unit::multiplier},
    {"LEA", shift_add, Unit::integer},
    {"SHF", funnel_shift, Unit::integer},
    {"LOP3", logic, Unit::integer},
    {"PLOP3", predicate_logic, Unit::integer, WrittenOperands::flags},
    {"ISETP", compare, Unit::integer, WrittenOperands::flags},
    {"SEL", select, Unit::integer},
    {"IMNMX", extremum<Extremum::of_two>, Unit::integer},
    {"VIMNMX", extremum<Extremum::of_two>, Unit::integer},
    {"VIMNMX3", extremum<Extremum::of_three>, Unit::integer},
    {"VIADDMNMX", extremum<Extremum::of_sum>, Unit::integer},
    {"PRMT", plain<permuted>, Unit::integer},
    {"IABS", plain<magnitude>, Unit::integer},
    {"BMSK", plain<bit_mask>, Unit::integer},
    {"SGXT", extend, Unit::integer},
    {"VABSDIFF", absolute_difference, Unit::integer},
    {"I2I", saturate, Unit::integer},
    {"POPC", plain<population>, Unit::special},
    {"BREV", plain<reversed>, Unit::special},
    {"FLO", find_leading_one, Unit::special},
    {"MOV", move, Unit::integer},
    {"R2UR", move, Unit::uniform},
    {"P2R", pack_predicates, Unit::integer},
    {"P2UR", pack_predicates, Unit::uniform},
    {"R2P", unpack_predicates, Unit::integer, WrittenOperands::nothing},
    {"R2UP", unpack_predicates, Unit::uniform, WrittenOperands::nothing},
};

}  // namespace

std::span<const Opcode> integer_opcodes() { return integer_table; }

}  // namespace qw::sim::sass
