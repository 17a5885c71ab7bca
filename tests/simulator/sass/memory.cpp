// Loads, stores, atomics and prefetches. Each moves its data at once, and describes itself in
// GridState::request.
#include "sass/opcodes.hpp"
#include "sass/warp.hpp"

namespace qw::sim::sass {
namespace {

unsigned access_width(const Instruction& in) {
  if (in.has("128")) return 16;
  if (in.has("64") || in.has("U64") || in.has("S64") || in.has("F64")) return 8;
  if (in.has("U16") || in.has("S16")) return 2;
  return in.has("U8") || in.has("S8") ? 1 : 4;
}

Longs addresses_of(const Warp& warp, const Operand& operand, bool is_long) {
  const Words& low = warp.rows[operand.row];
  if (!is_long) {
    const std::uint32_t offset = warp.rows[operand.uniform_row][0] + operand.value;
    return each_lane([&](int lane) -> std::uint64_t { return (low[lane] << operand.shift) + offset; });
  }
  const Words& high = warp.rows[operand.is_narrow ? zero_row : operand.row + 1];
  const std::uint64_t offset = (std::uint64_t{warp.rows[operand.uniform_row + 1][0]} << 32) +
                               warp.rows[operand.uniform_row][0] + static_cast<std::int32_t>(operand.value);
  return each_lane([&](int lane) { return (std::uint64_t{high[lane]} << 32 | low[lane]) + offset; });
}

StateSpace window_of(std::uint64_t address) {
  if (address >> 56 == shared_window >> 56) return StateSpace::shared;
  return address >> 56 == local_window >> 56 ? StateSpace::local : StateSpace::global;
}

// Where each lane's bytes are kept.
class Places {
 public:
  Places(Warp& warp, StateSpace space, const Longs& addresses, Mask lanes, unsigned width,
         MemoryRequest::Kind kind)
      : warp_(warp), width_(width) {
    MemoryRequest& request = warp.grid->request;
    request.kind = kind;
    request.width = width;
    Mask shared = space == StateSpace::shared ? lanes : 0;
    Mask local = space == StateSpace::local ? lanes : 0;
    if (space == StateSpace::generic) {
      shared =
          lanes & lanes_where([&](int lane) { return window_of(addresses[lane]) == StateSpace::shared; });
      local = lanes & lanes_where([&](int lane) { return window_of(addresses[lane]) == StateSpace::local; });
    }
    if (shared != 0) {
      request.shared_lanes = shared;
      request.shared_offsets = each_lane([&](int lane) -> std::uint32_t { return addresses[lane]; });
      point_into(warp.block->shared.data(), warp.block->shared.size(), 0, addresses, shared);
    }
    if (shared == lanes) return;
    request.global_lanes = lanes & ~shared;
    request.addresses = addresses;
    request.is_local = local != 0;
    point_into(warp.stack.data(), warp.grid->stack_bytes, warp.grid->stack_bytes, addresses, local);
    point_into_allocations(addresses, lanes & ~shared & ~local, kind != MemoryRequest::Kind::load);
  }

  // `bytes` is a constant at the calls that matter.
  [[gnu::always_inline]] void read(int lane, void* to, unsigned offset, unsigned bytes) const {
    std::uint64_t bits = 0;
    std::memcpy(&bits, pointers_[lane] + offset, bytes);
    bits ^= -std::uint64_t{inverted_ >> lane & 1};
    std::memcpy(to, &bits, bytes);
  }
  [[gnu::always_inline]] void write(int lane, std::uint64_t bits, unsigned offset, unsigned bytes) const {
    bits ^= -std::uint64_t{inverted_ >> lane & 1};
    std::memcpy(pointers_[lane] + offset, &bits, bytes);
  }

 private:
  void point_into(char* storage, std::size_t size, std::size_t lane_stride, const Longs& addresses,
                  Mask lanes) {
    for (const int lane : LaneRange(lanes)) {
      const std::size_t offset = static_cast<std::uint32_t>(addresses[lane]);
      if (offset + width_ > size) out_of_bounds(addresses[lane]);
      pointers_[lane] = storage + lane * lane_stride + offset;
    }
  }

  void point_into_allocations(const Longs& addresses, Mask lanes, bool writes) {
    const Allocation* allocation = nullptr;
    std::uint64_t placed = 0;
    Journal* const journal = writes ? warp_.grid->journal : nullptr;
    for (const int lane : LaneRange(lanes)) {
      const std::uint64_t address = addresses[lane];
      if (allocation == nullptr || !allocation->holds(address, width_)) {
        allocation = warp_.grid->launch.memory->reach(address);
        if (allocation == nullptr || allocation->storage == nullptr || !allocation->holds(address, width_))
          out_of_bounds(address);
        placed = warp_.grid->address_map.base_of(*allocation);
      }
      warp_.grid->request.addresses[lane] = placed + (address - allocation->base);
      if ((address & (width_ - 1)) != 0) out_of_bounds(address);
      if (journal != nullptr) journal->save(*allocation, address - allocation->base);
      pointers_[lane] = allocation->storage + (address - allocation->base);
      if (allocation->is_on_device()) inverted_ |= lane_bit(lane);
    }
  }

