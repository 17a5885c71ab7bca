// The upper half of the last axis is the mirror image of its lower half. That leaves its bins 0 and n/2, each
// of which is the spectrum of a real signal on the other axes, and is made symmetric in the same way. Every
// step is a copy, so the symmetry is exact.
#include "interfaces/python/src/hermitian.hpp"

#include <limits>

#include "host/api/plan_impl.hpp"
#include "host/api/transform_plan.hpp"
#include "host/plan/planner.hpp"

namespace qw::detail {
namespace {

/// Bins that are copied from their mirror images, and where the first of each lies.
struct MirroredBlock {
  std::vector<Dimension> dimensions;
  std::int64_t source = 0;
  std::int64_t destination = 0;
};

/// The block with one more axis, on which it has the bins from `first` on.
MirroredBlock from_bin(MirroredBlock block, const Dimension& axis, std::int64_t first) {
  block.dimensions.push_back({axis.length - first, -axis.output_stride, axis.output_stride});
  block.source += (axis.length - first) * axis.output_stride;
  block.destination += first * axis.output_stride;
  return block;
}

/// The bins that are their own mirror images: 0, and n/2 if n is even.
Dimension own_images(const Dimension& axis) {
  const std::int64_t stride = axis.length / 2 * axis.output_stride;
  return {2 - axis.length % 2, stride, stride};
}

/// Extends blocks over a whole axis. Bin 0 stays where it is, and the others change places.
void spread(std::vector<MirroredBlock>& blocks, const Dimension& axis) {
  for (std::size_t i = 0, count = blocks.size(); i < count; ++i) {
    if (axis.length > 2) {
      blocks.push_back(from_bin(blocks[i], axis, 1));
    } else {
      blocks[i].dimensions.push_back(own_images(axis));
    }
  }
}

Footprint footprint_of(std::vector<Dimension> dimensions, const std::vector<Dimension>& batch) {
  dimensions.insert(dimensions.end(), batch.begin(), batch.end());
  std::vector<std::int64_t> shape;
  std::vector<std::int64_t> strides;
  for (const Dimension& dimension : dimensions) {
    shape.push_back(dimension.length);
    strides.push_back(dimension.output_stride / 2);
  }
  return {shape, strides, 2, "spectrum"};
}

}  // namespace

HermitianCompletion::HermitianCompletion(Precision precision, std::vector<Dimension> axes,
                                         std::vector<Dimension> batch, int threads)
    : precision_(precision),
      axes_(std::move(axes)),
      batch_(std::move(batch)),
      threads_(threads),
      footprint_(footprint_of(axes_, batch_)) {}

Schedule HermitianCompletion::schedule(const Limits& limits) const {
  Schedule all;
  const auto copy_part = [&](const MirroredBlock& block, int part, int factor) {
    const Transform copy{
        precision_, Storage::real, Storage::real, {}, block.dimensions, -1, static_cast<long double>(factor)};
    append(all, make_schedule(copy, Placement::keep_input, limits, std::numeric_limits<std::size_t>::max()),
           block.source + part, block.destination + part);
  };
  MirroredBlock left{batch_};
  for (auto axis = axes_.rbegin(); axis != axes_.rend(); left.dimensions.push_back(own_images(*axis++))) {
    if (axis->length <= 2) continue;
    std::vector blocks{from_bin(left, *axis, axis->length / 2 + 1)};
    for (auto other = axis + 1; other != axes_.rend(); ++other) spread(blocks, *other);
    for (const MirroredBlock& block : blocks) {
      copy_part(block, 0, 1);
      copy_part(block, 1, -1);
    }
  }
  copy_part(left, 1, 0);  // these bins are real
  read_from_output(all);
  return all;
}

void HermitianCompletion::run(void* spectrum, bool on_device, Stream stream) const {
  std::unique_lock lock(mutex_);
  std::unique_ptr<const Executor>& executor = executors_.at(on_device ? 1 : 0);
  if (!executor) {
    const Variant variant{"completion",
                          [this](const Limits& limits, std::size_t) { return schedule(limits); }};
    executor = std::make_unique<const Executor>(std::vector{variant}, bytes_of(footprint_, precision_),
                                                options_for(on_device, threads_));
  }
  lock.unlock();
  const Operand array({spectrum}, footprint_, precision_, "spectrum");
  executor->run(0, {{array, {}, array}, stream, {}});
}

}  // namespace qw::detail
