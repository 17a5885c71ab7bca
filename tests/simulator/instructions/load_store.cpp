// ld and st, in every state space.
#include <cstring>

#include "instructions/lanewise.hpp"
#include "machine/access.hpp"
#include "machine/memory.hpp"

namespace qw::sim {
namespace {

template <class T>
T* target(const Targets& targets, int lane) {
  return reinterpret_cast<T*>(pointer_to(targets.pointers[lane]));
}

template <class T>
T inversion(Mask inverted, int lane) {
  return static_cast<T>(-static_cast<S64>(inverted >> lane & 1));
}

// A signed byte or half word fills the register with its sign.
template <class T>
BitsOf<T> widened(T value) {
  return static_cast<BitsOf<T>>(value);
}

// Most reads of a parameter are the same for all lanes, and need one check and a broadcast.
const char* common_parameter(const Warp& warp, const Instruction& instruction, Operand address, Mask lanes,
                             unsigned width) {
  if (instruction.space != StateSpace::generic) return nullptr;
  const U64* bases = warp.row<U64>(address);
  const U64 base = bases[first_lane(lanes)];
  const U64 offset = base + instruction.immediate - parameter_window;
  const U64 size = warp.launch->program->parameter_bytes;
  if (offset >= size || offset + width > size || (offset & (width - 1)) != 0) return nullptr;
  U64 differences = 0;
  if (is_register(address) && lanes == all_lanes) {
    for (int lane = 0; lane < warp_size; ++lane) differences |= bases[lane] ^ base;
  } else if (is_register(address)) {
    for (const int lane : LaneRange(lanes)) differences |= bases[lane] ^ base;
  }
  return differences == 0 ? warp.launch->parameters + offset : nullptr;
}

template <class Bits>
[[gnu::noinline]] void broadcast(Bits* row, Bits value, Mask lanes) {
  alignas(32) Bits scratch[warp_size];
  Bits* const out = lanes == all_lanes ? row : scratch;
  for (int lane = 0; lane < warp_size; ++lane) out[lane] = value;
  if (lanes != all_lanes) blend(row, scratch, lanes);
}

// A whole warp in one kind of memory needs no test per lane, and its rows can move as vectors.
bool is_uniform(const Targets& targets, Mask lanes) {
  return lanes == all_lanes && targets.overwriting == 0 &&
         (targets.inverted == 0 || targets.inverted == all_lanes);
}

template <class T, int count>
void load_warp(const Targets& targets, T* const* rows) {
  const T flip = inversion<T>(targets.inverted, 0);
  using Vector [[gnu::vector_size(16)]] = T;
  constexpr int step = sizeof(Vector) / sizeof(T);
  for (int first = 0; first < warp_size; first += step) {
    const auto element = [&](int lane, int k) { return target<T>(targets, first + lane)[k]; };
    Vector columns[count];
    for (int k = 0; k < count; ++k) {
      if constexpr (step == 2) {
        columns[k] = Vector{element(0, k), element(1, k)};
      } else {
        columns[k] = Vector{element(0, k), element(1, k), element(2, k), element(3, k)};
      }
    }
    for (int k = 0; k < count; ++k) *reinterpret_cast<Vector*>(rows[k] + first) = columns[k] ^ flip;
  }
}

template <class T, int count>
void store_warp(const Targets& targets, const T* const* rows) {
  const T flip = inversion<T>(targets.inverted, 0);
  alignas(32) T packed[warp_size][count];
  for (int lane = 0; lane < warp_size; ++lane) {
    for (int k = 0; k < count; ++k) packed[lane][k] = rows[k][lane] ^ flip;
  }
#pragma GCC unroll 8
  for (int lane = 0; lane < warp_size; ++lane)
    std::memcpy(target<T>(targets, lane), packed[lane], sizeof packed[0]);
}

// Operands: `count` results, then the address.
template <class T, int count>
void load(Warp& warp, const Instruction& instruction, Mask lanes) {
  using Bits = BitsOf<T>;
  Bits* rows[count];
  for (int k = 0; k < count; ++k) rows[k] = warp.row<Bits>(instruction.operands[k]);
  const Operand address = instruction.operands[count];
  if (const char* parameter = common_parameter(warp, instruction, address, lanes, count * sizeof(T))) {
    for (int k = 0; k < count; ++k)
      broadcast(rows[k], widened(reinterpret_cast<const T*>(parameter)[k]), lanes);
    return;
  }
  Targets targets;
  resolve(warp, instruction, address, lanes, count * sizeof(T), AccessKind::read, targets);
  if constexpr (sizeof(T) >= 4) {
    if (is_uniform(targets, lanes)) return load_warp<T, count>(targets, rows);
  }
  const Mask inverted = targets.inverted;
  for (const int lane : LaneRange(lanes)) {
    const T* values = target<T>(targets, lane);
    for (int k = 0; k < count; ++k) rows[k][lane] = widened<T>(values[k] ^ inversion<T>(inverted, lane));
  }
}

// Operands: `count` values, then the address.
template <class T, int count>
void store(Warp& warp, const Instruction& instruction, Mask lanes) {
  const BitsOf<T>* rows[count];
  for (int k = 0; k < count; ++k) rows[k] = warp.row<BitsOf<T>>(instruction.operands[k]);
  Targets targets;
  resolve(warp, instruction, instruction.operands[count], lanes, count * sizeof(T), AccessKind::write,
          targets);
  if constexpr (sizeof(T) >= 4) {
    if (is_uniform(targets, lanes)) return store_warp<T, count>(targets, rows);
  }
  const Mask inverted = targets.inverted;
  const Mask overwriting = targets.overwriting;
  for (const int lane : LaneRange(lanes)) {
    T* values = target<T>(targets, lane);
    for (int k = 0; k < count; ++k) {
      const T value = static_cast<T>(rows[k][lane]) ^ inversion<T>(inverted, lane);
      if ((overwriting & lane_bit(lane)) != 0 && values[k] != value)
        report_overwrite(warp, instruction, lane, targets);
      values[k] = value;
    }
  }
}

template <class T>
Handler access_handler(bool loads, int count) {
  using Unsigned = std::make_unsigned_t<T>;
  if (loads) return count == 1 ? load<T, 1> : count == 2 ? load<T, 2> : load<T, 4>;
  return count == 1 ? store<Unsigned, 1> : count == 2 ? store<Unsigned, 2> : store<Unsigned, 4>;
}

Handler access_handler(bool loads, int count, Type type) {
  const bool is_signed = type.is_signed();
  switch (type.bytes) {
    case 1:
      return is_signed ? access_handler<std::int8_t>(loads, count)
                       : access_handler<std::uint8_t>(loads, count);
    case 2:
      return is_signed ? access_handler<std::int16_t>(loads, count)
                       : access_handler<std::uint16_t>(loads, count);
    case 4: return access_handler<U32>(loads, count);
    default: return access_handler<U64>(loads, count);
  }
}

void fence(Warp& warp, const Instruction& /*instruction*/, Mask /*lanes*/) {
  warp.block->global_races.release(warp.block->races.tick());
}

void decode_access(Builder& builder, Statement& statement, bool loads) {
  Instruction access = take_access_modifiers(statement);
  const int count = statement.take("v2") ? 2 : statement.take("v4") ? 4 : 1;
  const Type type = statement.take_type();
  const OperandText& values = statement[loads ? 0 : 1];
  if (values.count != count) statement.unsupported();
  access.handler = access_handler(loads, count, type);
  access.read_only = loads && statement.take("nc");
  access.results = loads ? count : 0;
  builder.set_address(access, count, statement[loads ? 1 : 0]);
  for (int k = 0; k < count; ++k) {
    // A store truncates, so a narrow value needs no extension first.
    access.operands[k] = loads ? builder.result(values.items[k], type)
                               : builder.source(values.items[k], type.bytes < 4 ? type_b32 : type);
  }
  builder.append(access);
  if (loads && access.strong) builder.block().polls = true;
}

}  // namespace

// Accesses take effect at once and in order, so scopes and cache hints change nothing.
Instruction take_access_modifiers(Statement& statement) {
  constexpr StateSpace spaces[] = {StateSpace::generic,   StateSpace::global,    StateSpace::shared,
                                   StateSpace::parameter, StateSpace::local,     StateSpace::constant,
                                   StateSpace::shared,    StateSpace::parameter, StateSpace::parameter};
  Instruction access;
  access.space = spaces[1 + statement.take_one_of({"global", "shared", "param", "local", "const",
                                                   "shared::cta", "param::entry", "param::func"})];
  access.releases = statement.has("release") || statement.has("acq_rel");
  access.strong = statement.take_one_of({"weak", "volatile", "relaxed", "acquire", "release", "acq_rel"}) > 0;
  statement.take_one_of({"cta", "gpu", "sys"});
  statement.take_one_of({"ca", "cg", "cs", "lu", "cv", "wb", "wt"});
  statement.drop_prefixed("L1::");
  statement.drop_prefixed("L2::");
  return access;
}

bool decode_load_store(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (opcode == "ld" || opcode == "ldu" || opcode == "st") {
    decode_access(builder, statement, opcode != "st");
  } else if (opcode == "membar" || opcode == "fence" || opcode == "prefetch") {
    take_access_modifiers(statement);
    statement.take_one_of({"gl", "sc", "L1", "L2"});
    if (opcode != "prefetch") builder.emit(fence, {}, {});
  } else if (opcode == "createpolicy") {
    // A hint, so any value will do.
    take_access_modifiers(statement);
    statement.take_one_of({"fractional", "range"});
    const Operand zero = builder.constant(0, statement.take_type());
    builder.emit(add_handler(type_b64), {builder.result(statement[0], type_b64)}, {zero, zero});
  } else if (opcode == "nanosleep") {
    statement.take_type();
    builder.block().polls = true;
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
