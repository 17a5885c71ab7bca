#include "cuda/tile/stages.hpp"

#include <algorithm>

namespace qw::detail::gpu {

Digits::Digits(const std::vector<int>& radices, Layout& layout) : radices_(radices), units_(radices.size()) {
  for (std::size_t d = radices.size(); d-- > 0;) units_[d] = layout.add(radices[d]);
}

Digits Digits::following() const {
  Digits reversed = *this;
  std::ranges::reverse(reversed.radices_);
  std::ranges::reverse(reversed.units_);
  return reversed;
}

std::vector<VirtualSlot> Digits::output_slots() const {
  std::vector<VirtualSlot> slots{0};
  for (std::size_t d = 0; d < count(); ++d) {
    const std::size_t below = slots.size();
    const std::size_t total = below * static_cast<std::size_t>(radices_[d]);
    slots.reserve(total + 1);  // callers may append an extra term
    slots.resize(total);
    for (std::size_t k = below; k < total; ++k) slots[k] = slots[k - below] + units_[d];
  }
  return slots;
}

void Digits::add_stages(std::vector<Work>& work, const Walk& lines, VirtualSlot imaginary,
                        const std::array<std::int64_t, 2>& strides, Tables& tables) const {
  for (std::size_t s = 0; s < count(); ++s) {
    Work stage;
    stage.step.size = static_cast<std::uint32_t>(radices_[s]);
    stage.pitch = units_[s];
    stage.imaginary = imaginary;
    stage.walk = lines;
    const bool last = s + 1 == count();

    // The digits still to come are what is left of the input index, and select the twiddles.
    std::int32_t rest = 1;
    for (std::size_t d = count() - 1; d > s; --d) {
      stage.walk.push_back(
          along(units_[d], radices_[d], {.offset = {rest * strides[0], 0}, .twiddle = rest}));
      rest *= radices_[d];
    }
    // Those that are done are the low digits of the output index, and select any factors after the last
    // stage.
    std::int32_t done = 1;
    for (std::size_t d = 0; d < s; ++d) {
      const Position step{.offset = {0, done * strides[1]}, .twiddle = last ? done : 0, .row = done};
      stage.walk.push_back(along(units_[d], radices_[d], step));
      done *= radices_[d];
    }
    if (!last) stage.step.twiddles = tables.twiddles(radices_[s], rest, std::int64_t{rest} * radices_[s]);
    work.push_back(std::move(stage));
  }
}

void attach(Work& stage, Transfer& transfer, SideIndex side, std::int64_t stride) {
  stage.step.flags |= side == source_side ? Step::from_global : Step::to_global;
  sort_by_distance(stage.walk, side);
  transfer.way = Transfer::Way::stage;
  transfer.stride = stride;
}

std::int64_t view_as_complex(Transfer& transfer, const PlainFold& fold, std::int64_t element_stride) {
  transfer.part_offsets = {fold.first * element_stride, (fold.first + fold.imaginary) * element_stride};
  transfer.conjugate = fold.conjugate;
  return fold.step * element_stride;
}

Work bare_step(Action action) {
  Work work;
  work.step.action = action;
  return work;
}

Work end_step(const LineEnd& end, std::int64_t points, SideIndex side, VirtualSlot imaginary,
              Tables& tables) {
  const Action twist = side == source_side ? Action::twist_before : Action::twist_after;
  const Action pair = side == source_side ? Action::pair_before : Action::pair_after;
  Work work = bare_step(end.pair ? pair : twist);
  work.imaginary = imaginary;
  if (end.twist) work.step.twist = tables.phase(*end.twist, fold_terms(end, points));
  if (end.pair) work.step.pair = tables.phase(*end.pair, points + 1);
  return work;
}

}  // namespace qw::detail::gpu