  [[noreturn, gnu::cold]] void out_of_bounds(std::uint64_t address) const {
    warp_.fault(cudaErrorIllegalAddress,
                text("%u bytes at %#lx are out of bounds or misaligned", width_, address));
  }

  const Warp& warp_;
  unsigned width_;
  LaneValues<char*> pointers_;
  Mask inverted_ = 0;
};

Places places_of(Warp& warp, const Instruction& in, StateSpace space, Mask lanes, MemoryRequest::Kind kind) {
  return {warp, space, addresses_of(warp, in.sources[0], in.has("E")), lanes, access_width(in), kind};
}

std::uint32_t extended(const Instruction& in, std::uint32_t bits) {
  if (in.has("S8")) return static_cast<std::int8_t>(bits);
  return in.has("S16") ? static_cast<std::int16_t>(bits) : bits;
}

template <StateSpace space>
void load(Warp& warp, const Instruction& in, Mask lanes) {
  if (in.condition_count > 0) lanes &= warp.holds(in.conditions[0]);
  const Places places = places_of(warp, in, space, lanes, MemoryRequest::Kind::load);
  const unsigned width = access_width(in);
  for (unsigned word = 0; word < width / 4; ++word) {
    Words& row = warp.rows[in.result + word];
    for (const int lane : LaneRange(lanes)) places.read(lane, &row[lane], 4 * word, 4);
  }
  for (const int lane : LaneRange(width < 4 ? lanes : 0)) {
    std::uint32_t bits = 0;
    places.read(lane, &bits, 0, width);
    warp.rows[in.result][lane] = extended(in, bits);
  }
}

template <StateSpace space>
void store(Warp& warp, const Instruction& in, Mask lanes) {
  const Places places = places_of(warp, in, space, lanes, MemoryRequest::Kind::store);
  const unsigned width = access_width(in);
  const Words* rows = &warp.rows[in.sources[1].row];
  for (unsigned word = 0; word < width / 4; ++word) {
    for (const int lane : LaneRange(lanes)) places.write(lane, rows[word][lane], 4 * word, 4);
  }
  for (const int lane : LaneRange(width < 4 ? lanes : 0)) places.write(lane, rows[0][lane], 0, width);
}

// cp.async. With .ZFILL the low bits of the source's address count the bytes at the end that become zeros.
void copy_to_shared(Warp& warp, const Instruction& in, Mask lanes) {
  const unsigned width = access_width(in);
  const Longs marked = addresses_of(warp, in.sources[1], true);
  const Mask reading = lanes & warp.holds(in.conditions[0]);
  const Places to(warp, StateSpace::shared, addresses_of(warp, in.sources[0], false), lanes, width,
                  MemoryRequest::Kind::load);
  const Places from(warp, StateSpace::global,
                    each_lane([&](int lane) { return marked[lane] & -std::uint64_t{width}; }), reading,
                    in.has("ZFILL") ? 1 : width, MemoryRequest::Kind::load);
  warp.grid->request.width = width;
  for (const int lane : LaneRange(lanes)) {
    const unsigned size = (reading >> lane & 1) != 0 ? width - (marked[lane] & (width - 1)) : 0;
    for (unsigned offset = 0; offset < width; offset += 4) {
      std::uint32_t bits = 0;
      if (offset + 4 <= size) {
        from.read(lane, &bits, offset, 4);
      } else if (offset < size) {
        from.read(lane, &bits, offset, size - offset);
      }
      to.write(lane, bits, offset, 4);
    }
  }
}

std::uint64_t updated(const Instruction& in, std::uint64_t old, std::uint64_t value) {
  if (in.has("F32")) {
    const auto real = [](std::uint64_t bits) {
      return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    };
    return std::bit_cast<std::uint32_t>(real(old) + real(value));
  }
  if (in.has("F64"))
    return std::bit_cast<std::uint64_t>(std::bit_cast<double>(old) + std::bit_cast<double>(value));
  if (in.has("POPC")) return old + 1;
  if (in.has("ADD")) return old + value;
  if (in.has("AND")) return old & value;
  if (in.has("OR")) return old | value;
  if (in.has("XOR")) return old ^ value;
  if (in.has("INC")) return old >= value ? 0 : old + 1;
  if (in.has("DEC")) return old == 0 || old > value ? value : old - 1;
  if (in.has("EXCH")) return value;
  const std::uint64_t bias = in.has("S64") ? std::uint64_t{1} << 63 : in.has("S32") ? 0x80000000 : 0;
  return ((old ^ bias) < (value ^ bias)) == in.has("MIN") ? old : value;
}

// .CAST is a compare-and-swap that returns whether it stored.
template <StateSpace space>
void atomic(Warp& warp, const Instruction& in, Mask lanes) {
  const Places places = places_of(warp, in, space, lanes, MemoryRequest::Kind::atomic);
  const unsigned width = access_width(in);
  const std::uint64_t kept = width == 8 ? ~std::uint64_t{0} : ~0U;
  const Longs first = warp.long_bits(in.sources[1]);
  const Longs second = warp.long_bits(in.sources[2]);
  const bool compares = in.has("CAS") || in.has("CAST");
  Mask stored = 0;
  for (const int lane : LaneRange(lanes)) {
    std::uint64_t old = 0;
    places.read(lane, &old, 0, width);
    const bool matches = old == (first[lane] & kept);
    if (!compares) places.write(lane, updated(in, old, first[lane] & kept), 0, width);
    if (compares && matches) places.write(lane, second[lane], 0, width);
    if (matches) stored |= lane_bit(lane);
    if (in.has("CAST")) old = matches ? 1 : 0;
    warp.rows[in.result][lane] = old;
    if (width == 8 && !in.has("CAST")) warp.rows[in.result + 1][lane] = old >> 32;
  }
  warp.set(in.flags[0], stored, lanes);
}

void load_constant(Warp& warp, const Instruction& in, Mask lanes) {
  const unsigned width = access_width(in);
  const Longs offsets = addresses_of(warp, in.sources[0], false);
  unsigned distinct = 0;
  for (; lanes != 0; ++distinct) {
    const std::uint64_t offset = offsets[first_lane(lanes)];
    const Mask alike = lanes & lanes_where([&](int lane) { return offsets[lane] == offset; });
    std::array<std::uint32_t, 4> words{};
    std::memcpy(words.data(), warp.constant_at(in.sources[0].bank, offset, width), width);
    words[0] = extended(in, words[0]);
    for (unsigned word = 0; 4 * word < width; ++word)
      warp.write(in.result + word, each_lane([&](int) { return words[word]; }), alike);
    lanes &= ~alike;
  }
  warp.grid->request.distinct_constants = distinct;
}

// Of the cache controls, only prefetches change a time. They may name any address.
void control_cache(Warp& warp, const Instruction& in, Mask lanes) {
  if (!in.has("PF1") && !in.has("PF2")) return;
  MemoryRequest& request = warp.grid->request;
  request.kind = MemoryRequest::Kind::prefetch;
  request.width = 1;
  request.is_local = false;
  request.addresses = addresses_of(warp, in.sources[0], true);
  for (const int lane : LaneRange(lanes)) {
    const Allocation* allocation = warp.grid->launch.memory->find(request.addresses[lane]);
    if (allocation == nullptr) continue;
    request.addresses[lane] += warp.grid->address_map.base_of(*allocation) - allocation->base;
    request.global_lanes |= lane_bit(lane);
  }
}

void query_space(Warp& warp, const Instruction& in, Mask lanes) {
  const Longs addresses = addresses_of(warp, in.sources[0], true);
  const StateSpace asked = in.has("S")   ? StateSpace::shared
                           : in.has("L") ? StateSpace::local
                                         : StateSpace::global;
  warp.set(in.flags[0], lanes_where([&](int lane) { return window_of(addresses[lane]) == asked; }), lanes);
}

constexpr Opcode memory_table[] = {
    {"LDG", load<StateSpace::global>, Unit::global},
    {"LDS", load<StateSpace::shared>, Unit::shared},
    {"LDL", load<StateSpace::local>, Unit::global},
    {"LD", load<StateSpace::generic>, Unit::global},
    {"STG", store<StateSpace::global>, Unit::global, WrittenOperands::nothing},
    {"STS", store<StateSpace::shared>, Unit::shared, WrittenOperands::nothing},
    {"STL", store<StateSpace::local>, Unit::global, WrittenOperands::nothing},
    {"ST", store<StateSpace::generic>, Unit::global, WrittenOperands::nothing},
    {"LDGSTS", copy_to_shared, Unit::global, WrittenOperands::nothing},
    {"ATOMG", atomic<StateSpace::global>, Unit::global},
    {"ATOMS", atomic<StateSpace::shared>, Unit::shared},
    {"ATOM", atomic<StateSpace::generic>, Unit::global},
    {"RED", atomic<StateSpace::generic>, Unit::global, WrittenOperands::nothing},
    {"REDG", atomic<StateSpace::global>, Unit::global, WrittenOperands::nothing},
    {"LDC", load_constant, Unit::constant},
    {"CCTL", control_cache, Unit::global, WrittenOperands::nothing},
    {"QSPC", query_space, Unit::shared},
};

}  // namespace

std::span<const Opcode> memory_opcodes() { return memory_table; }

}  // namespace qw::sim::sass
