// Chooses the tasks that carry out a pass.
#include "host/cpu/task.hpp"

#include <algorithm>
#include <utility>
#include <variant>

#include "host/cpu/inner_passes.hpp"
#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/placement.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
constexpr Precision precision_of = sizeof(T) == sizeof(float) ? Precision::f32 : Precision::f64;

/// A unit is all the inner passes, on one piece.
template <class T>
class Nested final : public Task<T> {
 public:
  Nested(const InnerPasses& inner, const Kernels<T>& kernels)
      : outer_(inner.outer),
        workspace_reals_(round_up(static_cast<std::int64_t>(inner.workspace_bytes), cache_line_bytes) /
                         static_cast<std::int64_t>(sizeof(T))) {
    for (const PlacedPass& placed : inner.passes) add_tasks(tasks_, placed, kernels);
    this->units = line_count(outer_);
    for (const PlacedTask<T>& placed : tasks_) {
      this->scratch_reals = std::max(this->scratch_reals, workspace_reals_ + placed.task->scratch_reals);
      this->reals += this->units * placed.task->reals;
    }
  }

  void run(const Operands<T>& whole, std::int64_t begin, std::int64_t end, T* scratch) const override {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      const Operands<T> piece = at_line(whole, outer_, unit);
      const Arrays arrays{piece.source_real, piece.source_imaginary, piece.destination_real,
                          piece.destination_imaginary, scratch};
      for (const auto& [task, places] : tasks_) {
        task->run(operands<T>(once_, places, 0, arrays), 0, task->units, scratch + workspace_reals_);
      }
    }
  }

 private:
  std::vector<Dimension> outer_;
  std::int64_t workspace_reals_;
  std::vector<PlacedTask<T>> tasks_;
  Sweep once_;
};

TermStep term_step(PointwisePass::Step step) {
  switch (step) {
    case PointwisePass::Step::chirp_in: return TermStep::chirp_in;
    case PointwisePass::Step::filter: return TermStep::filter;
    case PointwisePass::Step::chirp_out: return TermStep::chirp_out;
    case PointwisePass::Step::separate: return TermStep::separate;
    default: return TermStep::combine;
  }
}

Place moved(Place place, std::int64_t distance) {
  place.real.offset += distance;
  place.imaginary.offset += distance;
  return place;
}

template <class T>
struct Adder {
  std::vector<PlacedTask<T>>& tasks;
  const PlacedPass& placed;
  const Kernels<T>& kernels;
  const std::vector<Dimension>& batch = placed.pass.batch;
  double scale = placed.pass.scale;

  void add(TaskPointer<T> task, const Place& source, const Place& destination) const {
    tasks.push_back({std::move(task), {{}, source, destination}});
  }

  void add(TaskPointer<T> task) const { add(std::move(task), placed.source, placed.destination); }

  void operator()(const TilePass& pass) const {
    const std::vector<InnerPasses> parts = inner_passes(pass, batch, scale, precision_of<T>, kernels.lanes);
    if (parts.empty()) add(make_lines_task(pass.axes.front(), batch, scale, kernels));
    for (const InnerPasses& part : parts) {
      add(std::make_unique<Nested<T>>(part, kernels), moved(placed.source, part.start.input_stride),
          moved(placed.destination, part.start.output_stride));
    }
  }

  /// A last pass whose end is more than a copy leaves its results where it found them, in natural order. The
  /// end is then a pass of its own, along the line, where a term's mirror is a vector read backwards.
  void operator()(const SplitPass& pass) const {
    const std::int64_t points = pass.length * pass.lines;
    const std::optional<LineEnd>& end = pass.destination.end;
    if (!end || (!has_step(*end) && as_plain(end->fold, points)))
      return add(make_split_task(pass, batch, scale, kernels));

    SplitPass in_place = pass;
    in_place.destination = pass.source;
    std::vector<Dimension> same = batch;
    for (Dimension& dimension : same) dimension.output_stride = dimension.input_stride;
    add(make_split_task(in_place, same, 1, kernels), placed.source, placed.source);

    PointwisePass finish;
    finish.method.points = points;
    finish.method.exit = *end;
    finish.source_stride = pass.source.line_digits.front().stride;
    finish.destination_stride = pass.destination.stride;
    add(make_terms_task(TermStep::finish, finish, batch, scale, kernels));
  }

  void operator()(const BitReversalPass& pass) const { add(make_bit_reversal_task<T>(pass, batch)); }

  void operator()(const PointwisePass& pass) const {
    add(make_terms_task(term_step(pass.step), pass, batch, scale, kernels));
  }
};

}  // namespace

template <class T>
void add_tasks(std::vector<PlacedTask<T>>& tasks, const PlacedPass& placed, const Kernels<T>& kernels) {
  std::visit(Adder<T>{tasks, placed, kernels}, placed.pass.work);
}

template void add_tasks(std::vector<PlacedTask<float>>&, const PlacedPass&, const Kernels<float>&);
template void add_tasks(std::vector<PlacedTask<double>>&, const PlacedPass&, const Kernels<double>&);

}  // namespace qw::detail::cpu
