// setp, set, testp and isspacep. Every comparison is <, <= or == (or "neither is a NaN"), with the
// operands swapped or the answer inverted.
#include <cmath>

#include "instructions/lanewise.hpp"

namespace qw::sim {
namespace {

enum class Relation : std::uint8_t { equal, less, less_or_equal, unequal_numbers, ordered };

template <class T, Relation relation>
bool holds(T a, T b) {
  if constexpr (relation == Relation::equal) return a == b;
  if constexpr (relation == Relation::less) return a < b;
  if constexpr (relation == Relation::less_or_equal) return a <= b;
  if constexpr (relation == Relation::unequal_numbers) return a < b || a > b;
  return !std::isunordered(static_cast<double>(a), static_cast<double>(b));
}

// The immediate is all ones to invert the answer.
template <class T, Relation relation>
void compare(Warp& warp, const Instruction& instruction, Mask lanes) {
  const T* a = warp.row<T>(instruction.operands[1]);
  const T* b = warp.row<T>(instruction.operands[2]);
  BitsOf<T> answers = 0;
  for (BitsOf<T> lane = 0; lane < warp_size; ++lane)
    answers |= BitsOf<T>{holds<T, relation>(a[lane], b[lane])} << lane;
  warp.set_predicate(instruction.operands[0], static_cast<Mask>(answers) ^ instruction.immediate, lanes);
}

template <class T>
Handler comparison_handler(Relation relation) {
  if (relation == Relation::equal) return compare<T, Relation::equal>;
  if (relation == Relation::less) return compare<T, Relation::less>;
  if constexpr (std::is_floating_point_v<T>) {
    if (relation == Relation::less_or_equal) return compare<T, Relation::less_or_equal>;
    return relation == Relation::ordered ? compare<T, Relation::ordered>
                                         : compare<T, Relation::unequal_numbers>;
  }
  return nullptr;
}

Handler comparison_handler(Relation relation, Type type) {
  const bool wide = type.bytes == 8;
  if (type.is_float())
    return wide ? comparison_handler<double>(relation) : comparison_handler<float>(relation);
  if (type.is_signed()) return wide ? comparison_handler<S64>(relation) : comparison_handler<S32>(relation);
  return wide ? comparison_handler<U64>(relation) : comparison_handler<U32>(relation);
}

struct Comparison {
  std::string_view name;
  Relation relation;
  bool swaps;
  bool inverts;
};

constexpr Comparison integer_comparisons[] = {
    {"eq", Relation::equal, false, false}, {"ne", Relation::equal, false, true},
    {"lt", Relation::less, false, false},  {"ge", Relation::less, false, true},
    {"gt", Relation::less, true, false},   {"le", Relation::less, true, true},
    {"lo", Relation::less, false, false},  {"hs", Relation::less, false, true},
    {"hi", Relation::less, true, false},   {"ls", Relation::less, true, true},
};

constexpr Comparison float_comparisons[] = {
    {"eq", Relation::equal, false, false},
    {"neu", Relation::equal, false, true},
    {"ne", Relation::unequal_numbers, false, false},
    {"equ", Relation::unequal_numbers, false, true},
    {"lt", Relation::less, false, false},
    {"geu", Relation::less, false, true},
    {"gt", Relation::less, true, false},
    {"leu", Relation::less, true, true},
    {"le", Relation::less_or_equal, false, false},
    {"gtu", Relation::less_or_equal, false, true},
    {"ge", Relation::less_or_equal, true, false},
    {"ltu", Relation::less_or_equal, true, true},
    {"num", Relation::ordered, false, false},
    {"nan", Relation::ordered, false, true},
};

template <std::size_t count>
const Comparison& take_comparison(Statement& statement, const Comparison (&comparisons)[count]) {
  for (const Comparison& comparison : comparisons) {
    if (statement.take(comparison.name)) return comparison;
  }
  statement.unsupported();
}

// Arguments 1 and 2 are compared, and the answer (or its opposite) is combined with argument 3 if there is
// one.
class Test {
 public:
  Test(Builder& builder, Statement& statement, Type type)
      : builder_(builder),
        comparison_(type.is_float() ? take_comparison(statement, float_comparisons)
                                    : take_comparison(statement, integer_comparisons)),
        handler_(comparison_handler(comparison_.relation, type)),
        logic_(statement.take_one_of({"and", "or", "xor"})) {
    FloatModifiers modifiers(builder, statement);
    a_ = modifiers.source(statement[comparison_.swaps ? 2 : 1], type);
    b_ = modifiers.source(statement[comparison_.swaps ? 1 : 2], type);
    if (logic_ >= 0) other_ = builder.source(statement[3], type_pred);
  }

