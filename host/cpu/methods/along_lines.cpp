// Lines that are contiguous, or too few to fill a panel, with the lanes along each. An end that is more than
// a contiguous array goes through scratch.
#include <algorithm>
#include <optional>

#include "host/cpu/half_terms.hpp"
#include "host/cpu/line_matrix.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/cpu/steps/algorithms.hpp"
#include "host/cpu/steps/step_task.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/fold_placement.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail::cpu {
namespace {

/// Steps, and the ends that they need around them.
template <class T>
struct LinePlan {
  Candidate<T> core{};
  DftOptions options{};
  std::optional<LineEnd> entry{};
  std::optional<LineEnd> exit{};
  std::int64_t points = 0;  // between the ends
};

template <class T>
class LinePlanner {
 public:
  LinePlanner(const TilePass& pass, Scales scales, Setting<T> setting)
      : line_(pass.axes.front()),
        scales_(scales),
        setting_(std::move(setting)),
        reads_array_(is_array(line_.method.entry, line_.axis.input_stride, pass.source) && scales.load == 1),
        writes_array_(is_array(line_.method.exit, line_.axis.output_stride, pass.destination)) {}

  [[nodiscard]] LinePlan<T> cheapest() const {
    LinePlan<T> best = by_complex_dft();
    const auto offer = [&](LinePlan<T> other) {
      if (cost(other) < cost(best)) best = std::move(other);
    };
    const TransformAxis& axis = line_.axis;
    if (reads_array_ && writes_array_) offer({matrix_product(line_, setting_), {.scale = scales_.store}});
    if (is_type_1(axis.operation) && axis.input_stride == 1 && writes_array_ && axis.input.is_whole() &&
        axis.output.is_whole()) {
      offer({type_1_dft(line_, scales_.load, setting_), {.scale = scales_.store}});
    }
    if (const std::optional<HalfTerms> half = half_terms(line_)) offer(by_odd_real_dft(*half));
    return best;
  }

  [[nodiscard]] double cost(const LinePlan<T>& plan) const {
    const double vectors = static_cast<double>(plan.points) / setting_.widths.front()->width;
    double total = plan.core.cost;
    for (const std::optional<LineEnd>& end : {plan.entry, plan.exit}) {
      if (end)
        total += vectors * (4 + (end->pair ? 5 : 0) + (end->twist ? 4 : 0)) + 50 + setting_.steps_cost(5);
    }
    return total;
  }

 private:
  static bool is_array(const LineEnd& end, std::int64_t stride, Storage storage) {
    return end.fold.complex ? stride == 2 && storage == Storage::interleaved : stride == 1;
  }

  /// The fold of an end whose terms are just a contiguous array.
  [[nodiscard]] std::optional<PlainFold> as_terms(const LineEnd& end, bool contiguous) const {
    const std::optional<PlainFold> plain = as_plain(end.fold, line_.method.points);
    const bool neighbours = plain && plain->first == 0 && plain->step == (end.fold.complex ? 1 : 2) &&
                            plain->imaginary == (end.fold.complex ? 0 : 1);
    return contiguous && neighbours && !has_step(end) ? plain : std::nullopt;
  }

  [[nodiscard]] LinePlan<T> by_complex_dft() const {
    const auto& [axis, method] = line_;
    if (method.points < 2) return {};
    LinePlan<T> plan{complex_dft(method.points, setting_), {}, method.entry, method.exit, method.points};
    // The DFT of conjugates is the conjugate of the DFT with the other sign.
    if (const auto plain = as_terms(method.entry, reads_array_)) {
      plan.entry.reset();
      plan.options = {plain->conjugate ? 1 : -1, 1, plain->conjugate};
    }
    if (const auto plain = as_terms(method.exit, writes_array_)) {
      plan.exit.reset();
      plan.options = {plan.options.sign, scales_.store, plan.options.conjugates != plain->conjugate};
    }
    const bool unpacks = axis.operation == Operation::real_to_half && writes_array_ && axis.output.is_whole();
    const bool packs = axis.operation == Operation::half_to_real && reads_array_ && axis.input.is_whole();
    if (axis.length % 2 == 0 && (unpacks || packs)) add_pair_step(plan, packs);
    return plan;
  }

