#include "host/cpu/panel_task.hpp"

#include <algorithm>
#include <cstdlib>

#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

/// A rank of 16, the parts of complex data, and the digits of a long line.
constexpr std::size_t most_dimensions = 64;

bool has_neighbours(const LineDimension& dimension, const std::array<LineSide, 2>& sides, std::size_t side) {
  return dimension.strides.at(side) == (sides.at(side).complex ? 2 : 1);
}

/// The time for each line, in rough units, with the lanes along this dimension.
double lane_cost(const LineDimension& dimension, const std::array<LineSide, 2>& sides, int lanes) {
  constexpr double steps = 6;
  constexpr double transposing = 1.5;
  constexpr double singly = 6;
  const auto length = static_cast<double>(dimension.length);
  const double in_full_groups = static_cast<double>(dimension.length - dimension.length % lanes) / length;
  double cost = steps * static_cast<double>(round_up(dimension.length, lanes)) / length;
  for (const std::size_t side : {0U, 1U}) {
    const bool contiguous = sides.at(side).stride == (sides.at(side).complex ? 2 : 1);
    double full = contiguous ? transposing : singly;
    if (has_neighbours(dimension, sides, side)) full = 1;
    cost += in_full_groups * full + (1 - in_full_groups) * singly;
  }
  return cost;
}

}  // namespace

std::vector<LineDimension> line_dimensions(const std::vector<Dimension>& batch) {
  std::vector<LineDimension> dimensions;
  dimensions.reserve(batch.size());
  for (const Dimension& each : batch)
    dimensions.push_back({each.length, {each.input_stride, each.output_stride}});
  return dimensions;
}

std::vector<Slot> narrowed(const std::vector<TileSlot>& slots) {
  std::vector<Slot> narrow(slots.size());
  std::ranges::transform(slots, narrow.begin(), [](TileSlot slot) { return static_cast<Slot>(slot); });
  return narrow;
}

template <class T>
void PanelTask<T>::arrange(std::vector<LineDimension> dimensions, std::size_t choices,
                           const std::array<LineSide, 2>& sides, std::int64_t panel_reals, double scale) {
  constexpr auto bytes = static_cast<std::int64_t>(sizeof(T));
  const int lanes = kernels_.lanes;
  if (dimensions.empty()) dimensions.emplace_back();
  const auto last_choice = dimensions.begin() + static_cast<std::ptrdiff_t>(
                                                    std::clamp<std::size_t>(choices, 1, dimensions.size()));
  const auto best =
      std::ranges::min_element(dimensions.begin(), last_choice, {},
                               [&](const LineDimension& each) { return lane_cost(each, sides, lanes); });
  std::rotate(dimensions.begin(), best, best + 1);
  dimensions_ = std::move(dimensions);
  groups_ = groups_along_ = divide_up(dimensions_[0].length, lanes);
  for (std::size_t d = 1; d < dimensions_.size(); ++d) groups_ *= dimensions_[d].length;

  // An odd number of cache lines, so that one row of many panels spreads over the sets.
  pitch_ = (divide_up(panel_reals * bytes, cache_line_bytes) | 1) * cache_line_bytes / bytes;
  panels_per_tile_ = panels_per_step_ =
      std::clamp<std::int64_t>(near_bytes / (pitch_ * bytes), 1, most_panels);
  for (const std::size_t side : {0U, 1U}) {
    const LineSide& line = sides.at(side);
    for (const TileSlot slot : line.elements) {
      slots_.at(side).push_back(static_cast<Slot>(slot));
      if (line.complex) slots_.at(side).push_back(static_cast<Slot>(slot) + lanes);
    }
    const auto factor = static_cast<T>(side == 0 ? 1 : scale);
    copies_.at(side) = {slots_.at(side).data(),
                        std::ssize(line.elements),
                        line.stride,
                        dimensions_[0].strides.at(side),
                        line.complex,
                        factor,
                        line.conjugate ? -factor : factor};
    if (std::abs(line.stride) <= std::abs(dimensions_[0].strides.at(side))) continue;
    const std::int64_t width = lanes * bytes * (line.complex ? 2 : 1);
    const std::int64_t wide =
        std::min({row_bytes / width, tile_panel_bytes / (pitch_ * bytes) + 1, groups_along_});
    panels_per_tile_ = std::max({panels_per_tile_, wide, cache_line_bytes / width});
  }
  panels_per_tile_ = std::min({panels_per_tile_, groups_, most_panels});
  this->units = divide_up(groups_, panels_per_tile_);
  this->scratch_reals = panels_per_tile_ * pitch_;
  this->reals = groups_ * panel_reals;
}

template <class T>
void PanelTask<T>::load(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const {
  kernels_.load(copies_[0], operands.source_real, operands.source_imaginary, groups, panels);
}

template <class T>
void PanelTask<T>::store(const Operands<T>& operands, const Group* groups, const Panels<T>& panels) const {
  kernels_.store(copies_[1], panels, groups, operands.destination_real, operands.destination_imaginary);
}

template <class T>
void PanelTask<T>::run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const {
  const int lanes = kernels_.lanes;
  // An odometer over the dimensions, the first of which moves a group at a time.
  std::array<std::int64_t, most_dimensions> indices;
  Group next{};
  const auto move = [&](std::size_t d, std::int64_t by) {
    const LineDimension& dimension = dimensions_[d];
    indices[d] += by;
    next.offset[0] += by * dimension.strides[0];
    next.offset[1] += by * dimension.strides[1];
    next.twiddle += by * dimension.twiddle;
    next.line += by * dimension.line;
  };
  std::int64_t group = begin * panels_per_tile_;
  std::int64_t rest = group;
  for (std::size_t d = 0; d < dimensions_.size(); ++d) {
    indices[d] = 0;
    if (rest == 0) continue;
    const std::int64_t length = d == 0 ? groups_along_ : dimensions_[d].length;
    move(d, rest % length * (d == 0 ? lanes : 1));
    rest /= length;
  }

  std::array<Group, most_panels> groups;
  for (std::int64_t tile = begin; tile < end; ++tile, group += panels_per_tile_) {
    const std::int64_t count = std::min(panels_per_tile_, groups_ - group);
    for (std::size_t p = 0; p < static_cast<std::size_t>(count); ++p) {
      groups[p] = next;
      groups[p].lanes = static_cast<int>(std::min<std::int64_t>(lanes, dimensions_[0].length - indices[0]));
      move(0, lanes);
      for (std::size_t d = 0; d + 1 < dimensions_.size() && indices[d] >= dimensions_[d].length; ++d) {
        move(d, -indices[d]);
        move(d + 1, 1);
      }
    }
    load(operands, groups.data(), {scratch, pitch_, count});
    for (std::int64_t p = 0; p < count; p += panels_per_step_) {
      transform(groups.data() + p, {scratch + p * pitch_, pitch_, std::min(panels_per_step_, count - p)});
    }
    store(operands, groups.data(), {scratch, pitch_, count});
  }
}

template class PanelTask<float>;
template class PanelTask<double>;

}  // namespace qw::detail::cpu
