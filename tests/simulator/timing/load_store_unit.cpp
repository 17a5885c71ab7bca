#include "timing/load_store_unit.hpp"

#include "machine/traffic.hpp"

namespace qw::sim::timing {
namespace {

constexpr unsigned l1_ways = 16;
constexpr Time shared_latency = 23;
// From an instruction's turn in the pipe until its registers are free again.
constexpr Time operand_latency = 2;
// The work that may wait ahead of the pipe before warps stall.
constexpr Time pipe_queue = 64;
// To L2, in each direction: what each multiprocessor of an A100 gets when all of them read from it.
constexpr double port_bytes_per_cycle = 36;
constexpr std::uint64_t scattered_stride = 256 * 1024;

Time less(Time time, Time margin) { return time > margin ? time - margin : 0; }

// ld.cg, st.cg and the volatile or atomic accesses are served by L2.
bool bypasses_l1(const sass::Instruction& in) { return in.has("GPU") || in.has("SYS") || in.has("BYPASS"); }

std::uint64_t tag_of(std::uint64_t line, std::uint64_t tile) { return line ^ tile << 42; }

}  // namespace

LoadStoreUnit::LoadStoreUnit(const Hardware& hardware, MemorySystem& memory, Timing& statistics)
    : hardware_(hardware),
      memory_(memory),
      statistics_(statistics),
      l1_(statistics.l1_bytes, l1_ways),
      misses_(statistics.l1_bytes / line_bytes) {}

Time LoadStoreUnit::accepts_at(sass::Unit unit) const {
  const Time queue = less(pipe_free_, pipe_queue);
  if (unit == sass::Unit::shared) return queue;
  return std::max(queue, misses_[oldest_miss_]);
}

void LoadStoreUnit::coalesce(const sass::Instruction& instruction, const sass::MemoryRequest& request,
                             const Origin& origin) {
  lines_.clear();
  const auto add = [this](std::uint64_t address, unsigned width) {
    auto line = std::find_if(lines_.rbegin(), lines_.rend(),
                             [&](const LineRequest& own) { return own.line == address / line_bytes; });
    LineRequest& own =
        line != lines_.rend() ? *line : lines_.emplace_back(LineRequest{.line = address / line_bytes});
    const unsigned sector = address / sector_bytes % sectors_per_line;
    own.sectors |= 1 << sector;
    own.bytes[sector] |= ((1U << width) - 1) << address % sector_bytes;
  };
  for (const int lane : LaneRange(request.global_lanes)) {
    if (!request.is_local) {
      add(request.addresses[lane], request.width);
      continue;
    }
    // Local memory interleaves the lanes word by word.
    const std::uint64_t first_word = static_cast<std::uint32_t>(request.addresses[lane]) / 4;
    for (unsigned word = 0; 4 * word < request.width; ++word)
      add(origin.stack + (first_word + word) * line_bytes + 4 * lane, 4);
  }
  const auto are_far = [](const LineRequest& a, const LineRequest& b) {
    return (std::max(a.line, b.line) - std::min(a.line, b.line)) * line_bytes > scattered_stride;
  };
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    LineRequest& line = lines_[i];
    line.fetches_whole_line = instruction.has("LTC128B") || instruction.has("LTC256B");
    line.evict_first = instruction.has("EF") || instruction.has("LU");
    line.is_scattered = lines_.size() > 1 && (i == 0 || are_far(line, lines_[i - 1])) &&
                        (i + 1 == lines_.size() || are_far(line, lines_[i + 1]));
  }
}

LoadStoreUnit::CacheLine& LoadStoreUnit::l1_line(std::uint64_t tag, bool evict_first) {
  CacheLine* line = l1_.find(tag);
  if (line == nullptr) *(line = &l1_.replace(tag)) = {};
  l1_.touch(*line, evict_first);
  return *line;
}

Time LoadStoreUnit::fetch(const LineRequest& request, bool holds_line, Time now) {
  inbound_free_ = std::max(inbound_free_, static_cast<double>(now)) +
                  std::popcount(request.sectors) * sector_bytes / port_bytes_per_cycle;
  const Time unloaded =
      std::max(pipe_free_, static_cast<Time>(inbound_free_)) + hardware_.l2_latency - hardware_.l1_latency;
  const Time arrival = std::max(memory_.read(request, now), unloaded);
  if (holds_line) {
    misses_[oldest_miss_] = arrival;
    oldest_miss_ = (oldest_miss_ + 1) % misses_.size();
  }
  return arrival;
}

