// Branches, convergence, barriers, exchanges between lanes, and special registers.
#include "machine/shuffle.hpp"
#include "sass/opcodes.hpp"
#include "sass/warp.hpp"

namespace qw::sim::sass {
namespace {

void nothing(Warp& /*warp*/, const Instruction& /*in*/, Mask /*lanes*/) {}

std::uint32_t uniform_value(const Warp& warp, const Operand& operand, Mask lanes) {
  return warp.integers(operand)[first_lane(lanes)];
}

// .DIV branches if some of the lanes that it names are elsewhere, and .CONV if none are.
void branch(Warp& warp, const Instruction& in, Mask lanes) {
  if (in.has("DIV") || in.has("CONV")) {
    const Mask members = in.source_count > 1 ? uniform_value(warp, in.sources[0], lanes) : all_lanes;
    if (((members & warp.alive) == warp.active) != in.has("CONV")) return;
  }
  warp.jump(warp.bits(in.sources[in.source_count - 1]), lanes & warp.holds(in.conditions[0]));
}

// The only absolute calls are those of printf and assert, which the run of the PTX serves.
void call(Warp& warp, const Instruction& in, Mask lanes) {
  if (!in.has("ABS")) branch(warp, in, lanes);
}

void return_from_call(Warp& warp, const Instruction& in, Mask lanes) {
  warp.jump(warp.bits(in.sources[0]), lanes & warp.holds(in.conditions[0]));
}

void branch_by_table(Warp& warp, const Instruction& in, Mask lanes) {
  const Words offsets = warp.bits(in.sources[0]);
  const std::uint32_t base = (warp.position + 1) * instruction_bytes + in.sources[1].value;
  warp.jump(each_lane([&](int lane) { return base + offsets[lane]; }), lanes);
}

void exit_lanes(Warp& warp, const Instruction& in, Mask lanes) {
  warp.finish(lanes & warp.holds(in.conditions[0]));
}
void yield(Warp& warp, const Instruction& /*in*/, Mask /*lanes*/) { warp.yield(); }
void trap(Warp& warp, const Instruction& /*in*/, Mask /*lanes*/) {
  warp.fault(cudaErrorLaunchFailure, "trap");
}

Mask& convergence_barrier(Warp& warp, const Operand& operand) { return warp.convergence.at(operand.value); }

void open_region(Warp& warp, const Instruction& in, Mask lanes) {
  convergence_barrier(warp, in.sources[0]) = lanes;
}

void leave_region(Warp& warp, const Instruction& in, Mask lanes) {
  convergence_barrier(warp, in.sources[0]) &= ~(lanes & warp.holds(in.conditions[0]));
}

void close_region(Warp& warp, const Instruction& in, Mask lanes) {
  warp.split_off(lanes);
  warp.gather(convergence_barrier(warp, in.sources[0]));
}

// Saves a convergence barrier to a register, or restores it.
void move_barrier(Warp& warp, const Instruction& in, Mask lanes) {
  Mask& members = convergence_barrier(warp, in.sources[0]);
  if (in.source_count > 1) {
    members = uniform_value(warp, in.sources[1], lanes);
    return;
  }
  warp.write(in.result, each_lane([&](int) { return members; }), lanes);
  if (in.has("CLEAR")) members = 0;
}

void warp_barrier(Warp& warp, const Instruction& in, Mask lanes) {
  warp.split_off(lanes);
  warp.gather(in.has("ALL") ? all_lanes : uniform_value(warp, in.sources[0], lanes));
}

void block_barrier(Warp& warp, const Instruction& in, Mask lanes) {
  warp.split_off(lanes);
  warp.arrival = {};
  if (!warp.gather(all_lanes)) return;
  // One register can hold both the barrier's number and, above it, the count.
  const std::uint32_t first = uniform_value(warp, in.sources[0], lanes);
  warp.arrival = {.instruction = &in,
                  .barrier = first & 15,
                  .threads = uniform_value(warp, in.sources[1], lanes),
                  .votes = static_cast<unsigned>(std::popcount(warp.active & warp.holds(in.conditions[0]))),
                  .voters = static_cast<unsigned>(std::popcount(warp.active))};
}

void read_barrier_votes(Warp& warp, const Instruction& in, Mask lanes) {
  const BarrierArrival& arrival = warp.arrival;
  const bool needs_all = arrival.instruction != nullptr && arrival.instruction->has("AND");
  warp.write(in.result, each_lane([&](int) { return arrival.votes; }), lanes);
  warp.set(in.flags[0], (needs_all ? arrival.votes == arrival.voters : arrival.votes != 0) ? all_lanes : 0,
           lanes);
}

void shuffle(Warp& warp, const Instruction& in, Mask lanes) {
  const Words values = warp.bits(in.sources[0]);
  const Words distances = warp.bits(in.sources[1]);
  const Words limits = warp.bits(in.sources[2]);
  const ShuffleMode mode = in.has("UP")     ? ShuffleMode::up
                           : in.has("DOWN") ? ShuffleMode::down
                           : in.has("BFLY") ? ShuffleMode::butterfly
                                            : ShuffleMode::indexed;
  const auto from =
      each_lane([&](int lane) { return shuffle_source(mode, lane, distances[lane], limits[lane]); });
  warp.write(in.result, each_lane([&](int lane) { return values[from[lane] < 0 ? lane : from[lane]]; }),
             lanes);
  warp.set(in.flags[0], lanes_where([&](int lane) { return from[lane] >= 0; }), lanes);
}

void vote(Warp& warp, const Instruction& in, Mask lanes) {
  const Mask ayes = lanes & warp.holds(in.conditions[0]);
  const bool answer = in.has("ANY") ? ayes != 0 : ayes == lanes || (in.has("EQ") && ayes == 0);
  warp.write(in.result, each_lane([&](int) { return ayes; }), lanes);
  warp.set(in.flags[0], answer ? all_lanes : 0, lanes);
}

void match(Warp& warp, const Instruction& in, Mask lanes) {
  const Longs values = warp.long_bits(in.sources[0]);
  const std::uint64_t kept = in.has("U64") ? ~std::uint64_t{0} : ~0U;
  const Words alike = each_lane([&](int own) {
    const Mask same =
        lanes & lanes_where([&](int lane) { return ((values[lane] ^ values[own]) & kept) == 0; });
    return in.has("ALL") && same != lanes ? 0 : same;
  });
  warp.write(in.result, alike, lanes);
  warp.set(in.flags[0], alike[first_lane(lanes)] == lanes ? all_lanes : 0, lanes);
}

void reduce(Warp& warp, const Instruction& in, Mask lanes) {
  const Words values = warp.bits(in.sources[0]);
  const std::uint32_t bias = in.has("S32") ? 0x80000000 : 0;
  const auto combine = [&](std::uint32_t a, std::uint32_t b) {
    if (in.has("MIN") || in.has("MAX")) return ((a ^ bias) < (b ^ bias)) == in.has("MIN") ? a : b;
    return in.has("SUM") ? a + b : in.has("OR") ? a | b : in.has("XOR") ? a ^ b : a & b;
  };
  std::uint32_t total = values[first_lane(lanes)];
  for (const int lane : LaneRange(lanes & (lanes - 1))) total = combine(total, values[lane]);
  warp.write(in.result, each_lane([&](int) { return total; }), lanes);
}

std::uint64_t special_register(const Warp& warp, Special name, int lane) {
  const Dim3& extents = warp.grid->launch.block;
  const unsigned thread = warp.index * warp_size + lane;
  const Mask own = lane_bit(lane);
  switch (name) {
    case Special::thread_x: return thread % extents[0];
    case Special::thread_y: return thread / extents[0] % extents[1];
    case Special::thread_z: return thread / extents[0] / extents[1];
    case Special::block_x: return warp.block->index[0];
    case Special::block_y: return warp.block->index[1];
    case Special::block_z: return warp.block->index[2];
    case Special::lane: return lane;
    case Special::lanes_equal: return own;
    case Special::lanes_below: return own - 1;
    case Special::lanes_up_to: return own | (own - 1);
    case Special::lanes_above: return ~(own | (own - 1));
    case Special::lanes_from: return ~(own - 1);
    case Special::clock: return warp.grid->clock;
    case Special::clock_high: return warp.grid->clock >> 32;
    case Special::shared_window: return shared_window >> 32;
    case Special::local_window: return local_window >> 32;
    default: return 0;
  }
}

template <bool may_be_long>
void read_special(Warp& warp, const Instruction& in, Mask lanes) {
  const auto name = static_cast<Special>(in.sources[0].value);
  const Longs values = each_lane([&](int lane) { return special_register(warp, name, lane); });
  if (may_be_long && !in.has("32")) return warp.write(in.result, values, lanes);
  warp.write(in.result, each_lane([&](int lane) -> std::uint32_t { return values[lane]; }), lanes);
}

constexpr Opcode control_table[] = {
    {"BRA", branch, Unit::branch, WrittenOperands::nothing},
    {"BRX", branch_by_table, Unit::branch, WrittenOperands::nothing},
    {"BRXU", branch_by_table, Unit::branch, WrittenOperands::nothing},
    {"CALL", call, Unit::branch, WrittenOperands::nothing},
    {"RET", return_from_call, Unit::branch, WrittenOperands::nothing},
    {"EXIT", exit_lanes, Unit::branch, WrittenOperands::nothing},
    {"BPT", trap, Unit::branch, WrittenOperands::nothing},
    {"YIELD", yield, Unit::none, WrittenOperands::nothing},
    {"NANOSLEEP", yield, Unit::none, WrittenOperands::nothing},
    {"BSSY", open_region, Unit::branch, WrittenOperands::nothing},
    {"BREAK", leave_region, Unit::branch, WrittenOperands::nothing},
    {"BSYNC", close_region, Unit::branch, WrittenOperands::nothing},
    {"BMOV", move_barrier, Unit::branch},
    {"WARPSYNC", warp_barrier, Unit::branch, WrittenOperands::nothing},
    {"BAR", block_barrier, Unit::branch, WrittenOperands::nothing, Effect::barrier},
    {"B2R", read_barrier_votes, Unit::special},
    {"SHFL", shuffle, Unit::shared},
    {"VOTE", vote, Unit::integer, WrittenOperands::vote},
    {"VOTEU", vote, Unit::uniform, WrittenOperands::vote},
    {"MATCH", match, Unit::special},
    {"REDUX", reduce, Unit::special},
    {"S2R", read_special<false>, Unit::special},
    {"S2UR", read_special<false>, Unit::special},
    {"CS2R", read_special<true>, Unit::integer},
    {"LDGDEPBAR", nothing, Unit::none, WrittenOperands::nothing, Effect::commit_copies},
    {"DEPBAR", nothing, Unit::none, WrittenOperands::nothing, Effect::wait_for_count},
    {"MEMBAR", nothing, Unit::none, WrittenOperands::nothing, Effect::fence},
    {"LEPC", nothing, Unit::integer},
    {"NOP", nothing, Unit::none, WrittenOperands::nothing},
    {"ERRBAR", nothing, Unit::none, WrittenOperands::nothing},
    {"CGAERRBAR", nothing, Unit::none, WrittenOperands::nothing},
    {"ENDCOLLECTIVE", nothing, Unit::none, WrittenOperands::nothing},
    {"ACQBULK", nothing, Unit::none, WrittenOperands::nothing},
    {"PREEXIT", nothing, Unit::none, WrittenOperands::nothing},
};

}  // namespace

std::span<const Opcode> control_opcodes() { return control_table; }

}  // namespace qw::sim::sass
