// cp.async. The bytes arrive at once, but count as in flight until their thread has waited for them.
#include <cstring>

#include "instructions/lanewise.hpp"
#include "machine/access.hpp"

namespace qw::sim {
namespace {

constexpr unsigned widest_copy = 16;
using Bytes = std::array<std::array<char, widest_copy>, warp_size>;

void fetch(Warp& warp, const Instruction& source, Mask lanes, unsigned first, unsigned width, Bytes& bytes) {
  if (lanes == 0) return;
  Instruction part = source;
  part.immediate += static_cast<std::int32_t>(first);
  Targets targets;
  resolve(warp, part, part.operands[1], lanes, width, AccessKind::read, targets);
  for (const int lane : LaneRange(lanes)) {
    const char flip = (targets.inverted & lane_bit(lane)) != 0 ? -1 : 0;
    for (unsigned i = 0; i < width; ++i)
      bytes[lane][first + i] = static_cast<char>(pointer_to(targets.pointers[lane])[i] ^ flip);
  }
}

// Operands: the shared address, the global one, and how many bytes to read. The rest become zeros.
template <unsigned width>
void copy_async(Warp& warp, const Instruction& instruction, Mask lanes) {
  const U32* sizes = warp.row<U32>(instruction.operands[2]);
  Mask whole = 0;
  for (const int lane : LaneRange(lanes)) {
    if (sizes[lane] > width) {
      warp.fault(instruction.line, lane, cudaErrorIllegalInstruction,
                 text("cp.async of %u bytes has a source of %u", width, sizes[lane]));
    }
    if (sizes[lane] != 0 &&
        (warp.row<U64>(instruction.operands[1])[lane] + instruction.immediate) % width != 0) {
      warp.fault(instruction.line, lane, cudaErrorMisalignedAddress,
                 text("the source of a cp.async of %u bytes is misaligned", width));
    }
    if (sizes[lane] == width) whole |= lane_bit(lane);
  }
  Bytes bytes{};
  fetch(warp, instruction, whole, 0, width, bytes);
  for (const int lane : LaneRange(lanes & ~whole)) {
    for (unsigned i = 0; i < sizes[lane]; ++i) fetch(warp, instruction, lane_bit(lane), i, 1, bytes);
  }

  const Instruction store{
      .line = instruction.line, .narrow_address = true, .asynchronous = true, .space = StateSpace::shared};
  Targets targets;
  resolve(warp, store, instruction.operands[0], lanes, width, AccessKind::write, targets);
  for (const int lane : LaneRange(lanes)) {
    char* const place = pointer_to(targets.pointers[lane]);
    if ((targets.overwriting & lane_bit(lane)) != 0 && std::memcmp(place, bytes[lane].data(), width) != 0)
      report_overwrite(warp, store, lane, targets);
    std::memcpy(place, bytes[lane].data(), width);
  }
}

void commit_copies(Warp& warp, const Instruction& /*instruction*/, Mask lanes) {
  warp.block->races.commit_copies(warp.index, lanes);
}

void await_copies(Warp& warp, const Instruction& instruction, Mask lanes) {
  warp.block->races.await_copies(warp.index, lanes, instruction.immediate);
}

void size_unless_ignored(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Mask ignored = warp.predicate(instruction.operands[1]);
  for (const int lane : LaneRange(lanes))
    warp.row<U32>(instruction.operands[0])[lane] =
        (ignored & lane_bit(lane)) != 0 ? 0 : instruction.immediate;
}

// The last operands are optional: the source's size, or a predicate that makes it 0; and a cache policy.
void decode_copy(Builder& builder, Statement& statement) {
  const bool has_policy = statement.has("L2::cache_hint");
  const int level = statement.take_one_of({"ca", "cg"});
  const U64 width = literal_bits(statement[2].items[0]);
  if (level < 0 || statement.take_one_of({"shared", "shared::cta"}) < 0 ||
      (width != 16 && (level == 1 || (width != 4 && width != 8))))
    statement.unsupported();
  Instruction access = take_access_modifiers(statement);
  access.handler = width == 4 ? copy_async<4> : width == 8 ? copy_async<8> : copy_async<widest_copy>;
  access.operands[0] = builder.source(statement[0], type_b32);
  builder.set_address(access, 1, statement[1]);
  access.operands[2] = builder.constant(width, type_b32);
  if (statement.size() > (has_policy ? 4 : 3)) {
    access.operands[2] =
        builder.is_predicate(statement[3].items[0])
            ? builder.compute(size_unless_ignored, type_b32, {builder.source(statement[3], type_pred)},
                              static_cast<S32>(width))
            : builder.source(statement[3], type_b32);
  }
  builder.append(access);
}

}  // namespace

bool decode_async_copy(Builder& builder, Statement& statement) {
  if (statement.opcode() != "cp" || !statement.take("async")) return false;
  const bool waits_for_all = statement.take("wait_all");
  if (waits_for_all || statement.take("commit_group")) {
    builder.emit(commit_copies, {}, {});
    if (waits_for_all) builder.emit(await_copies, {}, {});
  } else if (statement.take("wait_group")) {
    builder.emit(await_copies, {}, {}, static_cast<S32>(literal_bits(statement[0].items[0])));
  } else {
    decode_copy(builder, statement);
  }
  return true;
}

}  // namespace qw::sim