  /// In place of the end at the half spectrum.
  void add_pair_step(LinePlan<T>& plan, bool packing) const {
    std::optional<LineEnd>& end = packing ? plan.entry : plan.exit;
    plan.options.sign = is_conjugated(*end) ? 1 : -1;
    if (!packing) plan.options.scale = scales_.store;
    end.reset();
    const std::int64_t points = plan.points;
    const Candidate<T> dft = plan.core;
    const Candidate<T> pairs = pair_step(points, packing, setting_);
    plan.core = {dft.cost + pairs.cost,
                 [=](StepList<T>& list, Location from, Location to, const DftOptions& options) {
                   const Location terms = packing ? list.reserve(2 * (points + 1)) : to;
                   (packing ? pairs : dft).write(list, from, terms, {options.sign});
                   (packing ? dft : pairs).write(list, terms, to, options);
                 }};
  }

  [[nodiscard]] LinePlan<T> by_odd_real_dft(const HalfTerms& half) const {
    const std::int64_t n = line_.axis.length;
    LinePlan<T> plan{odd_real_dft(n, half.inverse, setting_), {}, half.entry, half.exit, (n + 1) / 2};
    // Either the reals in their own order, or the bins.
    const auto is_direct = [&](const LineEnd& end, bool reals) {
      const auto& piece = end.fold.pieces[0][0];
      return reals ? piece.step == 2 && piece.end == plan.points : end.fold.complex;
    };
    if (reads_array_ && is_direct(half.entry, !half.inverse)) {
      plan.entry.reset();
      if (is_conjugated(half.entry)) plan.options.sign = 1;
    }
    if (writes_array_ && is_direct(half.exit, half.inverse)) {
      plan.exit.reset();
      plan.options.scale = scales_.store;
      if (is_conjugated(half.exit)) plan.options.sign = 1;
    }
    return plan;
  }

  const TileAxis& line_;
  Scales scales_;
  Setting<T> setting_;
  bool reads_array_;
  bool writes_array_;
};

}  // namespace

template <class T>
TaskPointer<T> make_along_task(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                               std::int64_t pieces, const Kernels<T>& kernels) {
  const TileAxis& line = pass.axes.front();
  const auto& [axis, method] = line;
  std::int64_t longest = 1;
  for (const Dimension& dimension : batch) longest = std::max(longest, dimension.length);
  const bool few = 2 * longest <= kernels.lanes;
  const bool contiguous = is_contiguous(line);
  StepWork<T> work;
  work.item_reals = std::max({input_reals(line), output_reals(line), 2 * method.padded, axis.length});
  Setting<T> setting{step_kernels<T>(), items_at_a_time<T>(work.item_reals, batch)};
  if (setting.widths.empty() || !(few || contiguous)) return nullptr;

  const LinePlanner<T> planner(pass, scales, std::move(setting));
  const LinePlan<T> plan = planner.cheapest();
  const double in_panels = few ? HUGE_VAL : panel_cost(line, batch.front(), kernels);
  if (planner.cost(plan) >= in_panels) return nullptr;
  plan.core.write(work.steps, {Location::source}, {Location::destination}, plan.options);
  // The vectors of an end take terms from both ends of the line at once.
  const Kernels<T>* filled = &kernels;
  while (2 * filled->lanes + 2 > plan.points && narrower_kernels(*filled) != nullptr)
    filled = narrower_kernels(*filled);
  if (plan.entry)
    work.entry.emplace(*plan.entry, plan.points, false, axis.input_stride, 2, scales.load, *filled);
  if (plan.exit)
    work.exit.emplace(*plan.exit, plan.points, true, axis.output_stride, 2, scales.store, *filled);
  work.terms = plan.points + 1;
  const auto is_dense = [](std::int64_t pitch, std::int64_t reals) {
    return pitch > 0 && pitch <= reals + reals / 2;
  };
  const bool far = work.item_reals * line_count(batch) * pieces * std::int64_t{sizeof(T)} > cached_bytes;
  if (far && contiguous && !batch.empty() && is_dense(batch.front().input_stride, input_reals(line)) &&
      is_dense(batch.front().output_stride, output_reals(line))) {
    work.runs = {batch.front().input_stride, batch.front().output_stride};
  }
  return make_step_task(std::move(work), batch);
}

template TaskPointer<float> make_along_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                            std::int64_t, const Kernels<float>&);
template TaskPointer<double> make_along_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                             std::int64_t, const Kernels<double>&);

}  // namespace qw::detail::cpu
