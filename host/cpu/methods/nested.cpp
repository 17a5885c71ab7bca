// The inner passes of a plane or a filter, on one piece of the arrays after another.
#include <algorithm>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/tuning.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A unit is all the inner passes, on one piece.
template <class T>
class Nested final : public Task<T> {
 public:
  Nested(const InnerPasses& inner, const Kernels<T>& kernels)
      : outer_(inner.outer), start_(inner.start), workspace_reals_(padded_pitch<T>(inner.workspace_reals)) {
    this->units = line_count(outer_);
    for (const PlacedPass& placed : inner.passes) add_tasks(tasks_, placed, kernels, this->units);
    for (const PlacedTask<T>& placed : tasks_) {
      this->scratch_reals = std::max(this->scratch_reals, workspace_reals_ + placed.task->scratch_reals);
      this->reals += this->units * placed.task->reals;
    }
  }

  void run(const Operands<T>& whole, std::int64_t begin, std::int64_t end, T* scratch) const override {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      Operands<T> piece = at_line(whole, outer_, unit);
      advance(piece, start_, 1);
      const std::array<T*, 5> arrays{const_cast<T*>(piece.source_real),
                                     const_cast<T*>(piece.source_imaginary), piece.destination_real,
                                     piece.destination_imaginary, scratch};
      for (const auto& [task, places] : tasks_) {
        Operands<T> inner = operands_in(arrays, places);
        inner.factors = piece.factors;
        inner.shift = piece.shift;
        inner.factor_offsets = piece.factor_offsets;
        task->run(inner, 0, task->units, scratch + workspace_reals_);
      }
    }
  }

 private:
  std::vector<Dimension> outer_;
  Dimension start_;
  std::int64_t workspace_reals_;
  std::vector<PlacedTask<T>> tasks_;
};

}  // namespace

template <class T>
TaskPointer<T> make_nested_task(const InnerPasses& inner, const Kernels<T>& kernels) {
  return std::make_unique<Nested<T>>(inner, kernels);
}

template TaskPointer<float> make_nested_task(const InnerPasses&, const Kernels<float>&);
template TaskPointer<double> make_nested_task(const InnerPasses&, const Kernels<double>&);

}  // namespace qw::detail::cpu
