// Arrays whose rows are too short for vectors. Each goes into one lane of a panel, whole, and there every
// axis has neighbouring lines.
#include <algorithm>
#include <numeric>
#include <optional>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/panel/task.hpp"
#include "host/cpu/tuning.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

int width_of(Storage storage) { return storage == Storage::real ? 1 : 2; }

/// The reals of an array with these lengths and strides, or 0 if it has gaps or runs backwards.
std::int64_t dense_reals(std::vector<Digit> digits, Storage storage) {
  std::ranges::sort(digits, {}, &Digit::stride);
  std::int64_t reals = width_of(storage);
  for (const Digit& digit : digits) {
    if (digit.length > 1 && digit.stride != reals) return 0;
    reals *= digit.length;
  }
  return storage == Storage::split ? 0 : reals;
}

template <class T>
class SmallArrays final : public PanelTask<T> {
 public:
  /// An array is the pass's axes and `inner`, and has `sizes` reals on each side.
  SmallArrays(TilePass pass, std::vector<Dimension> inner, std::vector<LineDimension> outer,
              const std::array<std::int64_t, 2>& sizes, Scales scales, const Kernels<T>& kernels)
      : PanelTask<T>(kernels) {
    const int lanes = kernels.lanes;
    const bool in_place =
        pass.source == pass.destination &&
        std::ranges::all_of(inner,
                            [](const Dimension& each) { return each.input_stride == each.output_stride; }) &&
        std::ranges::all_of(pass.axes, [](const TileAxis& line) {
          return line.axis.input_stride == line.axis.output_stride &&
                 input_length(line.axis) == output_length(line.axis);
        });
    result_ = in_place ? 0 : sizes[0] * lanes;
    std::array<LineLayout, 2> sides;
    for (const std::size_t side : {0U, 1U}) {
      sides.at(side).stride = 1;
      for (std::int64_t i = 0; i < sizes.at(side); ++i)
        sides.at(side).elements.push_back(static_cast<TileSlot>((side == 0 ? 0 : result_) + i * lanes));
    }
    const std::int64_t panel_reals = result_ + sizes[1] * lanes;
    this->arrange(std::move(outer), sides, panel_reals, {scales.load, 1});

    // In a panel each real is a vector, so the parts of a complex number are apart.
    part_gaps_ = {pass.source == Storage::real ? 0 : lanes, pass.destination == Storage::real ? 0 : lanes};
    for (Storage* storage : {&pass.source, &pass.destination})
      *storage = *storage == Storage::real ? *storage : Storage::split;
    for (TileAxis& line : pass.axes) {
      line.axis.input_stride *= lanes;
      line.axis.output_stride *= lanes;
    }
    for (Dimension& each : inner) each = in_steps_of(each, lanes, each.length);
    inner.push_back({lanes, 1, 1});
    one_ = make_nested_task(axis_by_axis(pass, inner, {1, scales.store}, sizeof(T)), kernels);
    inner.push_back({this->most_panels(), padded_pitch<T>(panel_reals), padded_pitch<T>(panel_reals)});
    all_ = make_nested_task(axis_by_axis(pass, inner, {1, scales.store}, sizeof(T)), kernels);
    this->scratch_reals += std::max(one_->scratch_reals, all_->scratch_reals);
  }

 private:
  void transform(std::array<PanelLines<T>, 2> lines, const Panels<T>& panels) const override {
    this->kernels().load(this->copies[0], panels, lines[0]);
    const bool full = panels.count == this->most_panels();
    for (std::int64_t p = 0; p < (full ? 1 : panels.count); ++p) {
      T* panel = panels.data + p * panels.pitch;
      (full ? all_ : one_)
          ->run({panel, panel + part_gaps_[0], panel + result_, panel + result_ + part_gaps_[1]}, 0, 1,
                panels.data + this->most_panels() * panels.pitch);
    }
    this->kernels().store(this->copies[1], panels, lines[1]);
  }

  std::int64_t result_ = 0;  // where in a panel the result starts
  std::array<int, 2> part_gaps_{};
  TaskPointer<T> one_;
  TaskPointer<T> all_;
};

}  // namespace

template <class T>
TaskPointer<T> make_small_arrays_task(const TilePass& pass, const std::vector<Dimension>& batch,
                                      Scales scales, const Kernels<T>& kernels) {
  const int lanes = kernels.lanes;
  std::array<std::vector<Digit>, 2> digits;
  std::int64_t farthest = 0;
  for (const auto& [axis, method] : pass.axes) {
    digits[0].push_back({input_length(axis), axis.input_stride});
    digits[1].push_back({output_length(axis), axis.output_stride});
    farthest = std::max(farthest, axis.output_stride);
  }
  const auto outer =
      std::ranges::find_if(batch, [&](const Dimension& each) { return each.output_stride > farthest; });
  for (auto each = batch.begin(); each != outer; ++each) {
    digits[0].push_back({each->length, each->input_stride});
    digits[1].push_back({each->length, each->output_stride});
  }
  const std::array reals{dense_reals(digits[0], pass.source), dense_reals(digits[1], pass.destination)};
  const std::int64_t panel_bytes = std::max(reals[0], reals[1]) * lanes * std::int64_t{sizeof(T)};
  if (lanes == 1 || reals[0] == 0 || reals[1] == 0 || panel_bytes > 2 * near_bytes || outer == batch.end() ||
      outer->length < lanes)
    return nullptr;

  const auto& spectrum = digits[reals[1] > reals[0] ? 1 : 0];
  const Digit row = std::ranges::min(
      spectrum, {}, [](const Digit& digit) { return std::pair(digit.length == 1, digit.stride); });
  const bool wasteful = spectrum.size() > 1 && row.length % lanes != 0 && row.length < 4 * lanes;
  const bool direct = outer == batch.begin() &&
                      std::ranges::all_of(pass.axes, has_small_matrices, &TileAxis::axis) &&
                      row.length % lanes != 0;
  if (std::getenv("QW_NOSMALL") != nullptr) return nullptr;
  if (!wasteful && !direct) return nullptr;
  return std::make_unique<SmallArrays<T>>(pass, std::vector(batch.begin(), outer),
                                          line_dimensions({outer, batch.end()}), reals, scales, kernels);
}

template TaskPointer<float> make_small_arrays_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                                   const Kernels<float>&);
template TaskPointer<double> make_small_arrays_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                                    const Kernels<double>&);

}  // namespace qw::detail::cpu
