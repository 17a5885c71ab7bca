#include "machine/global_races.hpp"

#include "machine/warp.hpp"

namespace qw::sim {
namespace {

constexpr unsigned no_cells = 5;  // a shift for cells wider than any access
// The cells take up to four times the memory that they watch, so they watch only the first 256 MiB.
constexpr std::size_t most_pages = 65536;
constexpr std::size_t kept_pages = 4096;

std::uint64_t byte_mask(std::uint64_t address, unsigned width) {
  return ((std::uint64_t{1} << width) - 1) << address % 64;
}

}  // namespace

void GlobalRaceDetector::begin_launch(const RaceDetector& clock) {
  const bool has_restarted = clock.now() < launch_time_;
  pages_.resize(has_restarted ? 0 : std::min(pages_.size(), kept_pages));
  if (!in_use_.empty()) {
    in_use_ = decltype(in_use_)();
    recent_ = {};
  }
  clock_ = &clock;
  launch_time_ = clock.now() + 1;
  released_ = 0;
}

GlobalRaceDetector::Cell* GlobalRaceDetector::Page::cells_for(std::uint64_t address, unsigned width) {
  if ((width >> cell_shift) == 0) [[unlikely]] {
    const unsigned shift = std::countr_zero(width);
    const std::size_t count = page_bytes >> shift;
    if (cells.size() < count) cells.resize(count);
    for (std::size_t i = count; cell_shift != no_cells && i-- > 0;)
      cells[i] = cells[i >> (cell_shift - shift)];
    cell_shift = shift;
  }
  return &cells[address % page_bytes >> cell_shift];
}

GlobalRaceDetector::Page* GlobalRaceDetector::find_page(std::uint64_t number) {
  if (const auto found = in_use_.find(number); found != in_use_.end()) return found->second;
  if (in_use_.size() == most_pages) return nullptr;
  if (in_use_.size() == pages_.size()) pages_.push_back(std::make_unique<Page>());
  Page* const page = pages_[in_use_.size()].get();
  page->number = number;
  page->cell_shift = no_cells;
  page->is_written = false;
  page->read_only = {};
  return in_use_[number] = page;
}

inline GlobalRaceDetector::Page* GlobalRaceDetector::page_of(std::uint64_t address) {
  const std::uint64_t number = address / page_bytes;
  Page*& recent = recent_[static_cast<std::uint32_t>(number) % recent_.size()];
  if (recent == nullptr || recent->number != number) recent = find_page(number);
  return recent;
}

// For an access made since the horizon.
bool GlobalRaceDetector::races(unsigned earlier, std::uint32_t time, unsigned later) const {
  return time < clock_->block_time() ||
         (time >= clock_->barrier_time() && !clock_->is_ordered(earlier, time, later));
}

void GlobalRaceDetector::read_only(const Warp& warp, const Instruction& access, int lane, Page& page,
                                   std::uint64_t address, unsigned width) const {
  page.read_only[address % page_bytes / 64] |= byte_mask(address, width);
  if (!page.is_written) return;
  const Cell* const cells = page.cells_for(address, width);
  for (unsigned part = 0; part < width >> page.cell_shift; ++part) {
    if (cells[part].write_time < launch_time_) continue;
    warp.fault(access.line, lane, cudaErrorLaunchFailure,
               "ld.global.nc of " + warp.launch->memory->describe(address) + ", which this launch wrote");
  }
}

void GlobalRaceDetector::read(const Warp& warp, const Instruction& access, Mask lanes,
                              const std::uint64_t* addresses, unsigned width) {
  if (clock_ == nullptr) return;
  const std::uint32_t now = clock_->now();
  for (const int lane : LaneRange(lanes)) {
    const std::uint64_t address = addresses[lane];
    Page* const page = page_of(address);
    if (page == nullptr) continue;
    if (access.read_only) {
      read_only(warp, access, lane, *page, address, width);
      continue;
    }
    const auto thread = static_cast<std::uint16_t>(warp.thread(lane));
    Cell* const cells = page->cells_for(address, width);
    for (Cell* cell = cells; cell != cells + (width >> page->cell_shift); ++cell) {
      if (cell->write_time >= horizon_ && races(cell->writer, cell->write_time, thread))
        report(warp, access, lane, "reads", {address, cell->write_time, cell->writer}, "wrote");
      if (cell->read_time >= horizon_ && cell->read_time < clock_->block_time()) continue;
      auto& [latest, other] = cell->readers;
      if (cell->read_time < clock_->barrier_time()) {
        other = thread;
      } else if (latest != thread && other / warp_size == warp.index) {
        other = latest;
      }
      latest = thread;
      cell->read_time = now;
    }
  }
}

// A lane that has exchanged values with its warp has the result of its read, whatever is written next.
void GlobalRaceDetector::check_readers(const Warp& warp, const Instruction& access, int lane,
                                       std::uint64_t address, const Cell& cell) const {
  for (const unsigned reader : cell.readers) {
    const bool has_exchanged = reader / warp_size == warp.index && cell.read_time >= clock_->block_time() &&
                               cell.read_time < clock_->exchange_time(warp.index);
    if (!has_exchanged && races(reader, cell.read_time, warp.thread(lane)))
      report(warp, access, lane, "writes", {address, cell.read_time, reader}, "read");
  }
}

Mask GlobalRaceDetector::write(const Warp& warp, const Instruction& access, Mask lanes,
                               const std::uint64_t* addresses, unsigned width) {
  if (clock_ == nullptr) return 0;
  const std::uint32_t now = clock_->now();
  Mask overwriting = 0;
  for (const int lane : LaneRange(lanes)) {
    const std::uint64_t address = addresses[lane];
    Page* const page = page_of(address);
    if (page == nullptr) continue;
    if ((page->read_only[address % page_bytes / 64] & byte_mask(address, width)) != 0) {
      warp.fault(access.line, lane, cudaErrorLaunchFailure,
                 "it writes " + warp.launch->memory->describe(address) +
                     ", which this launch read with ld.global.nc");
    }
    page->is_written = true;
    Cell* const cells = page->cells_for(address, width);
    for (Cell* cell = cells; cell != cells + (width >> page->cell_shift); ++cell) {
      if (cell->read_time >= horizon_ &&
          (cell->read_time < clock_->block_time() || cell->read_time >= clock_->barrier_time()))
        check_readers(warp, access, lane, address, *cell);
      if (cell->write_time >= horizon_ && races(cell->writer, cell->write_time, warp.thread(lane))) {
        overwriting |= lane_bit(lane);
        overwritten_[lane] = {address, cell->write_time, cell->writer};
      }
      cell->write_time = now;
      cell->writer = warp.thread(lane);
    }
  }
  return overwriting;
}

void GlobalRaceDetector::report_overwrite(const Warp& warp, const Instruction& access, int lane) const {
  report(warp, access, lane, "writes", overwritten_[lane], "wrote");
}

void GlobalRaceDetector::report(const Warp& warp, const Instruction& access, int lane, const char* action,
                                const Earlier& earlier, const char* earlier_action) const {
  const bool same_block = earlier.time >= clock_->block_time();
  warp.fault(access.line, lane, cudaErrorLaunchFailure,
             text("global-memory race: it %s %s, which %s %s%s", action,
                  warp.launch->memory->describe(earlier.address).c_str(),
                  same_block ? warp.thread_name(earlier.thread).c_str() : "another block", earlier_action,
                  same_block ? " with no barrier in between" : ""));
}

}  // namespace qw::sim
