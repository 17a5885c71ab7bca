// One pass of a long line. The digits of a short line's number are batch dimensions like any other.
#include <algorithm>
#include <bit>
#include <optional>

#include "host/cpu/ends/segmented_end.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/cpu/panel/dft.hpp"
#include "host/cpu/panel/four_step_twiddles.hpp"
#include "host/cpu/panel/task.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class SplitLines final : public PanelTask<T> {
 public:
  SplitLines(const SplitPass& pass, const std::vector<Dimension>& batch, Scales scales,
             const Kernels<T>& kernels)
      : PanelTask<T>(kernels), pass_(pass), dft_(pass.length, kernels) {
    const std::vector<TileSlot> results = dft_.output_slots();
    std::array<LineLayout, 2> sides;
    sides[0].elements = dft_.input_slots();
    sides[1].elements = results;
    for (std::size_t row = 0; pass.bit_reversed && row < results.size(); ++row) {
      const std::int64_t k = reverse_bits(static_cast<std::int64_t>(row), std::countr_zero(results.size()));
      sides[1].elements[row] = results[static_cast<std::size_t>(k)];
    }
    std::vector<LineDimension> dimensions = digits();
    for (const std::size_t side : {0U, 1U}) describe(side, sides.at(side), dimensions, scales.load);
    std::ranges::copy(line_dimensions(batch), std::inserter(dimensions, dimensions.begin() + 1));
    // Lanes take consecutive lines, or one line of neighbouring batch items unless a fold is in the way.
    choose_lanes(dimensions, entry_ ? 1 : 1 + batch.size(), sides, kernels.lanes);
    this->arrange(std::move(dimensions), sides, dft_.end_slot(), scales);
    if (entry_) {
      this->copies[0].lane_stride = 2;
      staging_pitch_ = padded_pitch<T>(2 * kernels.lanes * this->most_panels());
      this->scratch_reals += (pass.length + 1) * staging_pitch_;
    }

    const bool twiddled = pass.twiddle_period != 0;
    const bool rising = this->lane_dimension().twiddle != 0;
    const bool loads = entry_ ? this->lane_dimension().length >= kernels.lanes : this->has_neighbours(0, 2);
    turns_ = loads && twiddled && rising && !pass.bit_reversed && sides[1].stride == 2 &&
             pass.length >= kernels.lanes;
    zipped_ = turns_ || (loads && this->has_neighbours(1, 2));
    this->copies[0].zipped = this->copies[1].zipped = zipped_;
    using Lanes = typename FourStepTwiddles<T>::Lanes;
    if (twiddled) {
      twiddles_ = {pass.twiddle_period, narrowed(results),
                   !rising   ? Lanes::same
                   : zipped_ ? Lanes::zipped
                             : Lanes::rising,
                   kernels.lanes};
    }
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
  void describe(std::size_t index, LineLayout& side, std::vector<LineDimension>& digits, double load_scale) {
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
      entry_.emplace(*given.end, points, false, given.stride, 2, load_scale, this->kernels());
      return;
    }
    side.stride *= plain->step;
    side.conjugate = plain->conjugate;
    for (LineDimension& digit : digits) digit.strides.at(index) = digit.line * plain->step * given.stride;
    part_offsets_.at(index) = {plain->first * given.stride, (plain->first + plain->imaginary) * given.stride};
  }

  /// Forms terms `first` up to `last` of a line. The other half of each couple goes to `spare`.
  void form_terms(const Rows<T>& line, std::int64_t first, std::int64_t last, T* terms, T* spare) const {
    const auto at = [](T* term) { return Rows<T>{term, term + 1}; };
    const std::int64_t middle = std::clamp(entry_->couples(), first, last);
    const std::int64_t sum = entry_->mirror_sum();
    if (first < middle) entry_->run(first, middle, line, at(terms), at(spare + 2 * (middle - first)));
    if (middle < last)
      entry_->run(sum + 1 - last, sum + 1 - middle, line, at(spare), at(terms + 2 * (last - 1 - first)));
  }

  /// Takes a tile through the entry end to rows of plain terms, and describes them by `groups`.
  PanelLines<T> stage(const PanelLines<T>& source, std::int64_t count, LineGroup* groups, T* staging) const {
    constexpr std::int64_t rows_ahead = 4;
    const int lanes = this->copies[0].filled;
    const LineGroup* given = source.groups;
    for (std::int64_t p = 0, next = 0; p < count; p = next) {
      // Groups of consecutive lines are formed together.
      do {
        groups[next].offset[0] = 2 * (p * lanes + given[next].line - given[p].line);
        ++next;
      } while (next < count && given[next].offset[0] == given[p].offset[0] &&
               given[next].line <= given[next - 1].line + lanes);
      const Rows<T> line{source.real + given[p].offset[0], source.imaginary + given[p].offset[0]};
      const std::int64_t width = given[next - 1].line + lanes - given[p].line;
      for (std::int64_t row = 0, first = given[p].line; row < pass_.length; ++row, first += pass_.lines) {
        entry_->prefetch(first + rows_ahead * pass_.lines, width, line);
        form_terms(line, first, first + width, staging + row * staging_pitch_ + groups[p].offset[0],
                   staging + pass_.length * staging_pitch_);
      }
    }
    return {staging, staging + 1, groups, staging_pitch_};
  }

  void transform(std::array<PanelLines<T>, 2> lines, const Panels<T>& panels) const override {
    const Kernels<T>& kernels = this->kernels();
    auto& [source, destination] = lines;
    for (const std::size_t side : {0U, 1U}) {
      lines[side].real += part_offsets_[side][0];
      lines[side].imaginary += part_offsets_[side][1];
    }
    std::array<LineGroup, PanelTask<T>::most_groups> staged;
    if (entry_)
      source = stage(source, panels.count, staged.data(), panels.data + this->most_panels() * panels.pitch);

    if (!zipped_) kernels.load(this->copies[0], panels, source);
    const bool stores = zipped_ && pass_.twiddle_period == 0 && !pass_.bit_reversed;
    dft_.run(panels, zipped_ ? &source : nullptr, stores ? &destination : nullptr);
    if (stores) return;
    if (turns_ && destination.imaginary == destination.real + 1) {
      destination.stride = this->copies[1].lane_stride;
      destination.ahead = 4 * cache_line_bytes / std::int64_t{sizeof(T)};
      return kernels.turn(twiddles_.view(), panels, destination);
    }
    if (pass_.twiddle_period != 0) kernels.twiddle(twiddles_.view(), destination.groups, panels);
    kernels.store(this->copies[1], panels, destination);
  }

  SplitPass pass_;
  PanelDft<T> dft_;
  std::array<std::array<std::int64_t, 2>, 2> part_offsets_{};
  std::optional<SegmentedEnd<T>> entry_;  // if the source is more than a complex array
  std::int64_t staging_pitch_ = 0;
  bool zipped_ = false;
  bool turns_ = false;
  FourStepTwiddles<T> twiddles_;
};

}  // namespace

template <class T>
TaskPointer<T> make_split_task(const SplitPass& pass, const std::vector<Dimension>& batch, Scales scales,
                               const Kernels<T>& kernels) {
  return std::make_unique<SplitLines<T>>(pass, batch, scales, kernels);
}

template TaskPointer<float> make_split_task(const SplitPass&, const std::vector<Dimension>&, Scales,
                                            const Kernels<float>&);
template TaskPointer<double> make_split_task(const SplitPass&, const std::vector<Dimension>&, Scales,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
