// A pass, prepared for the CPU: a number of units of work that can run in any order, on any threads.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "host/cpu/direct_call.hpp"
#include "host/cpu/kernels/kernels.hpp"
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

  /// A quicker way to run all the units on arrays that are not split, if the task has one.
  [[nodiscard]] virtual DirectCall direct_call() const { return {}; }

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

/// Appends the tasks of one pass, which will be run on so many pieces of an array.
template <class T>
void add_tasks(std::vector<PlacedTask<T>>& tasks, const PlacedPass& placed, const Kernels<T>& kernels,
               std::int64_t pieces = 1);

/// The operands of a pass that is not repeated, in arrays that are in the order of Array.
template <class T, std::size_t count>
Operands<T> operands_in(const std::array<T*, count>& arrays, const PlacedPass& places) {
  const auto at = [&](const Address& address) {
    return arrays[static_cast<std::size_t>(address.array)] + address.offset;
  };
  return {at(places.source.real), at(places.source.imaginary), at(places.destination.real),
          at(places.destination.imaginary)};
}

/// The operands `index` steps along a dimension.
template <class T>
void advance(Operands<T>& operands, const Dimension& dimension, std::int64_t index) {
  operands.source_real += index * dimension.input_stride;
  operands.source_imaginary += index * dimension.input_stride;
  operands.destination_real += index * dimension.output_stride;
  operands.destination_imaginary += index * dimension.output_stride;
  for (std::size_t f = 0; f < max_factors; ++f)
    operands.factor_offsets[f] += index * dimension.factor_strides[f];
}

/// The operands of line number `line` of a batch.
template <class T>
Operands<T> at_line(Operands<T> operands, const std::vector<Dimension>& batch, std::int64_t line) {
  for (auto dimension = batch.begin(); line != 0; line /= dimension++->length)
    advance(operands, *dimension, line % dimension->length);
  return operands;
}

}  // namespace qw::detail::cpu
