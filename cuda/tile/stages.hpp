// A DFT inside a tile, as one stage for each digit of its index.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "cuda/tables.hpp"
#include "cuda/tile/recipe.hpp"

namespace qw::detail::gpu {

/// The digits of a DFT, in the order of its stages. Going in, the first is the most significant digit of the
/// index; coming out, the least.
class Digits {
 public:
  Digits() = default;
  /// Adds the digits to the layout.
  Digits(const std::vector<int>& radices, Layout& layout);

  /// The digits of a second DFT that takes this one's results where they are.
  [[nodiscard]] Digits following() const;

  [[nodiscard]] std::size_t count() const { return radices_.size(); }
  [[nodiscard]] int first_radix() const { return radices_.front(); }
  [[nodiscard]] int last_radix() const { return radices_.back(); }

  /// The slot of each term before the DFT, and of each after it.
  [[nodiscard]] std::vector<VirtualSlot> input_slots() const { return following().output_slots(); }
  [[nodiscard]] std::vector<VirtualSlot> output_slots() const;

  /// Appends the stages, for every line of `lines`. In the first stage, the walk's source offsets are those
  /// of terms `strides[0]` apart; in the last, its destination offsets those of terms `strides[1]` apart.
  void add_stages(std::vector<Work>& work, const Walk& lines, VirtualSlot imaginary,
                  const std::array<std::int64_t, 2>& strides, Tables& tables) const;

 private:
  std::vector<int> radices_;
  std::vector<VirtualSlot> units_;
};

/// Lets `stage` use global memory on one side, where its points are `stride` apart.
void attach(Work& stage, Transfer& transfer, SideIndex side, std::int64_t stride);

/// Describes a line under a plain fold to `transfer`, and returns the distance between its terms.
std::int64_t view_as_complex(Transfer& transfer, const PlainFold& fold, std::int64_t element_stride);

/// A step with nothing but its action.
Work bare_step(Action action);

/// The twist or pair step of a line's end, without its walk.
Work end_step(const LineEnd& end, std::int64_t points, SideIndex side, VirtualSlot imaginary, Tables& tables);

}  // namespace qw::detail::gpu
