#include "machine/races.hpp"

#include <algorithm>

#include "machine/warp.hpp"

namespace qw::sim {
namespace {

constexpr unsigned widest_cell_shift = 5;  // wider than any access, so that the first one sets the width

[[noreturn]] void report(const Warp& warp, const Instruction& access, int lane, std::uint32_t offset,
                         const char* action, const std::string& other, const char* other_action) {
  warp.fault(access.line, lane, cudaErrorLaunchFailure,
             text("shared-memory race: it %s offset %u, which %s %s with no barrier in between", action,
                  offset, other.c_str(), other_action));
}

[[noreturn]] void report_in_flight(const Warp& warp, const Instruction& access, int lane,
                                   std::uint32_t offset, const char* action, unsigned copier) {
  warp.fault(access.line, lane, cudaErrorLaunchFailure,
             text("shared-memory race: it %s offset %u, where %s has not waited for its cp.async", action,
                  offset, warp.thread_name(copier).c_str()));
}

}  // namespace

void RaceDetector::begin_launch(std::uint32_t shared_bytes, unsigned warps) {
  begin_block();  // while the cells are still as wide as the last block's copies expect
  if (now_ > (1U << 31)) *this = {};
  shared_bytes_ = shared_bytes;
  cell_shift_ = widest_cell_shift;
  if (warps_.size() < warps) warps_.resize(warps);
}

void RaceDetector::begin_block() {
  for (WarpClock& clock : warps_) {
    for (Copy& copy : clock.copies) land(copy, copy.lanes);
    clock.copies.clear();
  }
  block_time_ = barrier_time_ = ++now_;
}

void RaceDetector::land(Copy& copy, Mask lanes) {
  for (const int lane : LaneRange(lanes)) {
    for (unsigned part = 0; part < (copy.width >> cell_shift_); ++part)
      cells_[(copy.offsets[lane] >> cell_shift_) + part].write_time = now_;
  }
  copy.lanes &= ~lanes;
}

void RaceDetector::commit_copies(unsigned warp, Mask lanes) {
  for (const int lane : LaneRange(lanes)) ++warps_[warp].committed_groups[lane];
}

void RaceDetector::await_copies(unsigned warp, Mask lanes, unsigned groups_left) {
  WarpClock& clock = warps_[warp];
  for (Copy& copy : clock.copies) {
    Mask due = 0;
    for (const int lane : LaneRange(copy.lanes & lanes))
      due |= clock.committed_groups[lane] - copy.groups[lane] > groups_left ? lane_bit(lane) : 0;
    land(copy, due);
  }
  std::erase_if(clock.copies, [](const Copy& copy) { return copy.lanes == 0; });
}

void RaceDetector::split_cells(unsigned width) {
  const unsigned shift = std::countr_zero(width);
  const std::size_t count = (shared_bytes_ >> shift) + 1;
  if (cells_.size() < count) cells_.resize(count);
  if (cell_shift_ != widest_cell_shift) {
    for (std::size_t i = count; i-- > 0;) cells_[i] = cells_[i >> (cell_shift_ - shift)];
  }
  cell_shift_ = shift;
}

void RaceDetector::warp_barrier(unsigned warp, Mask members, Mask alive) {
  WarpClock& clock = warps_[warp];
  ++now_;
  if ((alive & ~members) == 0) {
    clock.whole = now_;
    return;
  }
  std::array<std::uint32_t, warp_size> known{};
  for (const int member : LaneRange(members)) {
    for (int lane = 0; lane < warp_size; ++lane)
      known[lane] = std::max(known[lane], clock.pairs[member][lane]);
  }
  for (const int member : LaneRange(members)) known[member] = now_;
  for (const int member : LaneRange(members)) clock.pairs[member] = known;
}

bool RaceDetector::is_ordered(unsigned earlier, std::uint32_t time, unsigned later) const {
  if (earlier == later) return true;
  if (earlier / warp_size != later / warp_size) return false;
  const WarpClock& clock = warps_[later / warp_size];
  return time < clock.whole || time < clock.pairs[later % warp_size][earlier % warp_size];
}

// Nearly every access is a cell's first since the barrier, and just replaces what the cell holds.
void RaceDetector::read(const Warp& warp, const Instruction& access, Mask lanes, const std::uint32_t* offsets,
                        unsigned width) {
  if ((width >> cell_shift_) == 0) split_cells(width);
  const unsigned shift = cell_shift_;
  const std::uint32_t barrier_time = barrier_time_;
  const std::uint32_t now = access.strong ? 0 : now_;
  const auto warp_index = static_cast<std::uint8_t>(warp.index);
  for (unsigned part = 0; part < (width >> shift); ++part) {
    Cell* const cells = cells_.data() + part;
    for (const int lane : LaneRange(lanes)) {
      Cell& cell = cells[offsets[lane] >> shift];
      if (cell.write_time < barrier_time && cell.read_time < barrier_time) [[likely]] {
        cell.read_time = now;
        cell.reader_lanes = lane_bit(lane);
        cell.reader_warp = warp_index;
        cell.flags = 0;
      } else {
        read_again(warp, access, lane, offsets[lane], cell);
      }
    }
  }
}

void RaceDetector::read_again(const Warp& warp, const Instruction& access, int lane, std::uint32_t offset,
                              Cell& cell) const {
  if (cell.write_time == in_flight) report_in_flight(warp, access, lane, offset, "reads", cell.writer);
  if (cell.write_time >= barrier_time_ && !(access.strong && (cell.flags & strong_write) != 0) &&
      !is_ordered(cell.writer, cell.write_time, warp.thread(lane))) {
    report(warp, access, lane, offset, "reads", warp.thread_name(cell.writer), "wrote");
  }
  if (access.strong) return;
  if (cell.read_time < barrier_time_) {
    cell.reader_warp = warp.index;
    cell.reader_lanes = lane_bit(lane);
  } else if (cell.reader_warp != warp.index) {
    cell.flags |= read_by_later_warp;
  } else {
    cell.reader_lanes = (cell.read_time < warps_[warp.index].whole ? 0 : cell.reader_lanes) | lane_bit(lane);
  }
  cell.read_time = now_;
}

void RaceDetector::check_readers(const Warp& warp, const Instruction& access, int lane, std::uint32_t offset,
                                 const Cell& cell) const {
  const bool same_warp = cell.reader_warp == warp.index;
  if (same_warp && (cell.flags & read_by_later_warp) != 0)
    report(warp, access, lane, offset, "writes", "another warp", "read");
  if (same_warp && cell.read_time < warps_[warp.index].whole) return;
  for (const int reader_lane : LaneRange(cell.reader_lanes)) {
    const unsigned reader = cell.reader_warp * warp_size + reader_lane;
    if (!is_ordered(reader, cell.read_time, warp.thread(lane))) {
      report(warp, access, lane, offset, "writes", warp.thread_name(reader), "read");
    }
  }
}

Mask RaceDetector::write(const Warp& warp, const Instruction& access, Mask lanes,
                         const std::uint32_t* offsets, unsigned width) {
  if ((width >> cell_shift_) == 0) split_cells(width);
  const unsigned shift = cell_shift_;
  const std::uint32_t now = access.asynchronous ? in_flight : now_;
  if (access.asynchronous) {
    WarpClock& clock = warps_[warp.index];
    clock.copies.push_back({lanes, width, {}, clock.committed_groups});
    std::copy_n(offsets, warp_size, clock.copies.back().offsets.begin());
  }
  const std::uint32_t barrier_time = barrier_time_;
  const unsigned first_thread = warp.thread(0);
  const std::uint8_t flags = access.strong ? strong_write : 0;
  Mask overwriting = 0;
  for (unsigned part = 0; part < (width >> shift); ++part) {
    Cell* const cells = cells_.data() + part;
    for (const int lane : LaneRange(lanes)) {
      Cell& cell = cells[offsets[lane] >> shift];
      if (cell.write_time >= barrier_time || cell.read_time >= barrier_time) [[unlikely]] {
        if (write_again(warp, access, lane, offsets[lane], cell)) overwriting |= lane_bit(lane);
      }
      cell.write_time = now;
      cell.writer = first_thread + lane;
      cell.flags = flags;
    }
  }
  return overwriting;
}

// True if it overwrites an unordered write.
bool RaceDetector::write_again(const Warp& warp, const Instruction& access, int lane, std::uint32_t offset,
                               const Cell& cell) {
  const bool is_in_flight = cell.write_time == in_flight;
  if (is_in_flight && !access.asynchronous)
    report_in_flight(warp, access, lane, offset, "writes", cell.writer);
  if (cell.read_time >= barrier_time_) check_readers(warp, access, lane, offset, cell);
  if (cell.write_time < barrier_time_ || (access.strong && (cell.flags & strong_write) != 0) ||
      (!is_in_flight && is_ordered(cell.writer, cell.write_time, warp.thread(lane)))) {
    return false;
  }
  overwritten_[lane] = cell.writer;
  return true;
}

void RaceDetector::report_overwrite(const Warp& warp, const Instruction& access, int lane,
                                    std::uint32_t offset) const {
  report(warp, access, lane, offset, "writes", warp.thread_name(overwritten_[lane]), "wrote");
}

}  // namespace qw::sim
