// A pass, prepared for the CPU: a number of units of work that can run in any order, on any threads.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "host/cpu/kernels.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::cpu {

template <class T>
class Task {
 public:
  Task() = default;
  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  Task(Task&&) = delete;
  Task& operator=(Task&&) = delete;
  virtual ~Task() = default;

  /// Runs the units from `begin` up to `end`, with `scratch_reals` of the thread's own memory.
  virtual void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const = 0;

  std::int64_t units = 1;
  std::int64_t scratch_reals = 0;
  std::int64_t reals = 0;  // that all units move, which says whether threads are worth waking
};

template <class T>
using TaskPointer = std::unique_ptr<const Task<T>>;

/// A task and the arrays that it works on.
template <class T>
struct PlacedTask {
  TaskPointer<T> task;
  PlacedPass places;  // its pass is not used
};

/// Appends the tasks of one pass.
template <class T>
void add_tasks(std::vector<PlacedTask<T>>& tasks, const PlacedPass& placed, const Kernels<T>& kernels);

/// Every line of a tile pass with one axis, in panels.
template <class T>
TaskPointer<T> make_lines_task(const TileAxis& line, const std::vector<Dimension>& batch, double scale,
                               const Kernels<T>& kernels);

/// A split pass whose destination has no end, or a plain one.
template <class T>
TaskPointer<T> make_split_task(const SplitPass& pass, const std::vector<Dimension>& batch, double scale,
                               const Kernels<T>& kernels);

template <class T>
TaskPointer<T> make_terms_task(TermStep step, const PointwisePass& pass, const std::vector<Dimension>& batch,
                               double scale, const Kernels<T>& kernels);

template <class T>
TaskPointer<T> make_bit_reversal_task(const BitReversalPass& pass, const std::vector<Dimension>& batch);

/// The operands of line number `line` of a batch.
template <class T>
Operands<T> at_line(Operands<T> operands, const std::vector<Dimension>& batch, std::int64_t line) {
  for (const Dimension& dimension : batch) {
    const std::int64_t index = line % dimension.length;
    line /= dimension.length;
    operands.source_real += index * dimension.input_stride;
    operands.source_imaginary += index * dimension.input_stride;
    operands.destination_real += index * dimension.output_stride;
    operands.destination_imaginary += index * dimension.output_stride;
  }
  return operands;
}

}  // namespace qw::detail::cpu
