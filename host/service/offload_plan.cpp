#include "host/service/offload_plan.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <utility>

namespace qw::detail {
namespace {

using Extents = std::vector<std::int64_t>;

std::int64_t product(const Extents& values) {
  return std::accumulate(values.begin(), values.end(), std::int64_t{1}, std::multiplies());
}

/// Calls `copy(in the array, in the dense chunk, bytes)` for each run of adjacent elements of one piece.
template <class Copy>
void for_each_run(const HostArray& array, std::int64_t index, std::byte* dense, const Copy& copy) {
  struct Loop {
    std::int64_t count, array_step, dense_step, position;
  };
  std::vector<Loop> loops;  // the innermost first
  std::byte* place = array.zero;
  std::int64_t run = array.element_bytes;
  std::int64_t dense_step = array.element_bytes;
  for (std::size_t axis = array.shape.size(); axis-- > 0;) {
    const std::int64_t pieces = divide_up(array.shape[axis], array.chunk[axis]);
    const std::int64_t first = index % pieces * array.chunk[axis];
    const std::int64_t count = std::min(array.chunk[axis], array.shape[axis] - first);
    index /= pieces;
    place += first * array.strides[axis];
    if (array.strides[axis] == run && dense_step == run) {
      run *= count;
    } else if (count > 1) {
      loops.push_back({count, array.strides[axis], dense_step, 0});
    }
    dense_step *= array.chunk[axis];
  }
  while (true) {
    copy(place, dense, static_cast<std::size_t>(run));
    auto loop = loops.begin();
    for (; loop != loops.end() && ++loop->position == loop->count; ++loop) {
      loop->position = 0;
      place -= (loop->count - 1) * loop->array_step;
      dense -= (loop->count - 1) * loop->dense_step;
    }
    if (loop == loops.end()) return;
    place += loop->array_step;
    dense += loop->dense_step;
  }
}

HostArray host_array(const void* zero, const Footprint& layout, Precision precision) {
  const auto real = static_cast<std::int64_t>(real_bytes(precision));
  HostArray array{static_cast<std::byte*>(const_cast<void*>(zero)), layout.shape, layout.strides,
                  layout.width * real, Extents(layout.shape.size(), 1)};
  for (std::int64_t& stride : array.strides) stride *= real;
  return array;
}

std::size_t at(const Axis& axis) { return static_cast<std::size_t>(axis.index); }

std::size_t bytes_of(const OffloadStage& stage) { return stage.from.chunk_bytes() + stage.to.chunk_bytes(); }

void take_whole(OffloadStage& stage, std::size_t axis) {
  stage.from.chunk[axis] = stage.from.shape[axis];
  stage.to.chunk[axis] = stage.to.shape[axis];
}

/// Stages of the forward direction, from `signal` to `spectrum` and then within it, with chunks of one item.
std::vector<OffloadStage> group_axes(const CheckedProblem& problem, const HostArray& signal,
                                     const HostArray& spectrum, std::size_t most_bytes) {
  // The halved axis must be in the first stage. Axes with short strides come next, to keep the runs long.
  std::vector<Axis> axes = problem.axes();
  std::ranges::sort(axes, {}, [&](const Axis& axis) {
    return at(axis) == problem.halved() ? -1 : std::abs(spectrum.strides[at(axis)]);
  });
  HostArray reached = spectrum;  // with the shape that the axes so far leave
  reached.shape = signal.shape;
  std::vector<OffloadStage> stages{{problem.types(), {.norm = problem.norm()}, signal, reached}};
  for (const Axis& axis : axes) {
    const auto length = static_cast<std::size_t>(std::max(signal.shape[at(axis)], axis.modes));
    if (!stages.back().problem.axes.empty() && bytes_of(stages.back()) * length > most_bytes) {
      PlanTypes types = problem.types();
      types.complex_signal = types.complex_spectrum;
      stages.push_back({types, {.norm = problem.norm()}, reached, reached});
    }
    OffloadStage& stage = stages.back();
    stage.to.shape[at(axis)] = reached.shape[at(axis)] = axis.modes;
    take_whole(stage, at(axis));
    stage.problem.axes.insert(stage.problem.axes.begin(), axis);  // which leaves the halved axis last
  }
  return stages;
}

void add_batch(OffloadStage& stage, std::size_t preferred_bytes) {
  std::vector<std::size_t> axes(stage.from.shape.size());
  std::iota(axes.begin(), axes.end(), 0);
  for (const Axis& axis : stage.problem.axes) std::erase(axes, at(axis));
  std::ranges::sort(axes, {}, [&](std::size_t axis) { return std::abs(stage.from.strides[axis]); });
  for (const std::size_t axis : axes) {
    const auto room = std::max<std::int64_t>(1, static_cast<std::int64_t>(preferred_bytes / bytes_of(stage)));
    const std::int64_t length = stage.from.shape[axis];
    stage.from.chunk[axis] = stage.to.chunk[axis] = divide_up(length, divide_up(length, room));
  }
  stage.problem.shape = stage.from.chunk;
}

}  // namespace

std::size_t HostArray::chunk_bytes() const {
  return static_cast<std::size_t>(product(chunk) * element_bytes);
}

std::int64_t HostArray::chunks() const {
  return std::inner_product(shape.begin(), shape.end(), chunk.begin(), std::int64_t{1}, std::multiplies(),
                            divide_up);
}

void HostArray::gather(std::int64_t index, std::byte* dense) const {
  for_each_run(*this, index, dense,
               [](const std::byte* from, std::byte* to, std::size_t bytes) { std::memcpy(to, from, bytes); });
}

void HostArray::scatter(std::int64_t index, std::byte* dense) const {
  for_each_run(*this, index, dense,
               [](std::byte* to, const std::byte* from, std::size_t bytes) { std::memcpy(to, from, bytes); });
}

bool OffloadStage::is_one_line() const {
  return problem.axes.size() == 1 && product(problem.shape) == problem.shape[at(problem.axes[0])];
}

OffloadPlan plan_offload(const Job& job, std::size_t most_bytes, std::size_t preferred_bytes) {
  const CheckedProblem& problem = job.problem;
  const HostArray input = host_array(job.input.pointer, problem.output_of(!job.inverse), problem.precision());
  const HostArray output =
      host_array(job.output.pointer, problem.output_of(job.inverse), problem.precision());
  OffloadPlan offload;
  offload.stages =
      group_axes(problem, job.inverse ? output : input, job.inverse ? input : output, most_bytes);
  for (OffloadStage& stage : offload.stages) add_batch(stage, std::min(most_bytes, preferred_bytes));

  // Between stages the data waits in the output, if that has its type and shape. It must not be in the input
  // unless that is the output too.
  const bool turns_real = job.inverse && problem.halved();
  HostArray middle = turns_real ? input : output;
  if (offload.stages.size() > 1 && (problem.is_pruned() || (turns_real && input.zero != output.zero))) {
    Extents shape = offload.stages.front().to.shape;
    for (const Axis& axis : problem.axes()) shape[at(axis)] = std::max(shape[at(axis)], axis.modes);
    const Footprint dense(shape, {}, problem.spectrum().width, "spectrum");
    offload.between = {static_cast<std::size_t>(dense.elements * middle.element_bytes), Memory::host};
    middle = host_array(offload.between.data(), dense, problem.precision());
  }
  const auto move_to_middle = [&](HostArray& array) {
    array.zero = middle.zero;
    array.strides = middle.strides;
  };
  // The inverse is the same stages backwards.
  if (job.inverse) std::ranges::reverse(offload.stages);
  for (OffloadStage& stage : offload.stages) {
    if (job.inverse) std::swap(stage.from, stage.to);
    if (&stage != &offload.stages.front()) move_to_middle(stage.from);
    if (&stage != &offload.stages.back()) move_to_middle(stage.to);
  }
  return offload;
}

}  // namespace qw::detail
