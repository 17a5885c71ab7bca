// What the planners of transforms and of filters share: grouping axes into tiles, and the passes of a group.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "host/plan/limits.hpp"
#include "host/plan/long_line.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail {

/// An array, with a stride for each axis and then for each batch dimension.
struct View {
  Place place;
  Storage storage = Storage::real;
  std::vector<std::int64_t> strides;
};

Place place_of(Array first, Array second, Storage storage);

/// `array` is Array::input or Array::output.
View view_of(const Transform& transform, Array array);

/// A View lists the axes first and the batch after them. This is where each dimension of the caller's shape
/// is.
std::vector<std::size_t> places_in(const Transform& transform);

/// Presents data as reals: calls `add` once, or once for each part of a split array.
void for_each_part(std::vector<Dimension> batch, const View& from, const View& to,
                   const std::function<void(const std::vector<Dimension>&, const Place&, const Place&)>& add);

/// Indices of the axes that one tile, or one long line, transforms.
using AxisGroup = std::vector<std::size_t>;

/// A transform under way.
class TransformProgress {
 public:
  TransformProgress(const Transform& transform, const Limits& limits);

  /// Neighbours in memory share a tile while it holds them. The groups are in the order
  /// in which they must run.
  [[nodiscard]] std::vector<AxisGroup> groups(AxisGroup axes, const View& from, const View& to,
                                              const Limits& limits) const;

  /// Whether a long line must not use the output for its intermediate array.
  [[nodiscard]] bool spares_output() const { return transform_.reads_once || transform_.writes_once; }

  [[nodiscard]] bool contains(const AxisGroup& group, Operation operation) const;
  [[nodiscard]] TilePass tile_pass(const AxisGroup& group, const View& from, const View& to) const;

  /// The dimensions outside a group, as the passes so far have left them.
  [[nodiscard]] std::vector<Dimension> batch_of(const AxisGroup& group, const View& from, const View& to,
                                                const std::vector<FactorOffsets>& factor_strides = {}) const;

  /// Every dimension in its own place, as the passes so far have left it.
  [[nodiscard]] std::vector<Dimension> dimensions(const View& from, const View& to,
                                                  const std::vector<FactorOffsets>& factor_strides) const;

  /// Of each dimension on the side where a halved axis is short, with no window.
  [[nodiscard]] std::vector<std::int64_t> spectrum_lengths() const;

  /// Notes that a group has been transformed.
  void advance(const AxisGroup& group);

 private:
  [[nodiscard]] std::vector<AxisGroup> ordered(std::vector<AxisGroup> groups) const;

  const Transform& transform_;
  std::vector<LineMethod> methods_;
  std::vector<std::int64_t> lengths_;
};

class PassBuilder {
 public:
  PassBuilder(Precision precision, const Limits& limits, std::size_t workspace_limit)
      : limits_(limits), workspace_{0, workspace_limit}, schedule_{precision, {}} {}

  /// A compact array at the start of the workspace, whose dimensions nest as those with `model` strides do.
  View reserve(const std::vector<std::int64_t>& lengths, const std::vector<std::int64_t>& model,
               Storage storage);

  /// Transforms a group. `one_array` says that the caller's input and output are the same.
  void add(TransformProgress& progress, const AxisGroup& group, const View& from, const View& to,
           bool one_array, double scale, double input_scale = 1);

  void add(const Pass& pass, const Place& source, const Place& destination, const std::string& purpose);

  /// Whether a pass is better as a tile than as a long line.
  [[nodiscard]] bool is_one_pass(const TilePass& pass, const std::vector<Dimension>& batch) const;

  Schedule finish() && { return std::move(schedule_); }

 private:
  void add_lines(const TilePass& pass, const std::vector<Dimension>& batch, const Place& source,
                 const Place& destination, bool in_place, double scale, double input_scale);

  const Limits& limits_;
  WorkspaceRange workspace_;
  Schedule schedule_;
};

}  // namespace qw::detail
