// What all tasks whose lanes are lines have in common: they take the batch a tile of panels at a time.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "host/cpu/inner_passes.hpp"
#include "host/cpu/task.hpp"
#include "host/plan/fold_placement.hpp"

namespace qw::detail::cpu {

/// A dimension of a batch of lines, and how a step along it changes each field of a LineGroup.
struct LineDimension {
  std::int64_t length = 1;
  std::array<std::int64_t, 2> strides{};
  std::int64_t twiddle = 0;
  std::int64_t line = 0;
};

std::vector<LineDimension> line_dimensions(const std::vector<Dimension>& batch);

/// One side of the lines, and the slot of each of its elements.
struct LineLayout {
  std::int64_t stride = 0;
  bool complex = false;
  bool conjugate = false;
  std::vector<TileSlot> elements;

  [[nodiscard]] int width() const { return complex ? 2 : 1; }
};

/// Moves to the front whichever of the first `choices` dimensions fills and loads the lanes best.
void choose_lanes(std::vector<LineDimension>& dimensions, std::size_t choices,
                  const std::array<LineLayout, 2>& sides, int lanes);

/// Where the lanes' dimension is no multiple of them, its last group steps back to be full. It shares a tile
/// with the group that it overlaps, so that in place both are read before either is written.
template <class T>
class PanelTask : public Task<T> {
 public:
  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const final;

 protected:
  static constexpr std::int64_t most_groups = 64;

  explicit PanelTask(const Kernels<T>& kernels) : kernels_(kernels) {}

  /// The lanes go along the first dimension.
  void arrange(std::vector<LineDimension> dimensions, const std::array<LineLayout, 2>& sides,
               std::int64_t panel_reals, Scales scales);

  [[nodiscard]] const Kernels<T>& kernels() const { return kernels_; }
  [[nodiscard]] const LineDimension& lane_dimension() const { return dimensions_.front(); }
  [[nodiscard]] std::int64_t most_panels() const { return most_panels_; }

  /// Whether full vectors of lines lie this many reals apart on one side.
  [[nodiscard]] bool has_neighbours(std::size_t side, std::int64_t apart) const {
    return lane_dimension().length >= kernels_.lanes && lane_dimension().strides.at(side) == apart;
  }

  /// The plain copies into panels and out of them.
  std::array<Copy, 2> copies;

  /// Transforms one tile, from the first lines to the second. Its scratch goes on after the most panels.
  virtual void transform(std::array<PanelLines<T>, 2> lines, const Panels<T>& panels) const = 0;

 private:
  const Kernels<T>& kernels_;
  std::vector<LineDimension> dimensions_;
  std::int64_t groups_along_ = 1;  // the first dimension
  std::int64_t tiles_along_ = 1;
  std::int64_t runs_ = 1;  // of that dimension, in all
  std::int64_t runs_per_tile_ = 1;
  std::int64_t panels_along_ = 1;  // in each tile but the last of a run
  std::int64_t most_panels_ = 1;
  std::int64_t pitch_ = 0;
  std::array<std::vector<Slot>, 2> slots_;
  std::array<PanelLines<T>, 2> lines_;
};

}  // namespace qw::detail::cpu
