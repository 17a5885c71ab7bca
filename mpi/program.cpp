// An exchange goes in chunks, so that its buffers are small and stay in a cache, and so that one chunk
// travels while the next is transformed. A transform writes its chunk with the dimension that the next layout
// cuts outermost, which leaves each rank's share in one piece: that is the packing. Whatever is in one piece
// already, on either side, is not copied.
#include "mpi/program.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::mpi::detail {
namespace {

/// The buffers hold up to five chunks. Within what that allows, messages are kept long enough to fill a
/// network.
constexpr std::int64_t least_chunks = 8;
constexpr std::int64_t least_chunks_of_lone_exchange = 4;
constexpr std::int64_t most_chunks = 128;
constexpr std::int64_t least_chunk_bytes = std::int64_t{4} << 10;
constexpr std::int64_t preferred_message_bytes = std::int64_t{512} << 10;

/// A box in a buffer. Strides count elements.
struct BoxInBuffer {
  BufferAddress address;
  Box box;
  Extents strides;
  int width = 1;

  [[nodiscard]] BufferAddress at(const Box& part) const {
    BufferAddress place = address;
    for (std::size_t d = 0; d < strides.size(); ++d)
      place.offset += (part.begin[d] - box.begin[d]) * strides[d] * width;
    return place;
  }

  [[nodiscard]] Footprint footprint(const Box& part) const {
    return {extents_of(part), strides, width, "box"};
  }
};

/// With no gaps, and row-major but for an outermost dimension.
BoxInBuffer compact(BufferAddress address, const Box& box, int width, std::size_t outermost = 0) {
  Extents model(box.begin.size());
  std::iota(model.rbegin(), model.rend(), 1);
  model[outermost] = std::ssize(model) + 1;
  BoxInBuffer held{address, box, {}, width};
  compact_strides(extents_of(box), model, 1, held.strides);
  return held;
}

Extents longest_extents(const BoxLayout& layout) {
  Extents longest(layout.front().begin.size(), 1);
  for (const Box& box : layout) {
    for (std::size_t d = 0; d < longest.size(); ++d)
      longest[d] = std::max(longest[d], box.end[d] - box.begin[d]);
  }
  return longest;
}

/// What all ranks must agree on about an exchange.
struct Chunking {
  std::size_t dimension = 0;
  std::int64_t count = 1;
  bool with_work = false;
  std::size_t outermost = 0;  // in a message
};

Chunking chunking_of(const LocalTransform& local, const BoxLayout& next, std::int64_t real_size, bool lone) {
  const Extents sent = longest_extents(*local.after.layout);
  const Extents received = longest_extents(next);
  const std::int64_t bytes = largest_volume(*local.after.layout) * local.after.width * real_size;
  const std::int64_t enough = std::clamp<std::int64_t>(bytes / least_chunk_bytes, 1,
                                                       lone ? least_chunks_of_lone_exchange : least_chunks);
  const auto is_free = [&](std::size_t d) { return std::ranges::count(local.dimensions, d) == 0; };

  // A chunk should reach all the receivers, and not fill the box of one.
  DimensionList all(sent.size());
  std::iota(all.begin(), all.end(), 0);
  const std::size_t best = std::ranges::max(all, {}, [&](std::size_t d) {
    return std::pair(std::min({sent[d], received[d], enough}), is_free(d));
  });
  std::int64_t message_bytes = bytes;
  for (const std::size_t d : all) message_bytes /= divide_up(sent[d], received[d]);
  const std::int64_t wanted = std::max(enough * divide_up(sent[best], received[best]),
                                       std::min(message_bytes / preferred_message_bytes, most_chunks));
  Chunking chunking{best, enough == 1 ? 1 : std::min(wanted, sent[best])};
  chunking.with_work = local.work && !local.multiplies && (is_free(best) || chunking.count == 1);

  std::erase_if(all, [&](std::size_t d) { return received[d] >= sent[d]; });
  if (chunking.with_work && all.size() == 1 && all.front() + 1 < sent.size())
    chunking.outermost = all.front();
  return chunking;
}

/// Some peers, each with the part of the array that goes to it or comes from it.
using PeerBlocks = std::vector<std::pair<int, Box>>;

/// Peers with an empty part are left out.
PeerBlocks blocks_of(const std::vector<int>& peers, const std::function<Box(std::size_t peer)>& part_for) {
  PeerBlocks blocks;
  for (const int peer : peers) {
    Box block = part_for(static_cast<std::size_t>(peer));
    if (volume_of(block) > 0) blocks.emplace_back(peer, std::move(block));
  }
  return blocks;
}

class ProgramBuilder {
 public:
  ProgramBuilder(std::size_t rank, Precision precision) : rank_(rank), precision_(precision) {}

