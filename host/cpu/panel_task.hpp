// What whole lines and the short lines of a split pass have in common: they go through panels, a tile at a
// time.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "host/cpu/task.hpp"
#include "host/plan/placement.hpp"

namespace qw::detail::cpu {

/// A dimension of a batch of lines, and how a step along it changes each field of a Group.
struct LineDimension {
  std::int64_t length = 1;
  std::array<std::int64_t, 2> strides{};
  std::int64_t twiddle = 0;
  std::int64_t line = 0;
};

std::vector<LineDimension> line_dimensions(const std::vector<Dimension>& batch);

/// One side of the lines, and the slot of each of its elements.
struct LineSide {
  std::int64_t stride = 0;
  bool complex = false;
  bool conjugate = false;
  std::vector<TileSlot> elements;
};

template <class T>
class PanelTask : public Task<T> {
 public:
  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const final;

 protected:
  explicit PanelTask(const Kernels<T>& kernels) : kernels_(kernels) {}

  /// Puts the lanes along whichever of the first `choices` dimensions fills and loads them best, and sizes
  /// the tiles.
  void arrange(std::vector<LineDimension> dimensions, std::size_t choices,
               const std::array<LineSide, 2>& sides, std::int64_t panel_reals, double scale);

  [[nodiscard]] const Kernels<T>& kernels() const { return kernels_; }
  [[nodiscard]] const LineDimension& lane_dimension() const { return dimensions_.front(); }

  virtual void load(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const;
  virtual void transform(const Group* groups, const Panels<T>& panels) const = 0;
  virtual void store(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const;

 private:
  static constexpr std::int64_t most_panels = 64;

  const Kernels<T>& kernels_;
  std::vector<LineDimension> dimensions_;
  std::int64_t groups_along_ = 1;  // the first dimension
  std::int64_t groups_ = 1;
  std::int64_t pitch_ = 0;
  std::int64_t panels_per_tile_ = 1;
  std::int64_t panels_per_step_ = 1;
  std::array<std::vector<Slot>, 2> slots_;
  std::array<Copy<T>, 2> copies_;
};

std::vector<Slot> narrowed(const std::vector<TileSlot>& slots);

}  // namespace qw::detail::cpu
