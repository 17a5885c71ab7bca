// One rank's part in one direction, as rounds of local work and messages. Making it calls neither MPI nor
// CUDA.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mpi/local_transforms.hpp"

namespace qw::mpi::detail {

/// The caller's arrays, two for the layouts in between, two for what is being sent, and one for what arrives.
enum class BufferId : std::uint8_t { input, output, first, second, outgoing, next_outgoing, incoming };
inline constexpr std::size_t buffer_count = 7;

/// Offsets and counts are in reals.
struct BufferAddress {
  BufferId buffer = BufferId::input;
  std::int64_t offset = 0;
};

/// A transform or a copy on one rank, which is planned once and may be called on many chunks.
struct LocalTask {
  LocalArrays arrays;
  ScheduleMaker schedule;
  bool is_copy = false;
  bool multiplies = false;
};

struct TaskCall {
  std::size_t task;
  BufferAddress from;
  BufferAddress to;
};

struct Message {
  int peer;
  std::int64_t offset;
  std::int64_t count;
};

struct Messages {
  BufferId buffer = BufferId::incoming;
  std::vector<Message> list;
};

/// The work of one round can overlap the messages of the round before, unless that one ends an exchange.
struct Round {
  std::vector<TaskCall> before;  // a transform of one chunk, and packing
  bool communicates = false;
  Messages sends;
  Messages receives;
  std::vector<TaskCall> after;  // unpacking
  bool ends_exchange = true;
};

struct RankProgram {
  std::vector<LocalTask> tasks;
  std::vector<Round> rounds;
  std::array<std::int64_t, buffer_count> reals{};  // in each buffer
  int exchanges = 0;
};

RankProgram make_program(const std::vector<LocalTransform>& locals, std::size_t rank, Precision precision);

/// What a rank sends.
struct Traffic {
  std::int64_t reals = 0;
  std::int64_t messages = 0;
};

Traffic traffic_of(const RankProgram& program);

/// The reals in the buffers that are not the caller's.
std::int64_t own_reals(const RankProgram& program);

}  // namespace qw::mpi::detail
