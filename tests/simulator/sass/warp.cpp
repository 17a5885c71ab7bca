#include "sass/warp.hpp"

namespace qw::sim::sass {
namespace {

constexpr std::uint64_t journal_page_bytes = 65536;
constexpr std::size_t bank_bytes = 65536;

// What the driver puts ahead of the parameters in bank 0.
struct DriverConstants {
  Dim3 block;
  Dim3 grid;
  std::uint64_t shared_window;
  std::uint64_t local_window;
  std::uint32_t stack_pointer;
  std::uint32_t dynamic_shared_bytes;
};

}  // namespace

void Journal::save(const Allocation& allocation, std::uint64_t offset) {
  offset -= offset % journal_page_bytes;
  char* const page = allocation.storage + offset;
  if (std::exchange(latest_, page) == page) return;
  pages_.try_emplace(page, page, page + std::min(journal_page_bytes, allocation.size - offset));
}

void Journal::restore() {
  for (const auto& [page, bytes] : pages_) std::ranges::copy(bytes, page);
}

std::uint64_t AddressMap::base_of(const Allocation& allocation) {
  constexpr std::uint64_t alignment = 256;
  const auto [entry, is_new] =
      bases_.try_emplace({allocation.base, allocation.size}, end_ + allocation.base % alignment);
  if (is_new) end_ = round_up(entry->second + allocation.size, alignment);
  return entry->second;
}

GridState::GridState(const KernelLaunch& own_launch, const Code& own_code, AddressMap& own_address_map,
                     Journal* own_journal)
    : launch(own_launch),
      code(own_code),
      address_map(own_address_map),
      journal(own_journal),
      banks(code.banks),
      stack_bytes(round_up(code.stack_bytes, 16)) {
  for (std::vector<char>& bank : banks) bank.resize(bank_bytes);
  const DriverConstants driver{launch.block, launch.grid, shared_window,
                               local_window, stack_bytes, launch.dynamic_shared_bytes};
  std::memcpy(banks[0].data(), &driver, sizeof driver);
  std::copy_n(launch.parameters, launch.program->parameter_bytes,
              &banks[0][code.architecture >= 90 ? 0x210 : 0x160]);
  for (const Binding& binding : code.bindings) {
    char* const place = &banks.at(binding.bank)[binding.offset];
    if (binding.size == 0) {
      std::memcpy(place, &binding.address, sizeof binding.address);
    } else {
      launch.memory->copy(address_of(place), binding.address, binding.size);
    }
  }
}

void Warp::start(GridState& owner, Block& own_block, unsigned number) {
  grid = &owner;
  block = &own_block;
  index = number;
  position = 0;
  const unsigned threads = owner.launch.threads() - number * warp_size;
  active = alive = threads >= warp_size ? all_lanes : lane_bit(static_cast<int>(threads)) - 1;
  rows.resize(first_thread_row + owner.code.registers + 4);
  predicates[Predicate::truth] = all_lanes;
  stack.resize(std::size_t{owner.stack_bytes} * warp_size);
  parked_.clear();
}

bool Warp::step() {
  const Instruction& instruction = next();
  const Mask lanes = active & holds(instruction.guard);
  following_ = position + 1;
  if (lanes != 0) instruction.handler(*this, instruction, lanes);
  if (following_ >= grid->code.instructions.size()) fault(cudaErrorInvalidPc, "it leaves the kernel's code");
  position = following_;
  return lanes != 0;
}

const char* Warp::constant_at(unsigned bank, std::uint32_t offset, unsigned width) const {
  // ptxas may load a constant ahead of the test that guards its index, so any index must do.
  return &grid->banks.at(bank)[std::min<std::size_t>(offset, bank_bytes - width)];
}

std::uint32_t Warp::constant(const Operand& operand, unsigned word) const {
  std::uint32_t value = 0;
  std::memcpy(&value, constant_at(operand.bank, rows[operand.uniform_row][0] + operand.value + 4 * word, 4),
              4);
  return value;
}

Words Warp::integers(const Operand& operand) const {
  const Words values = bits(operand);
  if (!operand.negated && !operand.inverted && operand.shift == 0) return values;
  const std::uint32_t flip = operand.negated || operand.inverted ? ~0U : 0;
  return each_lane([&](int lane) { return ((values[lane] >> operand.shift) ^ flip) + operand.negated; });
}

Longs Warp::long_bits(const Operand& operand) const {
  if (operand.kind == Operand::Kind::row) {
    const Words& low = rows[operand.row];
    const Words& high = rows[operand.row + 1];
    return each_lane([&](int lane) { return std::uint64_t{high[lane]} << 32 | low[lane]; });
  }
  const std::uint64_t value = operand.kind == Operand::Kind::constant
                                  ? std::uint64_t{constant(operand, 1)} << 32 | constant(operand, 0)
                                  : static_cast<std::int32_t>(operand.value);
  return each_lane([value](int) { return value; });
}

void Warp::write_some(std::uint16_t row, const Words& values, Mask lanes) {
  const Words old = rows[row];
  const std::uint32_t first = values[first_lane(lanes)];
  const bool is_uniform = row >= first_uniform_row && row < first_thread_row;
  rows[row] = is_uniform ? each_lane([first](int) { return first; }) : each_lane([&](int lane) {
    const std::uint32_t chosen = -(lanes >> lane & 1);
    return (values[lane] & chosen) | (old[lane] & ~chosen);
  });
}

void Warp::write(std::uint16_t row, const Longs& values, Mask lanes) {
  write(row, each_lane([&](int lane) { return static_cast<std::uint32_t>(values[lane]); }), lanes);
  write(row + 1, each_lane([&](int lane) { return static_cast<std::uint32_t>(values[lane] >> 32); }), lanes);
}

void Warp::set(Predicate predicate, Mask value, Mask lanes) {
  if (predicate.index == Predicate::truth) return;
  Mask& own = predicates[predicate.index];
  if (predicate.index >= Predicate::first_uniform) {
    own = (value & lanes) != 0 ? all_lanes : 0;
  } else {
    own = (own & ~lanes) | (value & lanes);
  }
}

void Warp::split_off(Mask lanes) {
  if (lanes != active) parked_.push_back({position + 1, active & ~lanes, 0});
  active = lanes;
}

void Warp::jump(const Words& addresses, Mask lanes) {
  if (lanes == 0) return;
  split_off(lanes);
  for (;;) {
    const std::uint32_t address = addresses[first_lane(active)];
    const Mask alike = active & lanes_where([&](int lane) { return addresses[lane] == address; });
    following_ = address / instruction_bytes;
    if (alike == active) return;
    parked_.push_back({following_, alike, 0});
    active &= ~alike;
  }
}

void Warp::finish(Mask lanes) {
  alive &= ~lanes;
  active &= ~lanes;
  if (active == 0) resume_another_path();
}

void Warp::yield() {
  if (std::ranges::find(parked_, 0U, &Path::awaited) == parked_.end()) return;
  parked_.insert(parked_.begin(), {following_, active, 0});
  resume_another_path();
}

bool Warp::gather(Mask members) {
  std::erase_if(parked_, [this](const Path& path) {
    if (path.position == position) active |= path.lanes;
    return path.position == position;
  });
  if (std::exchange(stops_waiting_, false) || (members & alive & ~active) == 0) return true;
  parked_.push_back({position, active, members});
  resume_another_path();
  return false;
}

// If all paths wait, one goes on: those that it waits for have left, or wait at another copy of its barrier.
void Warp::resume_another_path() {
  following_ = position;
  if (parked_.empty()) return;
  const auto urgency = [this](const Path& path) {
    if (path.awaited == 0) return std::pair(0, -(&path - parked_.data()));
    return std::pair((path.awaited & alive & ~path.lanes) == 0 ? 1 : 2, std::ptrdiff_t{path.position});
  };
  const auto chosen = std::ranges::min_element(parked_, {}, urgency);
  following_ = chosen->position;
  active = chosen->lanes;
  stops_waiting_ = chosen->awaited != 0;
  parked_.erase(chosen);
}

void Warp::fault(cudaError_t code, const std::string& what) const {
  fail(code, "kernel %s, block (%u, %u, %u), warp %u, SASS %#x `%s`: %s",
       readable_name(grid->launch.program->name).c_str(), block->index[0], block->index[1], block->index[2],
       index, position * instruction_bytes, grid->code.listing[position].c_str(), what.c_str());
}

}  // namespace qw::sim::sass
