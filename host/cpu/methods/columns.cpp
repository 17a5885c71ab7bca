// Complex lines that are neighbours in memory, a tile of them at a time, with their parts left interleaved.
#include <algorithm>
#include <cstdlib>
#include <limits>

#include "host/cpu/methods/methods.hpp"
#include "host/cpu/steps/algorithms.hpp"
#include "host/cpu/steps/step_task.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/fold_placement.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
Radices radices_for(const TransformAxis& axis, const StepKernels<T>& kernels) {
  return RadixSearch<T>(kernels, axis.length * axis.output_stride).best(axis.length, axis.input_stride);
}

/// The steps for a tile of so many columns. A lone stage works in place, so its vectors cannot overlap, and
/// narrower ones take the columns that they leave.
template <class T>
StepList<T> tile_steps(const TransformAxis& axis, std::int64_t columns, const Setting<T>& setting,
                       const DftOptions& options) {
  StepList<T> list;
  for (std::int64_t done = 0; done < columns;) {
    const StepKernels<T>& kernels = setting.filled_by(columns - done);
    const Radices radices = radices_for(axis, kernels);
    const std::int64_t count =
        columns - done - (radices.in_order.size() == 1 ? (columns - done) % kernels.width : 0);
    std::vector<Offsets> vectors;
    for (const std::int64_t start : run_starts(count, kernels.width))
      vectors.push_back(offsets(2 * (done + start), 2 * (done + start)));
    ColumnStages<T>(list, kernels, radices, std::ssize(vectors), options)
        .write(MatrixAt{{Location::source}, axis.input_stride}, {{Location::destination}, axis.output_stride},
               vectors);
    done += count;
  }
  return list;
}

}  // namespace

template <class T>
TaskPointer<T> make_columns_task(const TilePass& pass, const std::vector<Dimension>& batch, Scales scales,
                                 const Kernels<T>& kernels) {
  const auto& [axis, method] = pass.axes.front();
  const Setting<T> setting{step_kernels<T>()};
  const bool plain = axis.operation == Operation::dft && axis.input.is_whole() && axis.output.is_whole() &&
                     pass.source == Storage::interleaved && pass.destination == Storage::interleaved &&
                     scales.load == 1 && method.padded == 0 && axis.length > 1;
  if (setting.widths.empty() || !plain || batch.empty() || batch.front().input_stride != 2 ||
      batch.front().output_stride != 2) {
    return nullptr;
  }
  const std::int64_t columns = batch.front().length;
  const std::int64_t farthest = std::max(std::abs(axis.input_stride), std::abs(axis.output_stride));
  if (axis.length * farthest > std::numeric_limits<std::int32_t>::max() / 2) return nullptr;
  // Steps do not prefetch rows, so an array that is not in a cache is better in panels.
  const std::int64_t bytes = 2 * axis.length * line_count(batch) * std::int64_t{sizeof(T)};
  if (bytes > 2 * cached_bytes && columns >= 2 * kernels.lanes) return nullptr;

  const StepKernels<T>& widest = setting.filled_by(columns);
  const std::int64_t tile = vectors_in_tile(axis.length, widest) * widest.width;
  // The last tile has what would not fill another.
  const std::int64_t rest = columns % tile + (columns % tile < tile / 4 && columns % tile != 0 ? tile : 0);
  const DftOptions options{is_conjugated(method.entry) ? 1 : -1, scales.store};
  std::vector<Dimension> tiles = batch;
  StepWork<T> work;
  const std::int64_t width = columns <= std::max(rest, tile) ? columns : tile;
  work.steps = tile_steps(axis, width, setting, options);
  work.item_reals = 2 * width * axis.length;
  if (width == columns) {
    tiles.erase(tiles.begin());
  } else {
    tiles.front() = in_steps_of(batch.front(), tile, (columns - rest) / tile);
    if (rest > 0) work.tail = tile_steps(axis, rest, setting, options);
  }
  return make_step_task(std::move(work), std::move(tiles));
}

template TaskPointer<float> make_columns_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                              const Kernels<float>&);
template TaskPointer<double> make_columns_task(const TilePass&, const std::vector<Dimension>&, Scales,
                                               const Kernels<double>&);

}  // namespace qw::detail::cpu
