// Whole lines in panels, with the lanes across them.
#include <algorithm>
#include <optional>

#include "host/cpu/panel_end.hpp"
#include "host/math/chirp.hpp"

namespace qw::detail::cpu {
namespace {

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
    ends_[0] = {method.entry, std::move(before), input_length(axis), false, kernels.lanes, sides[0]};
    ends_[1] = {method.exit, std::move(after), output_length(axis), true, kernels.lanes, sides[1]};
    std::vector<LineDimension> dimensions = line_dimensions(batch);
    choose_lanes(dimensions, batch.size(), sides, kernels.lanes);
    this->arrange(std::move(dimensions), sides, dft_.end_slot() + 2 * kernels.lanes, scale);

    if (sides[0].complex && sides[1].complex && this->has_neighbours(0, 2) && this->has_neighbours(1, 2)) {
      this->copies[0].zipped = this->copies[1].zipped = true;
      zipped_ = {!convolution_ && axis.input.is_whole(), !convolution_ && axis.output.is_whole()};
    }
    const PanelDft<T>* stages = convolution_ ? nullptr : &dft_;
    if (this->has_neighbours(0, 1)) ends_[0].use_taps(method.entry, axis.input_stride, 1, stages);
    if (this->has_neighbours(1, 1)) ends_[1].use_taps(method.exit, axis.output_stride, scale, stages);
  }

 private:
  void transform(std::array<Lines<T>, 2> lines, const Panels<T>& panels) const override {
    std::array<const Lines<T>*, 2> for_stages{};
    for (const std::size_t side : {0U, 1U}) {
      lines[side].taps = ends_[side].stage_taps();
      if (zipped_[side] || lines[side].taps != nullptr) for_stages[side] = &lines[side];
    }
    if (for_stages[0] == nullptr) ends_[0].run(this->kernels(), this->copies[0], panels, lines[0]);
    if (convolution_) {
      for (std::int64_t p = 0; p < panels.count; ++p)
        convolution_->run(dft_, this->kernels(), {panels.data + p * panels.pitch, panels.pitch, 1});
    } else {
      dft_.run(panels, for_stages[0], for_stages[1]);
    }
    if (for_stages[1] == nullptr) ends_[1].run(this->kernels(), this->copies[1], panels, lines[1]);
  }

  PanelDft<T> dft_;
  std::optional<Convolution<T>> convolution_;
  std::array<PanelEnd<T>, 2> ends_;
  std::array<bool, 2> zipped_{};  // a stage meets that side as zipped complex numbers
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
