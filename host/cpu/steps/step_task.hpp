// Runs a list of steps on every item of a batch, as many items at a time as stay in the nearest cache.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "host/cpu/ends/segmented_end.hpp"
#include "host/cpu/steps/step_list.hpp"
#include "host/cpu/task.hpp"

namespace qw::detail::cpu {

template <class T>
struct StepWork {
  StepList<T> steps;
  std::int64_t item_reals = 0;
  /// Where there is one, the steps read or write an array of `terms` in scratch, and it goes between that and
  /// the line.
  std::optional<SegmentedEnd<T>> entry;
  std::optional<SegmentedEnd<T>> exit;
  std::int64_t terms = 0;
  /// One more item of another shape, after the last of the batch's first dimension.
  std::optional<StepList<T>> tail;
  /// The reals of an item's source and destination, if each is a run of memory that is worth prefetching.
  std::optional<std::array<std::int64_t, 2>> runs;
};

/// How many items of the batch's first dimension are run at a time.
template <class T>
std::int64_t items_at_a_time(std::int64_t item_reals, const std::vector<Dimension>& batch);

template <class T>
TaskPointer<T> make_step_task(StepWork<T> work, std::vector<Dimension> batch);

}  // namespace qw::detail::cpu
