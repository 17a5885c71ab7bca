#include "host/cpu/panel/end.hpp"

#include <algorithm>

#include "host/cpu/tuning.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

template <class T>
PanelEnd<T>::PanelEnd(const LineEnd& end, std::vector<TileSlot> terms, std::int64_t elements, Role role,
                      int lanes, LineLayout& side)
    : points_(std::ssize(terms) - 1) {
  const bool after_dft = role == Role::after_dft;
  terms.resize(static_cast<std::size_t>(fold_terms(end, points_)));
  FoldPlacement placement =
      place_fold(end, terms, static_cast<TileSlot>(lanes), elements, role == Role::before_dft);
  side.complex = end.fold.complex;
  side.conjugate = side.complex && is_conjugated(end);
  side.elements = std::move(placement.elements);
  const Patches& patches = placement.patches;
  for (std::size_t i = 0; i < patches.slots.size(); ++i) {
    patches_.push_back({static_cast<Slot>(patches.slots[i]), static_cast<Slot>(patches.origins[i]),
                        static_cast<T>(patches.weights[i])});
  }

  step_ = {after_dft, end.twist.has_value(), !side.complex && is_conjugated(end) ? T{-1} : T{1}};
  const std::vector<Slot> slots = narrowed(terms);
  const auto twists =
      end.twist ? phase_table<T>(*end.twist, std::ssize(slots)) : std::vector<Factor<T>>(slots.size());
  if (end.pair) {
    const std::vector<Factor<T>> factors = phase_table<T>(*end.pair, points_ / 2 + 1);
    for (std::size_t k = 0, mirror = slots.size() - 1; k < factors.size(); ++k, --mirror) {
      pairs_.push_back({slots[k],
                        slots[after_dft && k == 0 ? 0 : mirror],
                        slots[mirror],
                        factors[k],
                        {twists[k], twists[mirror]}});
    }
  } else if (end.twist) {
    for (std::size_t j = 0; j < slots.size(); ++j) twists_.push_back({slots[j], twists[j]});
  }
}

template <class T>
void PanelEnd<T>::use_offsets(const LineEnd& end, std::int64_t stride, double scale, const PanelDft<T>* dft) {
  const auto add = [&](std::int64_t term) {
    for (const int part : {0, 1}) {
      const auto* run = end.fold.find(part, term);
      const std::int64_t element = run == nullptr ? 0 : run->element(term);
      offsets_.push_back(
          {element * stride, static_cast<T>(run == nullptr ? 0 : scale * end.fold.weight(*run, element))});
    }
  };
  for (std::int64_t k = 0; k < (end.pair ? std::ssize(pairs_) : points_); ++k) {
    add(k);
    if (end.pair) add(points_ - k);
  }
  if (has_step()) return;
  // A stage tests no weight. Zero times an element of a real line does no harm, but it would not leave out an
  // imaginary part that a real signal cannot have.
  const bool gaps = std::ranges::count(offsets_, T{0}, &WeightedOffset<T>::weight) != 0;
  const bool usable = dft != nullptr && !(gaps && (step_.after_dft || end.fold.complex));
  offsets_ =
      usable ? dft->stage_offsets(step_.after_dft ? 1 : 0, offsets_) : std::vector<WeightedOffset<T>>();
}

template <class T>
void PanelEnd<T>::run_step(const Kernels<T>& kernels, const EndStep<T>& step, const Panels<T>& panels) const {
  if (!pairs_.empty()) kernels.pair(pairs_.data(), std::ssize(pairs_), step, panels);
  if (!twists_.empty()) kernels.twist(twists_.data(), std::ssize(twists_), step, panels);
}

template <class T>
void PanelEnd<T>::run(const Kernels<T>& kernels, const Copy& copy, const Panels<T>& panels,
                      const PanelLines<T>& lines) const {
  const auto patch = [&] {
    if (!patches_.empty()) kernels.patch(patches_.data(), std::ssize(patches_), panels);
  };
  if (!offsets_.empty()) {
    PanelLines<T> weighted = lines;
    weighted.offsets = offsets_.data();
    run_step(kernels, {step_.after_dft, step_.twists, 1, &weighted}, panels);
  } else if (step_.after_dft) {
    run_step(kernels, step_, panels);
    patch();
    kernels.store(copy, panels, lines);
  } else {
    kernels.load(copy, panels, lines);
    patch();
    run_step(kernels, step_, panels);
  }
}

template class PanelEnd<float>;
template class PanelEnd<double>;

}  // namespace qw::detail::cpu
