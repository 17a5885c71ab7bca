// Whole lines in panels: copy them to the slots that their fold gives, patch, twist or pair, transform, and
// the same again on the way out.
#include <algorithm>
#include <optional>

#include "host/cpu/panel_dft.hpp"
#include "host/cpu/panel_task.hpp"
#include "host/math/chirp.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// One end of a line, in a panel.
template <class T>
class PanelEnd {
 public:
  /// `terms` are the slots of terms 0 to `points`. It fills in the slots of the side's elements.
  void prepare(const LineEnd& end, std::vector<TileSlot> terms, std::int64_t elements, bool after_dft,
               int lanes, LineSide& side) {
    const std::int64_t points = std::ssize(terms) - 1;
    terms.resize(static_cast<std::size_t>(fold_terms(end, points)));
    FoldPlacement placement = place_fold(end, terms, static_cast<TileSlot>(lanes), elements, !after_dft);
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
      const std::vector<Factor<T>> factors = phase_table<T>(*end.pair, points / 2 + 1);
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

  void run(const Kernels<T>& kernels, const Panels<T>& panels) const {
    if (!step_.after_dft && !patches_.empty()) kernels.patch(patches_.data(), std::ssize(patches_), panels);
    if (!pairs_.empty()) kernels.pair(pairs_.data(), std::ssize(pairs_), step_, panels);
    if (!twists_.empty()) kernels.twist(twists_.data(), std::ssize(twists_), step_, panels);
    if (step_.after_dft && !patches_.empty()) kernels.patch(patches_.data(), std::ssize(patches_), panels);
  }

 private:
  EndStep<T> step_;
  std::vector<Patch<T>> patches_;
  std::vector<Pair<T>> pairs_;
  std::vector<Twist<T>> twists_;
};

/// Bluestein's method around a DFT of the padded length. Its second DFT leaves term k where the first took
/// term -k.
template <class T>
class Convolution {
 public:
  Convolution(const LineMethod& method, const PanelDft<T>& first, const Kernels<T>& kernels)
      : second_(method.padded, kernels, true) {
    const auto tables = chirp_tables<T>(method.points, method.padded);
    const std::vector<Slot> before = narrowed(first.input_slots());
    const std::vector<Slot> between = narrowed(first.output_slots());
    for (std::size_t j = 0; j < before.size(); ++j) {
      filter_.push_back({between[j], tables->spectrum[j]});
      if (j < tables->chirp.size()) {
        chirp_in_.push_back({before[j], tables->chirp[j]});
        chirp_out_.push_back({before[(before.size() - j) % before.size()], tables->chirp[j]});
      } else {
        for (const Slot slot : {before[j], before[j] + kernels.lanes}) zeros_.push_back({slot, slot, 0});
      }
    }
    std::ranges::sort(filter_, {}, &Twist<T>::slot);
  }

  void run(const PanelDft<T>& first, const Kernels<T>& kernels, const Panels<T>& panels) const {
    const auto multiply = [&](const std::vector<Twist<T>>& factors) {
      kernels.twist(factors.data(), std::ssize(factors), {}, panels);
    };
    multiply(chirp_in_);
    kernels.patch(zeros_.data(), std::ssize(zeros_), panels);
    first.run(panels);
    multiply(filter_);
    second_.run(panels);
    multiply(chirp_out_);
  }

 private:
  PanelDft<T> second_;
  std::vector<Twist<T>> chirp_in_;
  std::vector<Patch<T>> zeros_;
  std::vector<Twist<T>> filter_;
  std::vector<Twist<T>> chirp_out_;
};

template <class T>
class WholeLines final : public PanelTask<T> {
 public:
  WholeLines(const TileAxis& line, const std::vector<Dimension>& batch, double scale,
             const Kernels<T>& kernels)
      : PanelTask<T>(kernels), dft_(std::max(line.method.points, line.method.padded), kernels) {
    const auto& [axis, method] = line;
    std::vector<TileSlot> before = dft_.input_slots();
    std::vector<TileSlot> after = dft_.output_slots();
    if (method.padded != 0) {
      convolution_.emplace(method, dft_, kernels);
      for (std::size_t k = 0; k < after.size(); ++k) after[k] = before[(before.size() - k) % before.size()];
    }
    for (std::vector<TileSlot>* terms : {&before, &after}) {
      terms->resize(static_cast<std::size_t>(method.points + 1), static_cast<TileSlot>(dft_.end_slot()));
    }
    std::array<LineSide, 2> sides;
    sides[0].stride = axis.input_stride;
    sides[1].stride = axis.output_stride;
    entry_.prepare(method.entry, std::move(before), input_length(axis), false, kernels.lanes, sides[0]);
    exit_.prepare(method.exit, std::move(after), output_length(axis), true, kernels.lanes, sides[1]);
    this->arrange(line_dimensions(batch), batch.size(), sides, dft_.end_slot() + 2 * kernels.lanes, scale);
  }

 private:
  void transform(const Group* /*groups*/, const Panels<T>& panels) const override {
    entry_.run(this->kernels(), panels);
    if (convolution_) {
      convolution_->run(dft_, this->kernels(), panels);
    } else {
      dft_.run(panels);
    }
    exit_.run(this->kernels(), panels);
  }

  PanelDft<T> dft_;
  std::optional<Convolution<T>> convolution_;
  PanelEnd<T> entry_;
  PanelEnd<T> exit_;
};

}  // namespace

template <class T>
TaskPointer<T> make_lines_task(const TileAxis& line, const std::vector<Dimension>& batch, double scale,
                               const Kernels<T>& kernels) {
  return std::make_unique<WholeLines<T>>(line, batch, scale, kernels);
}

template TaskPointer<float> make_lines_task(const TileAxis&, const std::vector<Dimension>&, double,
                                            const Kernels<float>&);
template TaskPointer<double> make_lines_task(const TileAxis&, const std::vector<Dimension>&, double,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
