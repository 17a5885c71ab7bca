// mov, selp, cvta and the special registers.
#include "instructions/lanewise.hpp"

namespace qw::sim {
namespace {

template <class T>
T identity(T value) {
  return value;
}
U64 join_words(U32 low, U32 high) { return U64{high} << 32 | low; }
U32 join_halves(U32 low, U32 high) { return high << 16 | low; }
U32 join_bytes(U32 low, U32 high) { return high << 8 | low; }
template <class T>
U32 bits_from(T value, U32 position) {
  return static_cast<U32>(value >> (position % (8 * sizeof(T))));
}
U64 shared_offset(U64 address) { return address - shared_window; }

// A table, because a shift by the lane number does not vectorise for every width.
template <class T>
constexpr auto lane_bits = [] {
  std::array<T, warp_size> bits{};
  for (int lane = 0; lane < warp_size; ++lane) bits[lane] = lane_bit(lane);
  return bits;
}();

template <class T>
void choose(T* to, const T* chosen, const T* otherwise, Mask lanes) {
  alignas(32) T merged[warp_size];
  for (int lane = 0; lane < warp_size; ++lane) {
    const T keep = (lanes & lane_bits<T>[lane]) != 0 ? ~T{0} : 0;
    merged[lane] = (chosen[lane] & keep) | (otherwise[lane] & ~keep);
  }
  copy_row(to, merged);
}

template <class T>
void select(Warp& warp, const Instruction& instruction, Mask lanes) {
  const auto& operands = instruction.operands;
  alignas(32) T scratch[warp_size];
  T* const result = warp.row<T>(operands[0]);
  choose(lanes == all_lanes ? result : scratch, warp.row<T>(operands[1]), warp.row<T>(operands[2]),
         warp.predicate(operands[3]));
  if (lanes != all_lanes) blend(result, scratch, lanes);
}

// The first twelve are x, y and z of the thread, the block's extents, the block and the grid's extents.
constexpr std::array<std::string_view, 22> special_names = {
    "%tid.x",          "%tid.y",       "%tid.z",
    "%ntid.x",         "%ntid.y",      "%ntid.z",
    "%ctaid.x",        "%ctaid.y",     "%ctaid.z",
    "%nctaid.x",       "%nctaid.y",    "%nctaid.z",
    "%laneid",         "%warpid",      "%lanemask_eq",
    "%lanemask_lt",    "%lanemask_le", "%lanemask_gt",
    "%lanemask_ge",    "WARP_SZ",      "%dynamic_smem_size",
    "%total_smem_size"};

void thread_coordinates(const Warp& warp, int axis, U32* values) {
  const Dim3& extents = warp.launch->block;
  const unsigned first = warp.thread(0);
  if (axis == 0 && extents[0] >= first + warp_size) {
    for (int lane = 0; lane < warp_size; ++lane) values[lane] = first + lane;
    return;
  }
  Dim3 position{first % extents[0], first / extents[0] % extents[1], first / extents[0] / extents[1]};
  for (int lane = 0; lane < warp_size; ++lane) {
    values[lane] = position[axis];
    for (int k = 0; k < 3 && ++position[k] == extents[k]; ++k) position[k] = 0;
  }
}

void read_special(Warp& warp, const Instruction& instruction, Mask lanes) {
  const KernelLaunch& launch = *warp.launch;
  const int which = instruction.immediate;
  alignas(32) U32 values[warp_size];
  const auto fill = [&](auto value_of) {
    for (int lane = 0; lane < warp_size; ++lane) values[lane] = value_of(lane);
  };
  if (which < 3) {
    thread_coordinates(warp, which, values);
  } else if (which < 12) {
    const U32 value = (which < 6 ? launch.block : which < 9 ? warp.block->index : launch.grid)[which % 3];
    fill([value](int /*lane*/) { return value; });
  } else {
    fill([&](int lane) {
      const U32 own = lane_bit(lane);
      const U32 below = own - 1;
      return std::array<U32, 10>{static_cast<U32>(lane),
                                 warp.index,
                                 own,
                                 below,
                                 below | own,
                                 ~(below | own),
                                 ~below,
                                 warp_size,
                                 launch.dynamic_shared_bytes,
                                 launch.shared_bytes()}[which - 12];
    });
  }
  blend(warp.row<U32>(instruction.operands[0]), values, lanes);
}

void pack(Builder& builder, const Statement& statement, Type type) {
  const OperandText& parts = statement[1];
  const Type part{Type::untyped, static_cast<std::uint8_t>(type.bytes / parts.count)};
  const auto join = [](int bytes) {
    return bytes == 4 ? lanewise<join_words> : bytes == 2 ? lanewise<join_halves> : lanewise<join_bytes>;
  };
  const auto half = [&](int index) {
    if (parts.count == 2) return builder.source(parts.items[index], part);
    return builder.compute(
        join(part.bytes), type_b32,
        {builder.source(parts.items[2 * index], part), builder.source(parts.items[2 * index + 1], part)});
  };
  builder.emit(join(type.bytes / 2), {builder.result(statement[0], type)}, {half(0), half(1)});
}

void unpack(Builder& builder, const Statement& statement, Type type) {
  const OperandText& parts = statement[0];
  const Operand whole = builder.source(statement[1], type);
  for (int i = 0; i < parts.count; ++i) {
    builder.emit(by_width<bits_from<U32>, bits_from<U64>>(type), {builder.result(parts.items[i], type_b32)},
                 {whole, builder.constant(8 * type.bytes / parts.count * i, type_b32)});
  }
}

void decode_mov(Builder& builder, Statement& statement) {
  const Type type = statement.take_type();
  if (type == type_pred) {
    builder.emit(predicate_handler(Logic::conjunction), statement, type, {type});
  } else if (statement[1].count > 1) {
    pack(builder, statement, type);
  } else if (statement[0].count > 1) {
    unpack(builder, statement, type);
  } else {
    builder.emit(by_width<identity<U32>, identity<U64>>(type), statement, type, {type});
  }
}

// Only shared addresses differ from their generic form.
void decode_cvta(Builder& builder, Statement& statement) {
  const bool from_generic = statement.take("to");
  const StateSpace space = take_access_modifiers(statement).space;
  if (statement.take_type().bytes != 8) statement.unsupported();
  if (space == StateSpace::shared && !from_generic) {
    builder.emit(add_handler(type_b64), {builder.result(statement[0], type_b64)},
                 {builder.source(statement[1], type_b64), builder.constant(shared_window, type_b64)});
  } else {
    builder.emit(space == StateSpace::shared ? lanewise<shared_offset> : lanewise<identity<U64>>, statement,
                 type_b64, {type_b64});
  }
}

}  // namespace

void blend(U32* to, const U32* from, Mask lanes) { choose(to, from, to, lanes); }
void blend(U64* to, const U64* from, Mask lanes) { choose(to, from, to, lanes); }

std::optional<Operand> read_special_register(Builder& builder, std::string_view name) {
  for (std::size_t i = 0; i < special_names.size(); ++i) {
    if (name == special_names[i]) return builder.compute(read_special, type_b32, {}, static_cast<S32>(i));
  }
  return std::nullopt;
}

bool decode_move(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (opcode == "mov") {
    decode_mov(builder, statement);
  } else if (opcode == "selp") {
    const Type type = statement.take_type();
    builder.emit(type.bytes == 8 ? select<U64> : select<U32>, statement, type, {type, type, type_pred});
  } else if (opcode == "cvta") {
    decode_cvta(builder, statement);
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
