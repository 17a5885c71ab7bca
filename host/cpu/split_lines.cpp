// One pass of a long line. The digits of a short line's number are batch dimensions like any other.
#include <algorithm>
#include <bit>
#include <optional>

#include "host/cpu/panel_dft.hpp"
#include "host/cpu/panel_task.hpp"
#include "host/cpu/phases.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class SplitLines final : public PanelTask<T> {
 public:
  SplitLines(const SplitPass& pass, const std::vector<Dimension>& batch, double scale,
             const Kernels<T>& kernels)
      : PanelTask<T>(kernels),
        pass_(pass),
        dft_(pass.length, kernels),
        inputs_(narrowed(dft_.input_slots())),
        results_(narrowed(dft_.output_slots())) {
    std::array<LineSide, 2> sides;
    sides[0].elements = dft_.input_slots();
    sides[1].elements = dft_.output_slots();
    for (std::size_t row = 0; pass.bit_reversed && row < results_.size(); ++row) {
      const std::int64_t k = reverse_bits(static_cast<std::int64_t>(row), std::countr_zero(results_.size()));
      sides[1].elements[row] = static_cast<TileSlot>(results_[static_cast<std::size_t>(k)]);
    }
    std::vector<LineDimension> dimensions = digits();
    for (const std::size_t side : {0U, 1U}) describe(side, sides.at(side), dimensions);
    std::ranges::copy(line_dimensions(batch), std::inserter(dimensions, dimensions.begin() + 1));
    // Lanes take consecutive lines, or one line of neighbouring batch items unless a fold is in the way.
    this->arrange(dimensions, entry_ ? 1 : 1 + batch.size(), sides, dft_.end_slot(), scale);
    if (pass.twiddle_period != 0) prepare_twiddles(kernels.lanes);
  }

 private:
  [[nodiscard]] const SplitSide& side_of(std::size_t side) const {
    return side == 0 ? pass_.source : pass_.destination;
  }

  [[nodiscard]] std::vector<LineDimension> digits() const {
    std::vector<Digit> given = side_of(pass_.source.end ? 1 : 0).line_digits;
    if (given.empty()) given = {{pass_.lines, 0}};
    std::vector<LineDimension> dimensions;
    std::int64_t weight = 1;
    for (const Digit& digit : given) {
      dimensions.push_back({digit.length, {}, weight / pass_.twiddle_divisor, weight});
      weight *= digit.length;
    }
    return dimensions;
  }

  /// Fills in a side's strides, along its rows and along the digits.
  void describe(std::size_t index, LineSide& side, std::vector<LineDimension>& digits) {
    const SplitSide& given = side_of(index);
    side.complex = true;
    if (!given.end) {
      side.stride = given.stride;
      for (std::size_t d = 0; d < digits.size(); ++d)
        digits[d].strides.at(index) = given.line_digits[d].stride;
      return;
    }
    const std::int64_t points = pass_.length * pass_.lines;
    const std::optional<PlainFold> plain = as_plain(given.end->fold, points);
    side.stride = pass_.lines * given.stride;
    if (!plain || has_step(*given.end)) {
      entry_.emplace(*given.end, points, this->kernels().lanes);
      return;
    }
    side.stride *= plain->step;
    side.conjugate = plain->conjugate;
    for (LineDimension& digit : digits) digit.strides.at(index) = digit.line * plain->step * given.stride;
    part_offsets_.at(index) = {plain->first * given.stride, (plain->first + plain->imaginary) * given.stride};
  }

  void prepare_twiddles(int lanes) {
    twiddles_ = {{1, 0, pass_.twiddle_period}, pass_.twiddle_period, 0};
    if (this->lane_dimension().twiddle == 0) return;
    const Roots<T> roots(pass_.twiddle_period);
    lane_twiddles_.resize(static_cast<std::size_t>(2 * lanes * pass_.length));
    for (std::int64_t k = 0; k < pass_.length; ++k) {
      for (int lane = 0; lane < lanes; ++lane) {
        const auto root = roots.wide(k * lane);
        lane_twiddles_[static_cast<std::size_t>(2 * k * lanes + lane)] = static_cast<T>(root.re - 1);
        lane_twiddles_[static_cast<std::size_t>((2 * k + 1) * lanes + lane)] = static_cast<T>(root.im);
      }
    }
  }

  void load(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const override {
    const T* real = operands.source_real + part_offsets_[0][0];
    const T* imaginary = operands.source_imaginary + part_offsets_[0][1];
    if (!entry_ || !pass_.source.end)
      return PanelTask<T>::load({real, imaginary, nullptr, nullptr}, groups, panels);
    // Lines that are read and lines that are written share a type.
    const TermLine<T> line{&pass_.source.end->fold, const_cast<T*>(real), const_cast<T*>(imaginary),
                           pass_.source.stride};
    this->kernels().load_terms(entry_->view(), line, inputs_.data(), pass_.length, pass_.lines, groups,
                               panels);
  }

  void transform(const Group* groups, const Panels<T>& panels) const override {
    dft_.run(panels);
    if (pass_.twiddle_period == 0) return;
    this->kernels().twiddle({results_.data(), pass_.length, twiddles_.view(),
                             lane_twiddles_.empty() ? nullptr : lane_twiddles_.data()},
                            groups, panels);
  }

  void store(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const override {
    PanelTask<T>::store({nullptr, nullptr, operands.destination_real + part_offsets_[1][0],
                         operands.destination_imaginary + part_offsets_[1][1]},
                        groups, panels);
  }

  SplitPass pass_;
  PanelDft<T> dft_;
  std::vector<Slot> inputs_;
  std::vector<Slot> results_;
  std::array<std::array<std::int64_t, 2>, 2> part_offsets_{};
  std::optional<EndPhases<T>> entry_;  // if the source is more than a complex array
  VectorPhase<T> twiddles_;
  std::vector<T> lane_twiddles_;
};

}  // namespace

template <class T>
TaskPointer<T> make_split_task(const SplitPass& pass, const std::vector<Dimension>& batch, double scale,
                               const Kernels<T>& kernels) {
  return std::make_unique<SplitLines<T>>(pass, batch, scale, kernels);
}

template TaskPointer<float> make_split_task(const SplitPass&, const std::vector<Dimension>&, double,
                                            const Kernels<float>&);
template TaskPointer<double> make_split_task(const SplitPass&, const std::vector<Dimension>&, double,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