  void emit(Operand result, bool opposite) {
    const S32 inversion = comparison_.inverts != opposite ? -1 : 0;
    if (logic_ < 0) return builder_.emit(handler_, {result}, {a_, b_}, inversion);
    const Operand answer = builder_.compute(handler_, type_pred, {a_, b_}, inversion);
    builder_.emit(predicate_handler(static_cast<Logic>(logic_)), {result}, {answer, other_});
  }

 private:
  Builder& builder_;
  const Comparison& comparison_;
  Handler handler_;
  int logic_;
  Operand a_ = always;
  Operand b_ = always;
  Operand other_ = always;
};

// The immediate is the value that stands for true.
void predicate_to_value(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Mask answers = warp.predicate(instruction.operands[1]);
  for (const int lane : LaneRange(lanes)) {
    warp.row<S32>(instruction.operands[0])[lane] =
        (answers & lane_bit(lane)) != 0 ? instruction.immediate : 0;
  }
}

// The immediate has bit FP_NAN, FP_ZERO and so on set for each class accepted.
template <class T>
void classify(Warp& warp, const Instruction& instruction, Mask lanes) {
  Mask answers = 0;
  for (const int lane : LaneRange(lanes)) {
    const int kind = std::fpclassify(warp.row<T>(instruction.operands[1])[lane]);
    if ((instruction.immediate >> kind & 1) != 0) answers |= lane_bit(lane);
  }
  warp.set_predicate(instruction.operands[0], answers, lanes);
}

void decode_testp(Builder& builder, Statement& statement) {
  constexpr int normal = 1 << FP_NORMAL | 1 << FP_ZERO;
  constexpr int finite = normal | 1 << FP_SUBNORMAL;
  constexpr int classes[] = {finite,      1 << FP_INFINITE, ~(1 << FP_NAN),
                             1 << FP_NAN, normal,           1 << FP_SUBNORMAL};
  const int which =
      statement.take_one_of({"finite", "infinite", "number", "notanumber", "normal", "subnormal"});
  if (which < 0) statement.unsupported();
  const Type type = statement.take_type();
  builder.emit(type.bytes == 8 ? classify<double> : classify<float>, statement, type_pred, {type},
               classes[which]);
}

// The immediate is the top byte of the space's addresses.
void is_in_space(Warp& warp, const Instruction& instruction, Mask lanes) {
  Mask answers = 0;
  for (const int lane : LaneRange(lanes)) {
    if (warp.row<S64>(instruction.operands[1])[lane] >> 56 == instruction.immediate)
      answers |= lane_bit(lane);
  }
  warp.set_predicate(instruction.operands[0], answers, lanes);
}

}  // namespace

bool decode_compare(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (opcode == "setp") {
    Test test(builder, statement, statement.take_type());
    const OperandText& results = statement[0];
    for (int i = 0; i < results.count; ++i) test.emit(builder.result(results.items[i], type_pred), i == 1);
  } else if (opcode == "set") {
    const Type type = statement.take_type();
    const Operand answer = builder.temporary(type_pred);
    Test(builder, statement, statement.take_type()).emit(answer, false);
    builder.emit(predicate_to_value, {builder.result(statement[0], type)}, {answer},
                 type.is_float() ? std::bit_cast<S32>(1.0F) : -1);
  } else if (opcode == "testp") {
    decode_testp(builder, statement);
  } else if (opcode == "isspacep") {
    constexpr U64 windows[] = {0, shared_window, local_window, parameter_window};
    const int space = statement.take_one_of({"global", "shared", "local", "param"});
    if (space < 0) statement.unsupported();
    builder.emit(is_in_space, statement, type_pred, {type_b64}, static_cast<S32>(windows[space] >> 56));
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
