#include "machine/access.hpp"

#include <cstring>

#include "machine/memory.hpp"
#include "machine/traffic.hpp"

namespace qw::sim {
namespace {

StateSpace space_of(std::uint64_t address) {
  switch (address >> 56) {
    case shared_window >> 56: return StateSpace::shared;
    case local_window >> 56: return StateSpace::local;
    case parameter_window >> 56: return StateSpace::parameter;
    default: return StateSpace::global;
  }
}

// The loops over all lanes are free functions of restricted pointers, which lets them vectorise.

template <class Base>
void add_offset(const Base* __restrict bases, Base offset, std::uint64_t* __restrict addresses) {
  for (int lane = 0; lane < warp_size; ++lane) addresses[lane] = static_cast<Base>(bases[lane] + offset);
}

// Returns the highest offset.
std::uint32_t point_into_window(const std::uint64_t* __restrict addresses, std::uint64_t storage,
                                std::uint32_t* __restrict offsets, std::uintptr_t* __restrict pointers) {
  std::uint32_t highest = 0;
  for (int lane = 0; lane < warp_size; ++lane) {
    const auto offset = static_cast<std::uint32_t>(addresses[lane]);
    offsets[lane] = offset;
    highest = offset > highest ? offset : highest;
    pointers[lane] = storage + offset;
  }
  return highest;
}

// Returns whether every offset from `base` lies in 0..last.
bool point_into_allocation(const std::uint64_t* __restrict addresses, std::uint64_t base, std::uint64_t last,
                           std::uint64_t storage, std::uintptr_t* __restrict pointers) {
  std::uint64_t signs = 0;
  for (int lane = 0; lane < warp_size; ++lane) {
    const std::uint64_t offset = addresses[lane] - base;
    signs |= offset | (last - offset);
    pointers[lane] = storage + offset;
  }
  return (signs >> 63) == 0;
}

class WarpAccess {
 public:
  WarpAccess(const Warp& warp, const Instruction& instruction, unsigned width, AccessKind access,
             Targets& targets)
      : warp_(warp),
        launch_(*warp.launch),
        instruction_(instruction),
        targets_(targets),
        width_(width),
        access_(access) {}

  // Idle lanes repeat the first active one, so that every check can run over whole vectors.
  void load_addresses(Operand address, Mask lanes) {
    if (instruction_.narrow_address) {
      add_offset<std::uint32_t>(warp_.row<std::uint32_t>(address), instruction_.immediate, addresses_);
    } else {
      add_offset<std::uint64_t>(warp_.row<std::uint64_t>(address), instruction_.immediate, addresses_);
    }
    const std::uint64_t first = addresses_[first_lane(lanes)];
    for (const int lane : LaneRange(~lanes)) addresses_[lane] = first;
  }

  void set_address(std::uint64_t address) {
    for (std::uint64_t& entry : addresses_) entry = address;
  }

  void serve(StateSpace space, Mask lanes, bool counts) {
    const std::uint64_t first = addresses_[first_lane(lanes)];
    std::uint64_t any_bits = 0;
    std::uint64_t differing_bits = 0;
    for (const std::uint64_t address : addresses_) {
      any_bits |= address;
      differing_bits |= address ^ first;
    }
    if ((any_bits & (width_ - 1)) != 0) report_misaligned(lanes);
    if (space != StateSpace::generic || (differing_bits >> 56) == 0) {
      serve_space(space == StateSpace::generic ? space_of(first) : space, lanes, counts);
    } else {
      serve_mixed(lanes, counts);
    }
  }

 private:
  void serve_space(StateSpace space, Mask lanes, bool counts) {
    switch (space) {
      case StateSpace::shared: serve_shared(lanes, counts); break;
      case StateSpace::local:
        serve_window(lanes, warp_.local, launch_.program->local_bytes, "local memory");
        for (const int lane : LaneRange(lanes))
          targets_.pointers[lane] += std::size_t{launch_.program->local_bytes} * lane;
        break;
      case StateSpace::parameter:
        if (access_ != AccessKind::read)
          fault(first_lane(lanes), cudaErrorIllegalAddress, "a kernel parameter");
        serve_window(lanes, launch_.parameters, launch_.program->parameter_bytes, "parameters");
        break;
      default:
        serve_global(lanes);
        if (space == StateSpace::global) check_global_races(lanes);
        if (counts && space == StateSpace::global) count_global(lanes);
    }
  }

  void serve_mixed(Mask lanes, bool counts) {
    for (const StateSpace space :
         {StateSpace::global, StateSpace::shared, StateSpace::local, StateSpace::parameter}) {
      Mask part = 0;
      for (const int lane : LaneRange(lanes))
        part |= space_of(addresses_[lane]) == space ? lane_bit(lane) : 0;
      if (part == 0) continue;
      Targets served;
      WarpAccess request(warp_, instruction_, width_, access_, served);
      request.set_address(addresses_[first_lane(part)]);
      for (const int lane : LaneRange(part)) request.addresses_[lane] = addresses_[lane];
      request.serve_space(space, part, counts);
      for (const int lane : LaneRange(part)) targets_.pointers[lane] = served.pointers[lane];
      targets_.inverted |= served.inverted & part;
      targets_.overwriting |= served.overwriting;
    }
  }

  void serve_window(Mask lanes, const char* storage, std::uint32_t size, const char* name) {
    const std::uint32_t highest =
        point_into_window(addresses_, address_of(storage), offsets_, targets_.pointers);
    if (std::uint64_t{highest} + width_ > size) report_outside_window(lanes, size, name);
  }

