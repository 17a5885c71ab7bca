// Whole lines in panels, with the lanes across them.
#include <algorithm>
#include <cmath>
#include <optional>
#include <variant>

#include "host/cpu/line_matrix.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/cpu/panel/end.hpp"
#include "host/cpu/panel/prime_dft.hpp"
#include "host/cpu/panel/symmetric_dft.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class LinesInPanels final : public PanelTask<T> {
 public:
  LinesInPanels(const TileAxis& line, const std::optional<SymmetricMethod>& symmetric,
                const std::vector<Dimension>& batch, Scales scales, const Kernels<T>& kernels)
      : PanelTask<T>(kernels), dft_(make_dft(line.method, symmetric, kernels)) {
    const TransformAxis& axis = line.axis;
    const LineEnd& entry = symmetric ? symmetric->entry : line.method.entry;
    const LineEnd& exit = symmetric ? symmetric->exit : line.method.exit;
    if (symmetric) scales.store /= symmetric->gain;
    std::vector<TileSlot> before = std::visit([](const auto& dft) { return dft.input_slots(); }, dft_);
    std::vector<TileSlot> after = std::visit([](const auto& dft) { return dft.output_slots(); }, dft_);
    const std::int64_t last_term = std::visit([](const auto& dft) { return dft.end_slot(); }, dft_);
    for (std::vector<TileSlot>* terms : {&before, &after}) terms->push_back(static_cast<TileSlot>(last_term));
    std::array<LineLayout, 2> sides;
    sides[0].stride = axis.input_stride;
    sides[1].stride = axis.output_stride;
    using Role = typename PanelEnd<T>::Role;
    const Role entering = symmetric && symmetric->real_input ? Role::before_real_dft : Role::before_dft;
    ends_[0] = {entry, std::move(before), input_length(axis), entering, kernels.lanes, sides[0]};
    ends_[1] = {exit, std::move(after), output_length(axis), Role::after_dft, kernels.lanes, sides[1]};
    std::vector<LineDimension> dimensions = line_dimensions(batch);
    choose_lanes(dimensions, batch.size(), sides, kernels.lanes);
    this->arrange(std::move(dimensions), sides, last_term + 2 * kernels.lanes, scales);

    const PanelDft<T>* stages = std::get_if<PanelDft<T>>(&dft_);
    if (sides[0].complex && sides[1].complex && this->has_neighbours(0, 2) && this->has_neighbours(1, 2)) {
      this->copies[0].zipped = this->copies[1].zipped = true;
      zipped_ = {stages != nullptr && axis.input.is_whole(), stages != nullptr && axis.output.is_whole()};
    }
    if (this->has_neighbours(0, 1)) ends_[0].use_offsets(entry, axis.input_stride, scales.load, stages);
    if (this->has_neighbours(1, 1)) ends_[1].use_offsets(exit, axis.output_stride, scales.store, stages);
  }

 private:
  using AnyDft = std::variant<PanelDft<T>, PrimeDft<T>, SymmetricDft<T>>;

  static AnyDft make_dft(const LineMethod& method, const std::optional<SymmetricMethod>& symmetric,
                         const Kernels<T>& kernels) {
    if (symmetric) return SymmetricDft<T>(*symmetric, kernels);
    if (is_convolution(method, kernels)) return PrimeDft<T>(method, kernels);
    return PanelDft<T>(method.points, kernels);
  }

  void transform(std::array<PanelLines<T>, 2> lines, const Panels<T>& panels) const override {
    std::array<const PanelLines<T>*, 2> for_stages{};
    for (const std::size_t side : {0U, 1U}) {
      lines[side].offsets = ends_[side].stage_offsets();
      if (zipped_[side] || lines[side].offsets != nullptr) for_stages[side] = &lines[side];
    }
    if (for_stages[0] == nullptr) ends_[0].run(this->kernels(), this->copies[0], panels, lines[0]);
    if (const auto* stages = std::get_if<PanelDft<T>>(&dft_)) {
      stages->run(panels, for_stages[0], for_stages[1]);
    } else {
      std::visit([&](const auto& dft) { dft.run(panels); }, dft_);
    }
    if (for_stages[1] == nullptr) ends_[1].run(this->kernels(), this->copies[1], panels, lines[1]);
  }

  AnyDft dft_;
  std::array<PanelEnd<T>, 2> ends_;
  std::array<bool, 2> zipped_{};  // a stage meets that side as zipped complex numbers
};

}  // namespace

// The weights were fitted to the times of both methods on some 400 batches.
template <class T>
double panel_cost(const TileAxis& line, const Dimension& lines, const Kernels<T>& kernels) {
  const auto& [axis, method] = line;
  const auto points = static_cast<double>(method.points);
  const std::int64_t vector_bytes = kernels.lanes * std::int64_t{sizeof(T)};
  const std::int64_t panel_bytes = 2 * std::max(method.points, method.padded) * vector_bytes;
  if (lines.length < kernels.lanes || panel_bytes > middle_bytes) return HUGE_VAL;

  const std::optional<SymmetricMethod> symmetric = symmetric_method(line, kernels);
  double steps = 0;
  for (const LineEnd* end : {&method.entry, &method.exit})
    steps += (end->pair ? 1 : 0) + (end->twist ? 1 : 0);
  if (symmetric) steps *= is_type_1(axis.operation) ? 0 : 0.5;
  // The lines of a panel are read and written a little of each at a time, and may crowd a set of the cache.
  const bool crowded = kernels.lanes > 8 && lines.input_stride * std::int64_t{sizeof(T)} % 1024 == 0;
  const double transposing = (2.7 + 0.9 * std::log2(kernels.lanes)) * (crowded ? 2 : 1);
  const double panel = 0.95 * (symmetric ? symmetric->cost : points * dft_cost(method, kernels)) +
                       9.6 * steps * points +
                       transposing * static_cast<double>(input_reals(line) + output_reals(line)) + 130;
  return panel * vector_slowness(vector_bytes) * (panel_bytes > near_bytes + near_bytes / 2 ? 1.12 : 1) *
         static_cast<double>(divide_up(lines.length, kernels.lanes)) / static_cast<double>(lines.length);
}

template <class T>
TaskPointer<T> make_panel_task(const TileAxis& line, const std::vector<Dimension>& batch, Scales scales,
                               const Kernels<T>& kernels) {
  return std::make_unique<LinesInPanels<T>>(line, symmetric_method(line, kernels), batch, scales, kernels);
}

template double panel_cost(const TileAxis&, const Dimension&, const Kernels<float>&);
template double panel_cost(const TileAxis&, const Dimension&, const Kernels<double>&);
template TaskPointer<float> make_panel_task(const TileAxis&, const std::vector<Dimension>&, Scales,
                                            const Kernels<float>&);
template TaskPointer<double> make_panel_task(const TileAxis&, const std::vector<Dimension>&, Scales,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