Time LoadStoreUnit::load(const sass::Instruction& instruction, LineRequest request, std::uint64_t tile,
                         Time now) {
  const unsigned wanted = request.sectors;
  const std::uint64_t tag = tag_of(request.line, tile);
  CacheLine* line = nullptr;
  if (!bypasses_l1(instruction))
    line = instruction.has("NA") ? l1_.find(tag) : &l1_line(tag, request.evict_first);
  if (line != nullptr) request.sectors &= ~line->valid;

  statistics_.l1_read_bytes += std::popcount(wanted) * sector_bytes;
  statistics_.l1_hit_bytes += std::popcount(wanted & ~request.sectors) * sector_bytes;
  if (instruction.has("CONSTANT")) {
    statistics_.readonly_read_bytes += std::popcount(wanted) * sector_bytes;
    statistics_.readonly_miss_bytes += std::popcount(request.sectors) * sector_bytes;
  }

  Time arrival = request.sectors != 0 ? fetch(request, !instruction.has("BYPASS"), now) : 0;
  if (line == nullptr) return arrival;
  line->valid |= request.sectors;
  for (const int sector : LaneRange(request.sectors)) line->filled_at[sector] = arrival;
  for (const int sector : LaneRange(wanted)) arrival = std::max(arrival, line->filled_at[sector]);
  return arrival;
}

// L1 writes through, and keeps the sectors that are written whole.
Time LoadStoreUnit::store(const sass::Instruction& instruction, const LineRequest& request,
                          std::uint64_t tile, Time now) {
  if (!bypasses_l1(instruction) && !instruction.has("NA")) {
    CacheLine& line = l1_line(tag_of(request.line, tile), request.evict_first);
    for (const int sector : LaneRange(request.sectors))
      line.valid |= request.bytes[sector] == ~0U ? 1 << sector : 0;
  }
  outbound_free_ = std::max(outbound_free_, static_cast<double>(now)) +
                   std::popcount(request.sectors) * sector_bytes / port_bytes_per_cycle;
  return memory_.write(request, now);
}

LoadStoreUnit::Times LoadStoreUnit::serve(const sass::Instruction& instruction,
                                          const sass::MemoryRequest& request, const Origin& origin,
                                          Time now) {
  using Kind = sass::MemoryRequest::Kind;
  Time cycles = 1;
  if (request.shared_lanes != 0) {
    Counts counts;
    count_shared_request(counts, request.shared_offsets.data(), request.shared_lanes, request.width);
    cycles = counts.shared_wavefronts * (request.kind == Kind::atomic ? 2 : 1);
    statistics_.bank_conflict_cycles += counts.shared_wavefronts - counts.shared_ideal_wavefronts;
  }
  if (request.global_lanes != 0) {
    coalesce(instruction, request, origin);
    const Time register_cycles = std::popcount(request.global_lanes) * request.width / line_bytes;
    cycles = std::max({cycles, Time{lines_.size()}, register_cycles});
  }
  pipe_free_ = std::max(pipe_free_, now) + cycles;
  statistics_.busy[Timing::load_store] += cycles;
  if (request.global_lanes == 0) return {pipe_free_ + operand_latency, pipe_free_ - 1 + shared_latency};

  const std::uint64_t tile = request.is_local ? 0 : origin.tile;
  Time arrival = pipe_free_;
  const std::uint64_t traffic = statistics_.l2_read_bytes + statistics_.l2_write_bytes;
  for (LineRequest& line : lines_) {
    switch (request.kind) {
      case Kind::load: arrival = std::max(arrival, load(instruction, line, tile, now)); break;
      case Kind::store: arrival = std::max(arrival, store(instruction, line, tile, now)); break;
      case Kind::atomic:
        arrival = std::max(arrival, fetch(line, true, now));
        memory_.write(line, now);
        break;
      case Kind::prefetch:
        if (instruction.has("PF1")) {
          load(instruction, line, tile, now);
        } else {
          line.fetches_whole_line = true;
          memory_.read(line, now);
        }
    }
  }
  // The pipe is in order, so a request that the crossbar has no room for holds up all behind it.
  if (statistics_.l2_read_bytes + statistics_.l2_write_bytes != traffic)
    pipe_free_ =
        std::max({pipe_free_, memory_.accepts_at(), less(static_cast<Time>(outbound_free_), pipe_queue)});
  return {pipe_free_ + operand_latency, arrival - 1 + hardware_.l1_latency};
}

}  // namespace qw::sim::timing