  RankProgram build(const std::vector<LocalTransform>& locals) && {
    BoxInBuffer now = hold(BufferId::input, locals.front().before);
    for (auto local = locals.begin(); local + 1 != locals.end(); ++local) {
      const LocalTransform& next = *(local + 1);
      const Chunking chunking = chunking_of(
          *local, *next.before.layout, static_cast<std::int64_t>(real_bytes(precision_)), locals.size() == 2);
      if (local->work && !chunking.with_work) {
        const bool in_place = now.address.buffer != BufferId::input && keeps_layout(*local);
        now = work_on_whole(*local, now, in_place ? now.address.buffer : other_than(now));
      }
      const bool ends = local + 2 == locals.end() && keeps_layout(next);
      BoxInBuffer target = hold(ends ? BufferId::output : other_than(now), next.before);
      exchange(*local, chunking, now, *next.before.layout, target);
      now = std::move(target);
    }
    if (locals.back().work) work_on_whole(locals.back(), now, BufferId::output);
    return std::move(program_);
  }

 private:
  static BufferId other_than(const BoxInBuffer& held) {
    return held.address.buffer == BufferId::first ? BufferId::second : BufferId::first;
  }

  [[nodiscard]] bool keeps_layout(const LocalTransform& local) const {
    return local.before.width == local.after.width &&
           same_box((*local.before.layout)[rank_], (*local.after.layout)[rank_]);
  }

  BoxInBuffer reserve(BoxInBuffer held) {
    std::int64_t& reals = program_.reals.at(static_cast<std::size_t>(held.address.buffer));
    reals = std::max(reals, held.address.offset + volume_of(held.box) * held.width);
    return held;
  }

  BoxInBuffer hold(BufferId buffer, const LocalEnd& end) {
    return reserve(compact({buffer}, (*end.layout)[rank_], end.width));
  }

  /// With no `local` it is a copy. Calls with the same arrays share their task.
  void add(std::vector<TaskCall>& calls, const LocalTransform* local, const BoxInBuffer& from,
           const Box& source, const BoxInBuffer& to, const Box& result) {
    if (volume_of(source) == 0) return;
    const LocalArrays arrays{from.footprint(source), to.footprint(result),
                             local != nullptr && from.address.buffer == to.address.buffer,
                             from.address.buffer != BufferId::input};
    const auto [known, is_new] = tasks_.try_emplace(
        {local, arrays.input.shape, arrays.input.strides, arrays.output.strides, from.width},
        program_.tasks.size());
    if (is_new)
      program_.tasks.push_back({arrays, local != nullptr ? local->work(arrays) : copying(precision_, arrays),
                                local == nullptr, local != nullptr && local->multiplies});
    calls.push_back({known->second, from.at(source), to.at(result)});
  }

  BoxInBuffer work_on_whole(const LocalTransform& local, const BoxInBuffer& from, BufferId buffer) {
    BoxInBuffer to = hold(buffer, local.after);
    add(program_.rounds.emplace_back().before, &local, from, from.box, to, to.box);
    return to;
  }

