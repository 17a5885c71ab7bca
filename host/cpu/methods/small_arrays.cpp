// Real arrays whose rows are too short for vectors. Each goes into one lane of a panel, whole, and there
// every axis has neighbouring lines.
#include <algorithm>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/panel/task.hpp"
#include "host/cpu/tuning.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// The reals of an array with these dimensions, or 0 unless it is the same on both sides, has no gaps and
/// runs forwards.
std::int64_t dense_reals(std::vector<Dimension> dimensions) {
  std::ranges::sort(dimensions, {}, &Dimension::output_stride);
  std::int64_t reals = 1;
  for (const Dimension& each : dimensions) {
    if (each.length > 1 && (each.input_stride != reals || each.output_stride != reals)) return 0;
    reals *= each.length;
  }
  return reals;
}

template <class T>
class SmallArrays final : public PanelTask<T> {
 public:
  /// An array is the pass's axes and `inner`, and has `size` reals.
  SmallArrays(TilePass pass, std::vector<Dimension> inner, std::vector<LineDimension> outer,
              std::int64_t size, Scales scales, const Kernels<T>& kernels)
      : PanelTask<T>(kernels) {
    const int lanes = kernels.lanes;
    LineLayout array;
    array.stride = 1;
    for (std::int64_t i = 0; i < size; ++i) array.elements.push_back(static_cast<TileSlot>(i * lanes));
    this->arrange(std::move(outer), {array, array}, size * lanes, {scales.load, 1});

    // In a panel each real is a vector.
    for (TileAxis& line : pass.axes) line.axis.input_stride = line.axis.output_stride *= lanes;
    for (Dimension& each : inner) each = in_steps_of(each, lanes, each.length);
    inner.push_back({lanes, 1, 1});
    one_ = make_nested_task(axis_by_axis(pass, inner, {1, scales.store}, sizeof(T)), kernels);
    inner.push_back({this->most_panels(), padded_pitch<T>(size * lanes), padded_pitch<T>(size * lanes)});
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
          ->run({panel, panel, panel, panel}, 0, 1, panels.data + this->most_panels() * panels.pitch);
    }
    this->kernels().store(this->copies[1], panels, lines[1]);
  }

  TaskPointer<T> one_;
  TaskPointer<T> all_;
};

}  // namespace

template <class T>
TaskPointer<T> make_small_arrays_task(const TilePass& pass, const std::vector<Dimension>& batch,
                                      Scales scales, const Kernels<T>& kernels) {
  const int lanes = kernels.lanes;
  if (lanes == 1 || pass.source != Storage::real || pass.destination != Storage::real) return nullptr;
  std::vector<Dimension> array;
  std::int64_t farthest = 0;
  for (const auto& [axis, method] : pass.axes) {
    if (!axis.input.is_whole() || !axis.output.is_whole()) return nullptr;
    array.push_back({axis.length, axis.input_stride, axis.output_stride});
    farthest = std::max(farthest, axis.output_stride);
  }
  const auto outer =
      std::ranges::find_if(batch, [&](const Dimension& each) { return each.output_stride > farthest; });
  array.insert(array.end(), batch.begin(), outer);
  const std::int64_t reals = dense_reals(array);
  if (reals == 0 || reals * lanes * std::int64_t{sizeof(T)} > 2 * near_bytes || outer == batch.end() ||
      outer->length < lanes) {
    return nullptr;
  }
  const std::int64_t row = std::ranges::min(array, {}, [](const Dimension& each) {
                             return std::pair(each.length == 1, each.output_stride);
                           }).length;
  // Products with small matrices are much quicker across lines than along them.
  const bool matrices = std::ranges::all_of(pass.axes, has_small_matrices, &TileAxis::axis);
  const std::int64_t longest = (matrices ? 2 : 1) * (array.size() > 1 ? 2 : 1) * lanes;
  if (row % lanes == 0 || row >= longest || (!matrices && (array.size() == 1 || lanes < 8))) return nullptr;
  return std::make_unique<SmallArrays<T>>(pass, std::vector(batch.begin(), outer),
                                          line_dimensions({outer, batch.end()}), reals, scales, kernels);
}

template TaskPointer<float> make_small_arrays_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                                   const Kernels<float>&);
template TaskPointer<double> make_small_arrays_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                                    const Kernels<double>&);

}  // namespace qw::detail::cpu
