#include "timing/memory_system.hpp"

#include <bit>
#include <cmath>
#include <numeric>

namespace qw::sim::timing {
namespace {

constexpr unsigned l2_ways = 16;
// DRAM's queue holds this much work. When it is full a miss blocks L2's input, and hits wait behind it.
constexpr double dram_queue_ns = 100;
// The same for the crossbar, which then blocks the multiprocessors.
constexpr double crossbar_queue_ns = 1500;
// The mean wait of a read for its bank and for the bus to turn round is this times DRAM's load, up to the
// load at which the wait in the queue takes over.
constexpr double bank_wait_ns = 250;
constexpr double crowded_load = 0.6;
constexpr double load_memory_ns = 1500;
constexpr double milestone_cycles = 64;

// DRAM moves aligned pairs of sectors.
constexpr unsigned paired(unsigned sectors) { return sectors | (sectors & 5) << 1 | (sectors & 10) >> 1; }
unsigned bytes_in(unsigned sectors) { return std::popcount(sectors) * sector_bytes; }

}  // namespace

MemorySystem::MemorySystem(const ModelledCard& machine)
    : hardware_(*machine.hardware),
      l2_cycles_per_byte_(machine.clock_ghz / (hardware_.l2_bandwidth * machine.share)),
      dram_cycles_per_byte_(machine.clock_ghz / (hardware_.dram_bandwidth * machine.share)),
      cycles_per_ns_(machine.clock_ghz),
      l2_(machine.l2_bytes, l2_ways) {}

void MemorySystem::begin_launch(Timing& statistics) {
  statistics_ = &statistics;
  ++launch_;
  new_lines_ = inherited_lines_ = 0;
  dram_work_ = 0;
  milestones_.clear();
}

// From the mean time of the second wave to that of the last but one, since single times come in bursts.
Time MemorySystem::steady_cycles(double wave) const {
  const auto size = static_cast<std::ptrdiff_t>(wave * static_cast<double>(milestones_.size()));
  if (size == 0 || inherited_lines_ > new_lines_ / 10) return ~Time{0};
  const auto early = milestones_.begin() + size;
  const auto late = milestones_.end() - 2 * size;
  const double elapsed =
      (std::accumulate(late, late + size, 0.0) - std::accumulate(early, early + size, 0.0)) /
      static_cast<double>(size);
  return static_cast<Time>(elapsed / (static_cast<double>(late - early) * milestone_cycles) * dram_work_);
}

Time MemorySystem::accepts_at() const {
  return static_cast<Time>(std::max(l2_free_ - crossbar_queue_ns * cycles_per_ns_, 0.0));
}

// Returns when DRAM starts on it. A scattered access opens a row for itself, which costs part of a line's
// time.
double MemorySystem::transfer(unsigned bytes, bool is_scattered) {
  l2_free_ = std::max(l2_free_, dram_free_ - dram_queue_ns * cycles_per_ns_);
  const double start = std::max(l2_free_, dram_free_);
  const double duration = (is_scattered ? (bytes + line_bytes) / 2 : bytes) * dram_cycles_per_byte_;
  dram_free_ = start + duration;
  dram_work_ += duration;
  milestones_.resize(static_cast<std::size_t>(dram_work_ / milestone_cycles), dram_free_);
  const double window = load_memory_ns * cycles_per_ns_;
  dram_load_ = dram_load_ * std::exp((load_updated_ - dram_free_) / window) + duration / window;
  load_updated_ = dram_free_;
  return start;
}

// A sector that is written in part has to be read first.
void MemorySystem::write_back(const CacheLine& line) {
  unsigned dirty = 0;
  for (unsigned sector = 0; sector < sectors_per_line; ++sector)
    dirty |= line.written[sector] != 0 ? 1 << sector : 0;
  if (dirty == 0) return;
  const unsigned read = bytes_in(paired(dirty & ~line.valid));
  statistics_->dram_read_bytes += read;
  statistics_->dram_write_bytes += bytes_in(paired(dirty));
  transfer(read + bytes_in(paired(dirty)), line.is_scattered);
}

MemorySystem::CacheLine& MemorySystem::enter(const LineRequest& request, Time now) {
  l2_free_ = std::max(l2_free_, static_cast<double>(now)) + bytes_in(request.sectors) * l2_cycles_per_byte_;
  CacheLine* line = l2_.find(request.line);
  if (line == nullptr) {
    line = &l2_.replace(request.line);
    write_back(*line);
    *line = {.is_scattered = request.is_scattered};
    ++new_lines_;
  } else if (line->launch != launch_) {
    ++inherited_lines_;
  }
  line->launch = launch_;
  l2_.touch(*line, request.evict_first);
  return *line;
}

Time MemorySystem::read(const LineRequest& request, Time now) {
  CacheLine& line = enter(request, now);
  statistics_->l2_read_bytes += bytes_in(request.sectors);
  statistics_->l2_hit_bytes += bytes_in(request.sectors & line.valid);
  if ((request.sectors & ~line.valid) != 0) {
    const unsigned missing =
        (request.fetches_whole_line ? 15 : paired(request.sectors & ~line.valid)) & ~line.valid;
    statistics_->dram_read_bytes += bytes_in(paired(missing));
    const double start = transfer(bytes_in(paired(missing)), request.is_scattered);
    const double luck = static_cast<double>(scrambled(++fetches_) >> 40) / (1 << 23);  // from 0 to 2
    line.filled_at =
        static_cast<Time>(start + luck * std::min(dram_load_, crowded_load) * bank_wait_ns * cycles_per_ns_) +
        hardware_.dram_latency - hardware_.l1_latency;
    line.valid |= missing;
  }
  return std::max(line.filled_at, static_cast<Time>(l2_free_) + hardware_.l2_latency - hardware_.l1_latency);
}

Time MemorySystem::write(const LineRequest& request, Time now) {
  CacheLine& line = enter(request, now);
  statistics_->l2_write_bytes += bytes_in(request.sectors);
  for (unsigned sector = 0; sector < sectors_per_line; ++sector) {
    line.written[sector] |= request.bytes[sector];
    if (line.written[sector] == ~0U) line.valid |= 1 << sector;
  }
  return static_cast<Time>(l2_free_) + hardware_.l2_latency - hardware_.l1_latency;
}

}  // namespace qw::sim::timing