  /// The messages for some blocks of an array, which go through `packing` unless each is in one piece.
  Messages messages_for(const PeerBlocks& blocks, const BoxInBuffer& array, std::size_t outermost,
                        BufferAddress packing, const std::function<void(const BoxInBuffer& packed)>& copy) {
    const bool direct = std::ranges::all_of(blocks, [&](const auto& block) {
      return array.footprint(block.second).strides ==
             compact({}, block.second, array.width, outermost).footprint(block.second).strides;
    });
    Messages messages{direct ? array.address.buffer : packing.buffer, {}};
    for (const auto& [peer, block] : blocks) {
      messages.list.push_back(
          {peer, direct ? array.at(block).offset : packing.offset, volume_of(block) * array.width});
      if (direct) continue;
      copy(reserve(compact(packing, block, array.width, outermost)));
      packing.offset += messages.list.back().count;
    }
    return messages;
  }

  void exchange(const LocalTransform& local, const Chunking& chunking, const BoxInBuffer& from,
                const BoxLayout& next, const BoxInBuffer& target) {
    const BoxLayout& senders = *local.after.layout;
    std::vector<int> destinations;
    std::vector<int> sources;
    for (std::size_t peer = 0; peer < next.size(); ++peer) {
      if (peer != rank_ && meet(senders[rank_], next[peer])) destinations.push_back(static_cast<int>(peer));
      if (peer != rank_ && meet(senders[peer], next[rank_])) sources.push_back(static_cast<int>(peer));
    }
    for (std::int64_t c = 0; c < chunking.count; ++c) {
      const auto chunk_of = [&](const Box& box) {
        return part_of(box, chunking.dimension, c, chunking.count);
      };
      const Box chunk = chunk_of(senders[rank_]);
      const PeerBlocks sent =
          blocks_of(destinations, [&](std::size_t peer) { return intersection(chunk, next[peer]); });
      const PeerBlocks received = blocks_of(
          sources, [&](std::size_t peer) { return intersection(chunk_of(senders[peer]), target.box); });

      Round round{.before = {},
                  .communicates = true,
                  .sends = {},
                  .receives = {},
                  .after = {},
                  .ends_exchange = c + 1 == chunking.count};
      BufferAddress packing{c % 2 == 0 ? BufferId::outgoing : BufferId::next_outgoing};
      const BoxInBuffer source =
          chunking.with_work ? reserve(compact(packing, chunk, local.after.width, chunking.outermost)) : from;
      if (chunking.with_work) {
        add(round.before, &local, from, chunk_of(from.box), source, chunk);
        packing.offset = volume_of(chunk) * source.width;
      }
      round.sends = messages_for(sent, source, chunking.outermost, packing, [&](const BoxInBuffer& packed) {
        add(round.before, nullptr, source, packed.box, packed, packed.box);
      });
      const Box own = intersection(chunk, target.box);
      add(round.before, nullptr, source, own, target, own);
      round.receives = messages_for(received, target, chunking.outermost, {BufferId::incoming},
                                    [&](const BoxInBuffer& packed) {
                                      add(round.after, nullptr, packed, packed.box, target, packed.box);
                                    });
      program_.rounds.push_back(std::move(round));
    }
    ++program_.exchanges;
  }

  std::size_t rank_;
  Precision precision_;
  RankProgram program_;
  std::map<std::tuple<const LocalTransform*, Extents, Extents, Extents, int>, std::size_t> tasks_;
};

}  // namespace

RankProgram make_program(const std::vector<LocalTransform>& locals, std::size_t rank, Precision precision) {
  return ProgramBuilder(rank, precision).build(locals);
}

Traffic traffic_of(const RankProgram& program) {
  Traffic traffic;
  for (const Round& round : program.rounds) {
    traffic.messages += std::ssize(round.sends.list);
    for (const Message& message : round.sends.list) traffic.reals += message.count;
  }
  return traffic;
}

std::int64_t own_reals(const RankProgram& program) {
  return std::accumulate(program.reals.begin() + static_cast<int>(BufferId::first), program.reals.end(),
                         std::int64_t{0});
}

}  // namespace qw::mpi::detail
