// Barriers, shuffles, votes and reductions. Each ends a basic block whose Exit brings the threads together;
// the exchange itself opens the next block.
#include "instructions/lanewise.hpp"
#include "machine/shuffle.hpp"

namespace qw::sim {
namespace {

void name_members(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Mask* members = warp.row<Mask>(instruction.operands[0]);
  Mask included = 0;
  for (int lane = 0; lane < warp_size; ++lane) included |= members[lane] & lane_bit(lane);
  if (const Mask strangers = lanes & ~included) {
    const int lane = first_lane(strangers);
    warp.fault(instruction.line, lane, cudaErrorIllegalInstruction,
               text("lane %d is not in its own member mask %#010x", lane, members[lane]));
  }
  blend(warp.members.data(), members, lanes);
  warp.block->races.exchange(warp.index);
}

void wait_for_members(Builder& builder, const Statement& statement, Exit exit) {
  builder.emit(name_members, {}, {builder.source(statement[statement.size() - 1], type_b32)});
  builder.end_block(exit);
}

// Operands: value, in-range predicate; source, lane or distance, segment mask << 8 | bound.
// A lane that does not take part has no defined value, so it gives all ones, a NaN.
void shuffle(Warp& warp, const Instruction& instruction, Mask lanes) {
  const auto& operands = instruction.operands;
  alignas(32) U32 values[warp_size] = {};
  Mask in_range = 0;
  for (const int lane : LaneRange(lanes)) {
    int from = shuffle_source(static_cast<ShuffleMode>(instruction.immediate), lane,
                              warp.row<U32>(operands[3])[lane], warp.row<U32>(operands[4])[lane]);
    if (from >= 0) {
      in_range |= lane_bit(lane);
    } else {
      from = lane;
    }
    const bool takes_part = (lanes & warp.members[lane] & lane_bit(from)) != 0;
    values[lane] = takes_part ? warp.row<U32>(operands[2])[from] : ~U32{0};
  }
  blend(warp.row<U32>(operands[0]), values, lanes);
  warp.set_predicate(operands[1], in_range, lanes);
}

enum Vote : std::uint8_t { all, any, uniform, ballot };

void vote(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Mask ayes = warp.predicate(instruction.operands[1]);
  for (const int lane : LaneRange(lanes)) {
    const Mask voters = warp.members[lane] & lanes;
    const Mask cast = ayes & voters;
    if (instruction.immediate == ballot) {
      warp.row<Mask>(instruction.operands[0])[lane] = cast;
    } else {
      const bool answers[] = {cast == voters, cast != 0, cast == voters || cast == 0};
      warp.set_predicate(instruction.operands[0], answers[instruction.immediate] ? all_lanes : 0,
                         lane_bit(lane));
    }
  }
}

// Operands: mask, all-equal predicate; value. The immediate is 1 for match.all.
template <class T>
void match(Warp& warp, const Instruction& instruction, Mask lanes) {
  const T* values = warp.row<T>(instruction.operands[2]);
  alignas(32) Mask results[warp_size] = {};
  Mask unanimous = 0;
  for (const int lane : LaneRange(lanes)) {
    const Mask voters = warp.members[lane] & lanes;
    for (const int other : LaneRange(voters))
      results[lane] |= values[other] == values[lane] ? lane_bit(other) : 0;
    if (results[lane] == voters) {
      unanimous |= lane_bit(lane);
    } else if (instruction.immediate == 1) {
      results[lane] = 0;
    }
  }
  blend(warp.row<Mask>(instruction.operands[0]), results, lanes);
  warp.set_predicate(instruction.operands[1], unanimous, lanes);
}

// The immediate picks add, min, max, and, or or xor.
template <class T>
void reduce(Warp& warp, const Instruction& instruction, Mask lanes) {
  const T* values = warp.row<T>(instruction.operands[1]);
  alignas(32) U32 results[warp_size] = {};
  for (const int lane : LaneRange(lanes)) {
    T total = values[lane];
    for (const int other : LaneRange(warp.members[lane] & lanes & ~lane_bit(lane))) {
      const T value = values[other];
      const T totals[] = {static_cast<T>(static_cast<U32>(total) + value),
                          std::min(total, value),
                          std::max(total, value),
                          total & value,
                          total | value,
                          total ^ value};
      total = totals[instruction.immediate];
    }
    results[lane] = total;
  }
  blend(warp.row<U32>(instruction.operands[0]), results, lanes);
}

void active_mask(Warp& warp, const Instruction& instruction, Mask lanes) {
  for (const int lane : LaneRange(lanes)) warp.row<Mask>(instruction.operands[0])[lane] = lanes;
}

void cast_block_votes(Warp& warp, const Instruction& instruction, Mask lanes) {
  warp.block->votes_cast += std::popcount(warp.predicate(instruction.operands[0]) & lanes);
}

enum BlockVote : std::uint8_t { tally, everyone, anyone };

void read_block_votes(Warp& warp, const Instruction& instruction, Mask lanes) {
  const unsigned votes = warp.block->votes;
  if (instruction.immediate == tally) {
    for (const int lane : LaneRange(lanes)) warp.row<U32>(instruction.operands[0])[lane] = votes;
  } else {
    const bool answer = instruction.immediate == everyone ? votes == warp.launch->threads() : votes != 0;
    warp.set_predicate(instruction.operands[0], answer ? all_lanes : 0, lanes);
  }
}

int take_mode(Statement& statement, std::initializer_list<std::string_view> modes) {
  const int mode = statement.take_one_of(modes);
  if (mode < 0) statement.unsupported();
  return mode;
}

// Only barriers of the whole block: one with a thread count is unknown.
void decode_barrier(Builder& builder, Statement& statement) {
  statement.take("cta");
  statement.take("aligned");
  if (statement.take("warp") && statement.take("sync")) {
    wait_for_members(builder, statement, Exit::warp_barrier);
  } else if (statement.take("sync") && statement.size() == 1) {
    builder.end_block(Exit::block_barrier);
  } else if (statement.take("red") && statement.size() == 3) {
    const int mode = take_mode(statement, {"popc", "and", "or"});
    builder.emit(cast_block_votes, {}, {builder.source(statement[2], type_pred)});
    builder.end_block(Exit::block_barrier);
    builder.emit(read_block_votes, {builder.result(statement[0], statement.take_type())}, {}, mode);
  } else {
    statement.unsupported();
  }
}

void decode_exchange(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (!statement.take("sync")) statement.unsupported();
  const Type type = statement.take_type();
  wait_for_members(builder, statement, Exit::gather);
  const Operand result = builder.result(statement[0], opcode == "vote" ? type : type_b32);
  const auto flag = [&] { return builder.result(statement[0].items[1], type_pred); };
  const auto source = [&](int index) { return builder.source(statement[index], type); };
  if (opcode == "shfl") {
    builder.emit(shuffle, {result, flag()}, {source(1), source(2), source(3)},
                 take_mode(statement, {"up", "down", "bfly", "idx"}));
  } else if (opcode == "vote") {
    builder.emit(vote, {result}, {builder.source(statement[1], type_pred)},
                 take_mode(statement, {"all", "any", "uni", "ballot"}));
  } else if (opcode == "match") {
    builder.emit(type.bytes == 8 ? match<U64> : match<U32>, {result, flag()}, {source(1)},
                 take_mode(statement, {"any", "all"}));
  } else {
    if (type.is_float()) statement.unsupported();
    builder.emit(type.is_signed() ? reduce<S32> : reduce<U32>, {result}, {source(1)},
                 take_mode(statement, {"add", "min", "max", "and", "or", "xor"}));
  }
}

bool is_barrier(std::string_view opcode) { return opcode == "bar" || opcode == "barrier"; }

}  // namespace

bool is_collective(std::string_view opcode) {
  return is_barrier(opcode) || opcode == "shfl" || opcode == "vote" || opcode == "match" || opcode == "redux";
}

bool decode_collective(Builder& builder, Statement& statement) {
  const std::string_view opcode = statement.opcode();
  if (is_barrier(opcode)) {
    decode_barrier(builder, statement);
  } else if (is_collective(opcode)) {
    decode_exchange(builder, statement);
  } else if (opcode == "activemask") {
    builder.emit(active_mask, statement, statement.take_type(), {});
  } else if (opcode == "griddepcontrol") {
    // Kernels of one stream never overlap here, so there is nothing to wait for or to let start.
    take_mode(statement, {"wait", "launch_dependents"});
  } else {
    return false;
  }
  return true;
}

}  // namespace qw::sim
