// Floating-point arithmetic and conversions. The special-function unit's approximations get accurate values.
#include <cfenv>
#include <numbers>

#include "machine/half.hpp"
#include "sass/compare.hpp"
#include "sass/opcodes.hpp"

namespace qw::sim::sass {
namespace {

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;

template <class T>
LaneValues<T> flushed(const LaneValues<T>& values) {
  return each_lane([&](int lane) {
    return std::abs(values[lane]) < std::numeric_limits<T>::min() ? std::copysign(T{0}, values[lane])
                                                                  : values[lane];
  });
}

template <class T>
LaneValues<T> reals(const Warp& warp, const Instruction& in, int source) {
  using Bits = BitsOf<T>;
  const Operand& operand = in.sources[source];
  LaneValues<Bits> bits;
  if constexpr (sizeof(T) == 4) {
    bits = warp.bits(operand);
  } else if (operand.kind == Operand::Kind::immediate) {
    bits.fill(Bits{operand.value} << 32);
  } else {
    bits = warp.long_bits(operand);
  }
  constexpr Bits sign = Bits{1} << (8 * sizeof(T) - 1);
  const Bits kept = operand.absolute ? ~sign : ~Bits{0};
  const Bits flip = operand.negated ? sign : 0;
  const LaneValues<T> values =
      each_lane([&](int lane) { return std::bit_cast<T>((bits[lane] & kept) ^ flip); });
  return in.has("FTZ") ? flushed(values) : values;
}

template <class T>
void write_reals(Warp& warp, const Instruction& in, LaneValues<T> values, Mask lanes) {
  if (in.has("FTZ")) values = flushed(values);
  if (in.has("SAT"))
    values = each_lane([&](int lane) { return values[lane] > 0 ? std::min(values[lane], T{1}) : 0; });
  warp.write(in.result, std::bit_cast<LaneValues<BitsOf<T>>>(values), lanes);
}

// Runs a handler in the direction of rounding that the instruction names.
template <Handler handler>
void rounded(Warp& warp, const Instruction& in, Mask lanes) {
  const int direction = in.has("RZ") || in.has("TRUNC")   ? FE_TOWARDZERO
                        : in.has("RM") || in.has("FLOOR") ? FE_DOWNWARD
                        : in.has("RP") || in.has("CEIL")  ? FE_UPWARD
                                                          : FE_TONEAREST;
  if (direction == FE_TONEAREST) return handler(warp, in, lanes);
  // Through a pointer that the compiler cannot follow, so that no arithmetic moves past the changes.
  const volatile Handler opaque = handler;
  std::fesetround(direction);
  opaque(warp, in, lanes);
  std::fesetround(FE_TONEAREST);
}

template <class T>
void sum(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<T> a = reals<T>(warp, in, 0);
  const LaneValues<T> b = reals<T>(warp, in, 1);
  write_reals(warp, in, each_lane([&](int lane) { return a[lane] + b[lane]; }), lanes);
}

template <class T>
void product(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<T> a = reals<T>(warp, in, 0);
  const LaneValues<T> b = reals<T>(warp, in, 1);
  const T up = in.has("M2") ? 2 : in.has("M4") ? 4 : in.has("M8") ? 8 : 1;
  const T scale = in.has("D2") ? 0.5 : in.has("D4") ? 0.25 : in.has("D8") ? 0.125 : up;
  write_reals(warp, in, each_lane([&](int lane) { return a[lane] * scale * b[lane]; }), lanes);
}

template <class T>
void fused(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<T> a = reals<T>(warp, in, 0);
  const LaneValues<T> b = reals<T>(warp, in, 1);
  const LaneValues<T> c = reals<T>(warp, in, 2);
  write_reals(warp, in, each_lane([&](int lane) { return std::fma(a[lane], b[lane], c[lane]); }), lanes);
}

// With .MIN or .MAX the flags say whether to take the first source, and whether both are NaNs.
template <class T>
void compare_reals(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<T> a = reals<T>(warp, in, 0);
  const LaneValues<T> b = reals<T>(warp, in, 1);
  if (!in.has("MIN") && !in.has("MAX")) {
    const Mask outcome = related(in, a, b);
    return set_flags(warp, in, outcome, ~outcome, lanes);
  }
  const auto takes_first = [&](int lane) {
    const bool is_less = a[lane] < b[lane] || (a[lane] == b[lane] && std::signbit(a[lane]));
    return !std::isnan(a[lane]) && (std::isnan(b[lane]) || is_less == in.has("MIN"));
  };
  set_flags(warp, in, lanes_where(takes_first),
            lanes_where([&](int lane) { return std::isnan(a[lane]) && std::isnan(b[lane]); }), lanes);
}

void compare_to_number(Warp& warp, const Instruction& in, Mask lanes) {
  const Mask outcome = combined(warp, in, related(in, reals<float>(warp, in, 0), reals<float>(warp, in, 1)));
  const std::uint32_t truth = in.has("BF") ? std::bit_cast<std::uint32_t>(1.0F) : ~0U;
  warp.write(in.result, each_lane([&](int lane) { return (outcome >> lane & 1) * truth; }), lanes);
}

void select_real(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<float> a = reals<float>(warp, in, 0);
  const LaneValues<float> b = reals<float>(warp, in, 1);
  const Mask first = warp.holds(in.conditions[0]);
  write_reals(warp, in, each_lane([&](int lane) { return (first >> lane & 1) != 0 ? a[lane] : b[lane]; }),
              lanes);
}

void real_extremum(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<float> a = reals<float>(warp, in, 0);
  const LaneValues<float> b = reals<float>(warp, in, 1);
  const Mask least = warp.holds(in.conditions[0]);
  const auto pick = [&](int lane) {
    if (in.has("NAN") && std::isunordered(a[lane], b[lane])) return std::nanf("");
    return (least >> lane & 1) != 0 ? std::fmin(a[lane], b[lane]) : std::fmax(a[lane], b[lane]);
  };
  write_reals(warp, in, each_lane(pick), lanes);
}

// Whether a division needs its slow path, because a step of the fast one could leave the normal range.
void check_division(Warp& warp, const Instruction& in, Mask lanes) {
  const Words a = warp.bits(in.sources[0]);
  const Words b = warp.bits(in.sources[1]);
  const auto is_extreme = [&](int lane) {
    const int above = static_cast<int>(a[lane] >> 23 & 255) - 127;
    const int below = static_cast<int>(b[lane] >> 23 & 255) - 127;
    return above <= -103 || above >= 128 || std::abs(below) >= 125 || std::abs(above - below) >= 125;
  };
  warp.set(in.flags[0], lanes_where(is_extreme), lanes);
}

double special_value(const Instruction& in, double x) {
  if (in.has("RCP") || in.has("RCP64H")) return 1 / x;
  if (in.has("RSQ") || in.has("RSQ64H")) return 1 / std::sqrt(x);
  if (in.has("SQRT")) return std::sqrt(x);
  if (in.has("SIN")) return std::sin(2 * std::numbers::pi * x);
  if (in.has("COS")) return std::cos(2 * std::numbers::pi * x);
  if (in.has("EX2")) return std::exp2(x);
  return in.has("LG2") ? std::log2(x) : std::tanh(x);
}

// The 64H forms go from the upper half of a double to that of the result.
void special_function(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<float> x = reals<float>(warp, in, 0);
  if (!in.has("RCP64H") && !in.has("RSQ64H")) {
    const LaneValues<float> normal = flushed(x);
    return write_reals(warp, in,
                       flushed(each_lane([&](int lane) -> float { return special_value(in, normal[lane]); })),
                       lanes);
  }
  const LaneValues<double> wide = flushed(each_lane([&](int lane) {
    return std::bit_cast<double>(std::uint64_t{std::bit_cast<std::uint32_t>(x[lane])} << 32);
  }));
  const LaneValues<double> y = flushed(each_lane([&](int lane) { return special_value(in, wide[lane]); }));
  warp.write(in.result, each_lane([&](int lane) -> std::uint32_t {
               return std::bit_cast<std::uint64_t>(y[lane]) >> 32;
             }),
             lanes);
}

// Conversions go through long double, which holds every source exactly.
using ExactValues = LaneValues<long double>;

ExactValues read_exact(const Warp& warp, const Instruction& in, unsigned width) {
  const auto widen = [](const auto& values) {
    return each_lane([&](int lane) -> long double { return values[lane]; });
  };
  if (width == 64) return widen(reals<double>(warp, in, 0));
  if (width == 32) return widen(reals<float>(warp, in, 0));
  const Words halves = warp.integers(in.sources[0]);
  return each_lane([&](int lane) -> long double { return from_half(halves[lane]); });
}

void write_exact(Warp& warp, const Instruction& in, const ExactValues& values, unsigned width, Mask lanes) {
  if (width == 64)
    return write_reals(warp, in, each_lane([&](int lane) -> double { return values[lane]; }), lanes);
  if (width == 32)
    return write_reals(warp, in, each_lane([&](int lane) -> float { return values[lane]; }), lanes);
  warp.write(in.result, each_lane([&](int lane) { return to_half(values[lane]); }), lanes);
}

unsigned real_width(const Instruction& in) { return in.has("F64") ? 64 : in.has("F16") ? 16 : 32; }

struct IntegerType {
  explicit IntegerType(const Instruction& in)
      : width(in.has("U64") || in.has("S64")   ? 64
              : in.has("U16") || in.has("S16") ? 16
              : in.has("U8") || in.has("S8")   ? 8
                                               : 32),
        is_signed(!in.has("U64") && !in.has("U32") && !in.has("U16") && !in.has("U8")) {}
  int width;
  bool is_signed;
};

void from_integer(Warp& warp, const Instruction& in, Mask lanes) {
  const IntegerType type(in);
  const Words narrow = warp.integers(in.sources[0]);
  const Longs bits = type.width == 64 ? warp.long_bits(in.sources[0])
                                      : each_lane([&](int lane) -> std::uint64_t { return narrow[lane]; });
  const int spare = 64 - type.width;
  const auto value = [&](int lane) -> long double {
    if (type.is_signed) return static_cast<std::int64_t>(bits[lane] << spare) >> spare;
    return bits[lane] << spare >> spare;
  };
  write_exact(warp, in, each_lane(value), real_width(in), lanes);
}

void to_integer(Warp& warp, const Instruction& in, Mask lanes) {
  const IntegerType type(in);
  const ExactValues values = read_exact(warp, in, real_width(in));
  const long double span = std::ldexp(1.0L, type.width);
  const long double least = type.is_signed ? -span / 2 : 0;
  const Longs results = each_lane([&](int lane) -> std::uint64_t {
    if (std::isnan(values[lane])) return 0;
    const long double whole =
        std::clamp<long double>(std::nearbyint(static_cast<double>(values[lane])), least, least + span - 1);
    return whole < 0 ? static_cast<std::int64_t>(whole) : static_cast<std::uint64_t>(whole);
  });
  if (type.width == 64) return warp.write(in.result, results, lanes);
  warp.write(in.result, each_lane([&](int lane) -> std::uint32_t { return results[lane]; }), lanes);
}

void convert_real(Warp& warp, const Instruction& in, Mask lanes) {
  const unsigned wide = in.has("F64") ? 64 : 32;
  const unsigned narrow = in.has("F16") ? 16 : in.has("F32") ? 32 : 64;
  write_exact(warp, in, read_exact(warp, in, in.widens ? narrow : wide), in.widens ? wide : narrow, lanes);
}

void round_to_whole(Warp& warp, const Instruction& in, Mask lanes) {
  const ExactValues values = read_exact(warp, in, real_width(in));
  write_exact(warp, in, each_lane([&](int lane) -> long double {
                return std::nearbyint(static_cast<double>(values[lane]));
              }),
              real_width(in), lanes);
}

void pack_halves(Warp& warp, const Instruction& in, Mask lanes) {
  const LaneValues<float> high = reals<float>(warp, in, 0);
  const LaneValues<float> low = reals<float>(warp, in, 1);
  warp.write(in.result, each_lane([&](int lane) { return to_half(high[lane]) << 16 | to_half(low[lane]); }),
             lanes);
}

// ptxas uses the half-precision pipe to load a constant, as -0 * 0 + c, and to widen a half, as -0 + h.
void load_constant_by_halves(Warp& warp, const Instruction& in, Mask lanes) {
  if (in.sources[0].row != zero_row)
    warp.fault(cudaErrorNotSupported, "half-precision arithmetic is not simulated");
  warp.write(in.result, warp.bits(in.sources[2]), lanes);
}

void widen_half(Warp& warp, const Instruction& in, Mask lanes) {
  if (!in.has("F32")) warp.fault(cudaErrorNotSupported, "half-precision arithmetic is not simulated");
  const Operand& half =
      in.sources[in.sources[0].row == zero_row && in.sources[0].kind == Operand::Kind::row ? 1 : 0];
  const Words bits = warp.bits(half);
  const auto widened = [&](int lane) {
    const float value = from_half(bits[lane] >> half.shift & (half.absolute ? 0x7FFF : 0xFFFF));
    return half.negated ? -value : value;
  };
  write_reals(warp, in, each_lane(widened), lanes);
}

constexpr Opcode float_table[] = {
    {"FADD", rounded<sum<float>>, Unit::fp32},
    {"FMUL", rounded<product<float>>, Unit::fp32},
    {"FFMA", rounded<fused<float>>, Unit::fp32},
    {"DADD", rounded<sum<double>>, Unit::fp64},
    {"DMUL", rounded<product<double>>, Unit::fp64},
    {"DFMA", rounded<fused<double>>, Unit::fp64},
    {"FSETP", compare_reals<float>, Unit::integer, WrittenOperands::flags},
    {"DSETP", compare_reals<double>, Unit::fp64, WrittenOperands::flags},
    {"FSET", compare_to_number, Unit::integer},
    {"FSEL", select_real, Unit::integer},
    {"FMNMX", real_extremum, Unit::integer},
    {"FCHK", check_division, Unit::special, WrittenOperands::flags},
    {"MUFU", special_function, Unit::special},
    {"I2F", rounded<from_integer>, Unit::special},
    {"I2FP", rounded<from_integer>, Unit::integer},
    {"F2I", rounded<to_integer>, Unit::special},
    {"F2IP", rounded<to_integer>, Unit::integer},
    {"F2F", rounded<convert_real>, Unit::special},
    {"FRND", rounded<round_to_whole>, Unit::special},
    {"F2FP", rounded<pack_halves>, Unit::integer},
    {"HFMA2", load_constant_by_halves, Unit::half},
    {"HADD2", widen_half, Unit::half},
};

}  // namespace

std::span<const Opcode> float_opcodes() { return float_table; }

}  // namespace qw::sim::sass
