// Floating-point arithmetic, each instruction rounded once. The .approx forms get the host's accurate value.
#include <cfenv>
#include <cmath>

#include "instructions/lanewise.hpp"

namespace qw::sim {
namespace {

template <class T>
T float_sum(T a, T b) {
  return a + b;
}
template <class T>
T float_difference(T a, T b) {
  return a - b;
}
template <class T>
T float_product(T a, T b) {
  return a * b;
}
template <class T>
T float_quotient(T a, T b) {
  return a / b;
}
template <class T>
T fused_multiply_add(T a, T b, T c) {
  return std::fma(a, b, c);
}
template <class T>
T float_opposite(T a) {
  return -a;
}
template <class T>
T float_absolute(T a) {
  return std::fabs(a);
}
template <class T>
T with_sign_of(T sign, T value) {
  return std::copysign(value, sign);
}
template <class T>
T reciprocal(T a) {
  return 1 / a;
}
template <class T>
T square_root(T a) {
  return std::sqrt(a);
}
template <class T>
T reciprocal_square_root(T a) {
  return static_cast<T>(1 / std::sqrt(static_cast<double>(a)));
}

// A NaN loses to a number, and -0 is below +0.
template <class T>
T float_lesser(T a, T b) {
  return a < b || std::isnan(b) || (a == b && std::signbit(a)) ? a : b;
}
template <class T>
T float_greater(T a, T b) {
  return a > b || std::isnan(b) || (a == b && std::signbit(b)) ? a : b;
}

float sine(float a) { return std::sin(a); }
float cosine(float a) { return std::cos(a); }
float logarithm(float a) { return std::log2(a); }
float power_of_two(float a) { return std::exp2(a); }
float hyperbolic_tangent(float a) { return std::tanh(a); }

float flush_subnormal(float a) { return std::fabs(a) < 0x1p-126F ? std::copysign(0.0F, a) : a; }
template <class T>
T saturate(T a) {
  return a > 0 ? std::min(a, T{1}) : 0;
}

void set_rounding(Warp& /*warp*/, const Instruction& instruction, Mask /*lanes*/) {
  std::fesetround(instruction.immediate);
}

struct FloatOperation {
  std::string_view opcode;
  int sources;
  Handler single;
  Handler double_precision;
};

constexpr FloatOperation operations[] = {
    {"fma", 3, lanewise<fused_multiply_add<float>>, lanewise<fused_multiply_add<double>>},
    {"add", 2, lanewise<float_sum<float>>, lanewise<float_sum<double>>},
    {"sub", 2, lanewise<float_difference<float>>, lanewise<float_difference<double>>},
    {"mul", 2, lanewise<float_product<float>>, lanewise<float_product<double>>},
    {"neg", 1, lanewise<float_opposite<float>>, lanewise<float_opposite<double>>},
    {"mad", 3, lanewise<fused_multiply_add<float>>, lanewise<fused_multiply_add<double>>},
    {"div", 2, lanewise<float_quotient<float>>, lanewise<float_quotient<double>>},
    {"abs", 1, lanewise<float_absolute<float>>, lanewise<float_absolute<double>>},
    {"min", 2, lanewise<float_lesser<float>>, lanewise<float_lesser<double>>},
    {"max", 2, lanewise<float_greater<float>>, lanewise<float_greater<double>>},
    {"copysign", 2, lanewise<with_sign_of<float>>, lanewise<with_sign_of<double>>},
    {"rcp", 1, lanewise<reciprocal<float>>, lanewise<reciprocal<double>>},
    {"sqrt", 1, lanewise<square_root<float>>, lanewise<square_root<double>>},
    {"rsqrt", 1, lanewise<reciprocal_square_root<float>>, lanewise<reciprocal_square_root<double>>},
    {"sin", 1, lanewise<sine>, nullptr},
    {"cos", 1, lanewise<cosine>, nullptr},
    {"lg2", 1, lanewise<logarithm>, nullptr},
    {"ex2", 1, lanewise<power_of_two>, nullptr},
    {"tanh", 1, lanewise<hyperbolic_tangent>, nullptr},
};

}  // namespace

FloatModifiers::FloatModifiers(Builder& builder, Statement& statement)
    : builder_(builder),
      flushes_(statement.take("ftz")),
      saturates_(statement.take("sat")),
      rounding_(statement.take_one_of({"rn", "rz", "rm", "rp"})) {}

Operand FloatModifiers::source(const OperandText& argument, Type type) {
  const Operand value = builder_.source(argument, type);
  return flushes_ && type == type_f32 ? builder_.compute(lanewise<flush_subnormal>, type, {value}) : value;
}

void FloatModifiers::emit(Handler handler, const OperandText& result, Type type, Builder::Operands sources) {
  constexpr int modes[] = {FE_TONEAREST, FE_TOWARDZERO, FE_DOWNWARD, FE_UPWARD};
  const Operand value = builder_.result(result, type);
  if (rounding_ > 0) builder_.emit(set_rounding, {}, {}, modes[rounding_]);
  builder_.emit(handler, {value}, sources);
  if (rounding_ > 0) builder_.emit(set_rounding, {}, {}, FE_TONEAREST);
  if (flushes_ && type == type_f32) builder_.emit(lanewise<flush_subnormal>, {value}, {value});
  if (saturates_ && type.is_float())
    builder_.emit(by_width<saturate<float>, saturate<double>>(type), {value}, {value});
}

bool uses_fp64_unit(const Statement& statement) {
  const std::string_view opcode = statement.opcode();
  return statement.has("f64") && opcode != "ld" && opcode != "ldu" && opcode != "st" && opcode != "mov" &&
         opcode != "selp";
}

bool decode_float(Builder& builder, Statement& statement) {
  if (!statement.has("f32") && !statement.has("f64")) return false;
  for (const FloatOperation& operation : operations) {
    if (operation.opcode != statement.opcode()) continue;
    const Type type = statement.take_type();
    const Handler handler = type == type_f32 ? operation.single : operation.double_precision;
    if (handler == nullptr || statement.size() != operation.sources + 1) statement.unsupported();
    statement.take_one_of({"approx", "full"});
    FloatModifiers modifiers(builder, statement);
    const auto source = [&](int i) {
      return i <= operation.sources ? modifiers.source(statement[i], type) : always;
    };
    modifiers.emit(handler, statement[0], type, {source(1), source(2), source(3)});
    return true;
  }
  return false;
}

}  // namespace qw::sim
