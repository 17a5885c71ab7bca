// Where a tile's dimensions lie in shared memory.
//
// Steps are first described with virtual slots, in which each dimension has bits of its own. The pitches are
// chosen afterwards, knowing what the steps access, and turn virtual slots into real ones.
#pragma once

#include <cstdint>
#include <vector>

namespace qw::detail::gpu {

using VirtualSlot = std::uint64_t;

/// What the steps of a tile ask of the banks.
struct Accesses {
  /// Requests whose order global memory dictates: a few warps' worth, 32 slots each.
  struct Fixed {
    std::vector<VirtualSlot> slots;
    bool complex = false;  // each access is both parts
  };
  /// A stage in which the host may order the butterflies: it needs only as many at each bank.
  struct Free {
    VirtualSlot along = 0;
    VirtualSlot imaginary = 0;
  };

  std::vector<Fixed> fixed;
  std::vector<Free> free;
};

class Layout {
 public:
  enum class Role : std::uint8_t {
    ordinary,
    interleaved_parts,  // the innermost dimension: real and imaginary parts side by side
    separate_parts,     // never at a pitch of 1, which a step would take for interleaved parts
    extra_term,
  };

  /// Adds a dimension outside those so far, and returns the virtual slot of its index 1.
  VirtualSlot add(std::int64_t length, Role role = Role::ordinary);

  /// Adds room for one more term after the last `digits` dimensions, and returns where it is.
  VirtualSlot add_extra_term(std::size_t digits);

  /// Whether terms whose imaginary parts are this far from their real parts are one access.
  [[nodiscard]] bool interleaves(VirtualSlot imaginary) const {
    return imaginary == 1 && !dimensions_.empty() && dimensions_[0].role == Role::interleaved_parts;
  }

  /// The slots that the tile takes with no padding.
  [[nodiscard]] std::int64_t dense_slots() const;

  /// Pads the dimensions for the fewest bank conflicts within `most_slots`. The banks hold `bank_count`
  /// reals.
  void choose_pitches(const Accesses& accesses, int bank_count, std::int64_t most_slots);

  [[nodiscard]] std::int64_t slots() const { return slots_; }
  [[nodiscard]] std::uint32_t place(VirtualSlot slot) const;
  [[nodiscard]] std::vector<std::uint32_t> place(const std::vector<VirtualSlot>& slots) const;

 private:
  struct Dimension {
    std::int64_t length = 1;
    int shift = 0;
    VirtualSlot mask = 0;
    Role role = Role::ordinary;
    std::size_t digits = 0;  // that an extra term follows

    [[nodiscard]] std::uint32_t index(VirtualSlot slot) const {
      return static_cast<std::uint32_t>((slot >> shift) & mask);
    }
  };
  class Search;

  /// Fills `pitches` so that each is congruent to its entry of `residues`, unless that is negative, and
  /// returns the slots needed.
  std::int64_t arrange(const std::vector<int>& residues, int bank_count,
                       std::vector<std::uint32_t>& pitches) const;

  std::vector<Dimension> dimensions_;
  int bits_ = 0;
  std::vector<std::uint32_t> pitches_;
  std::int64_t slots_ = 0;
};

}  // namespace qw::detail::gpu