  void serve_shared(Mask lanes, bool counts) {
    BlockState& block = *warp_.block;
    serve_window(lanes, block.shared, launch_.shared_bytes(), "shared memory");
    if (access_ == AccessKind::read) {
      block.races.read(warp_, instruction_, lanes, offsets_, width_);
    } else {
      targets_.overwriting = block.races.write(warp_, instruction_, lanes, offsets_, width_);
    }
    if (counts) count_shared_request(launch_.counts, offsets_, lanes, width_);
  }

  const Allocation& allocation_for(int lane) {
    const Allocation* allocation = launch_.memory->reach(addresses_[lane]);
    if (allocation == nullptr || allocation->storage == nullptr ||
        !allocation->holds(addresses_[lane], width_)) {
      fault(lane, cudaErrorIllegalAddress, launch_.memory->describe(addresses_[lane]) + " is out of bounds");
    }
    if (allocation->is_on_device() && !launch_.memory->has_access(launch_.device, allocation->device)) {
      fault(lane, cudaErrorIllegalAddress,
            launch_.memory->describe(addresses_[lane]) + text(", but it runs on device %d", launch_.device));
    }
    return *allocation;
  }

  void serve_global(Mask lanes) {
    const Allocation& common = allocation_for(first_lane(lanes));
    if (point_into_allocation(addresses_, common.base, common.size - width_, address_of(common.storage),
                              targets_.pointers)) {
      targets_.inverted = common.is_on_device() ? all_lanes : 0;
      return;
    }
    for (const int lane : LaneRange(lanes)) {
      const Allocation& own = allocation_for(lane);
      targets_.pointers[lane] = address_of(own.storage) + (addresses_[lane] - own.base);
      if (own.is_on_device()) targets_.inverted |= lane_bit(lane);
    }
  }

  void check_global_races(Mask lanes) {
    GlobalRaceDetector& races = warp_.block->global_races;
    if (instruction_.releases) races.release(warp_.block->races.tick());
    if (instruction_.strong) {
      if (access_ != AccessKind::write) races.acquire();
    } else if (access_ == AccessKind::read) {
      races.read(warp_, instruction_, lanes, addresses_, width_);
    } else {
      targets_.overwriting = races.write(warp_, instruction_, lanes, addresses_, width_);
    }
  }

  void count_global(Mask lanes) {
    Counts& counts = launch_.counts;
    const unsigned bytes = std::popcount(lanes) * width_;
    const unsigned sectors = count_sectors(addresses_, lanes);
    counts.sectors += sectors;
    if (access_ != AccessKind::write) counts.global_read_bytes += bytes;
    if (access_ != AccessKind::read) counts.global_write_bytes += bytes;
    if (instruction_.read_only) {
      counts.readonly_bytes += bytes;
      counts.readonly_sectors += sectors;
    }
  }

  [[gnu::cold]] void report_misaligned(Mask lanes) const {
    for (const int lane : LaneRange(lanes)) {
      if (addresses_[lane] % width_ != 0) {
        fault(lane, cudaErrorMisalignedAddress, text("%#lx is misaligned", addresses_[lane]));
      }
    }
  }

  [[gnu::cold]] void report_outside_window(Mask lanes, std::uint32_t size, const char* name) const {
    for (const int lane : LaneRange(lanes)) {
      if (std::uint64_t{offsets_[lane]} + width_ > size) {
        fault(lane, cudaErrorIllegalAddress,
              text("offset %d of %u bytes of %s is out of bounds", static_cast<int>(offsets_[lane]), size,
                   name));
      }
    }
  }

  [[noreturn, gnu::cold]] void fault(int lane, cudaError_t code, const std::string& where) const {
    warp_.fault(
        instruction_.line, lane, code,
        text("%s of %u bytes at %s", access_ == AccessKind::read ? "read" : "write", width_, where.c_str()));
  }

  alignas(32) std::uint64_t addresses_[warp_size];
  alignas(32) std::uint32_t offsets_[warp_size];
  const Warp& warp_;
  KernelLaunch& launch_;
  const Instruction& instruction_;
  Targets& targets_;
  unsigned width_;
  AccessKind access_;
};

}  // namespace

void resolve(const Warp& warp, const Instruction& instruction, Operand address, Mask lanes, unsigned width,
             AccessKind access, Targets& targets) {
  WarpAccess request(warp, instruction, width, access, targets);
  request.load_addresses(address, lanes);
  request.serve(instruction.space, lanes, warp.launch->counts_traffic);
}

void report_overwrite(const Warp& warp, const Instruction& instruction, int lane, const Targets& targets) {
  const std::uint64_t offset = targets.pointers[lane] - address_of(warp.block->shared);
  if (offset >= warp.launch->shared_bytes())
    warp.block->global_races.report_overwrite(warp, instruction, lane);
  warp.block->races.report_overwrite(warp, instruction, lane, offset);
}

void peek(const Warp& warp, const Instruction& instruction, int lane, std::uint64_t address, void* value,
          unsigned width) {
  Targets targets;
  WarpAccess request(warp, instruction, width, AccessKind::read, targets);
  request.set_address(address);
  request.serve(StateSpace::generic, lane_bit(lane), false);
  std::uint64_t bits = 0;
  std::memcpy(&bits, pointer_to(targets.pointers[lane]), width);
  if (targets.inverted != 0) bits = ~bits;
  std::memcpy(value, &bits, width);
}

}  // namespace qw::sim
