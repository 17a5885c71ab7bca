// Whole lines in panels, with the lanes across them.
#include <algorithm>
#include <optional>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/panel/end.hpp"
#include "host/cpu/panel/prime_dft.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class LinesInPanels final : public PanelTask<T> {
 public:
  LinesInPanels(const TileAxis& line, const std::vector<Dimension>& batch, Scales scales,
             const Kernels<T>& kernels)
      : PanelTask<T>(kernels), dft_(is_convolution(line.method, kernels) ? 1 : line.method.points, kernels) {
    const auto& [axis, method] = line;
    if (is_convolution(method, kernels)) convolution_.emplace(method, kernels);
    std::vector<TileSlot> before = convolution_ ? convolution_->slots(0) : dft_.input_slots();
    std::vector<TileSlot> after = convolution_ ? convolution_->slots(1) : dft_.output_slots();
    const std::int64_t last_term = convolution_ ? convolution_->end_slot() : dft_.end_slot();
    for (std::vector<TileSlot>* terms : {&before, &after}) terms->push_back(static_cast<TileSlot>(last_term));
    std::array<LineLayout, 2> sides;
    sides[0].stride = axis.input_stride;
    sides[1].stride = axis.output_stride;
    ends_[0] = {method.entry, std::move(before), input_length(axis), false, kernels.lanes, sides[0]};
    ends_[1] = {method.exit, std::move(after), output_length(axis), true, kernels.lanes, sides[1]};
    std::vector<LineDimension> dimensions = line_dimensions(batch);
    choose_lanes(dimensions, batch.size(), sides, kernels.lanes);
    this->arrange(std::move(dimensions), sides, last_term + 2 * kernels.lanes, scales);

    if (sides[0].complex && sides[1].complex && this->has_neighbours(0, 2) && this->has_neighbours(1, 2)) {
      this->copies[0].zipped = this->copies[1].zipped = true;
      zipped_ = {!convolution_ && axis.input.is_whole(), !convolution_ && axis.output.is_whole()};
    }
    const PanelDft<T>* stages = convolution_ ? nullptr : &dft_;
    if (this->has_neighbours(0, 1)) ends_[0].use_offsets(method.entry, axis.input_stride, scales.load, stages);
    if (this->has_neighbours(1, 1)) ends_[1].use_offsets(method.exit, axis.output_stride, scales.store, stages);
  }

 private:
  void transform(std::array<PanelLines<T>, 2> lines, const Panels<T>& panels) const override {
    std::array<const PanelLines<T>*, 2> for_stages{};
    for (const std::size_t side : {0U, 1U}) {
      lines[side].offsets = ends_[side].stage_offsets();
      if (zipped_[side] || lines[side].offsets != nullptr) for_stages[side] = &lines[side];
    }
    if (for_stages[0] == nullptr) ends_[0].run(this->kernels(), this->copies[0], panels, lines[0]);
    if (convolution_) {
      convolution_->run(panels);
    } else {
      dft_.run(panels, for_stages[0], for_stages[1]);
    }
    if (for_stages[1] == nullptr) ends_[1].run(this->kernels(), this->copies[1], panels, lines[1]);
  }

  PanelDft<T> dft_;
  std::optional<PrimeDft<T>> convolution_;
  std::array<PanelEnd<T>, 2> ends_;
  std::array<bool, 2> zipped_{};  // a stage meets that side as zipped complex numbers
};

}  // namespace

template <class T>
TaskPointer<T> make_panel_task(const TileAxis& line, const std::vector<Dimension>& batch, Scales scales,
                               const Kernels<T>& kernels) {
  return std::make_unique<LinesInPanels<T>>(line, batch, scales, kernels);
}

template TaskPointer<float> make_panel_task(const TileAxis&, const std::vector<Dimension>&, Scales,
                                            const Kernels<float>&);
template TaskPointer<double> make_panel_task(const TileAxis&, const std::vector<Dimension>&, Scales,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
