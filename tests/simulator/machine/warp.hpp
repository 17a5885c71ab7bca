// The state that instruction handlers work on.
#pragma once

#include <bit>

#include "control.hpp"
#include "failure.hpp"
#include "machine/global_races.hpp"
#include "machine/memory.hpp"
#include "machine/program.hpp"
#include "machine/races.hpp"

namespace qw::sim {

using Dim3 = std::array<unsigned, 3>;

inline int first_lane(Mask lanes) { return std::countr_zero(lanes); }
constexpr Mask lane_bit(int lane) { return Mask{1} << lane; }

// The lanes of a mask as a range.
class LaneRange {
 public:
  explicit LaneRange(Mask lanes) : remaining_(lanes) {}
  [[nodiscard]] LaneRange begin() const { return *this; }
  [[nodiscard]] static LaneRange end() { return LaneRange(0); }
  int operator*() const { return first_lane(remaining_); }
  void operator++() { remaining_ &= remaining_ - 1; }
  bool operator==(const LaneRange&) const = default;

 private:
  Mask remaining_;
};

struct KernelLaunch {
  const DecodedKernel* program = nullptr;
  Dim3 grid{};
  Dim3 block{};
  std::uint32_t dynamic_shared_bytes = 0;
  char* parameters = nullptr;
  AddressSpace* memory = nullptr;
  int device = 0;
  bool counts_traffic = false;
  Counts counts;

  [[nodiscard]] unsigned threads() const { return block[0] * block[1] * block[2]; }
  [[nodiscard]] std::uint64_t blocks() const { return std::uint64_t{grid[0]} * grid[1] * grid[2]; }
  [[nodiscard]] Dim3 block_index(std::uint64_t number) const {
    return {static_cast<unsigned>(number % grid[0]), static_cast<unsigned>(number / grid[0] % grid[1]),
            static_cast<unsigned>(number / grid[0] / grid[1])};
  }
  [[nodiscard]] std::uint32_t shared_bytes() const {
    return program->dynamic_shared_offset + dynamic_shared_bytes;
  }
};

// What the warps of one block have in common.
struct BlockState {
  Dim3 index{};
  char* shared = nullptr;
  RaceDetector races;
  GlobalRaceDetector global_races;
  unsigned votes_cast = 0;  // true predicates brought to the coming bar.red
  unsigned votes = 0;       // and to the latest one
};

struct Warp {
  std::array<std::uintptr_t, 2> bases{};  // by an operand's lowest bit
  KernelLaunch* launch = nullptr;
  BlockState* block = nullptr;
  char* local = nullptr;  // lane after lane
  unsigned index = 0;
  Mask alive = 0;
  Mask carry = 0;  // of add.cc and its kin
  // Left by a block's last instruction for its Exit.
  Mask taken = 0;
  std::array<std::uint32_t, warp_size> selector{};
  std::array<Mask, warp_size> members{};

  template <class T>
  [[nodiscard]] T* row(Operand operand) const {
    return reinterpret_cast<T*>(pointer_to(bases[operand & 1] + operand));
  }
  [[nodiscard]] Mask predicate(Operand operand) const { return *row<Mask>(operand); }
  void set_predicate(Operand operand, Mask value, Mask lanes) const {
    *row<Mask>(operand) = (predicate(operand) & ~lanes) | (value & lanes);
  }
  [[nodiscard]] unsigned thread(int lane) const { return index * warp_size + lane; }

  // "thread (x, y, z)" for a position in the block.
  [[nodiscard]] std::string thread_name(unsigned thread) const;
  [[noreturn]] void fault(std::uint32_t line, int lane, cudaError_t code, const std::string& what) const;
};

// The demangled form, where there is one.
std::string readable_name(const std::string& kernel);

}  // namespace qw::sim
