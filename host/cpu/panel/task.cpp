#include "host/cpu/panel/task.hpp"

#include <algorithm>
#include <cstdlib>

#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {
namespace {

/// A rank of 16, the parts of complex data, and the digits of a long line.
constexpr std::size_t most_dimensions = 64;

/// The time for each line, in rough units, with the lanes along this dimension.
double lane_cost(const LineDimension& dimension, const std::array<LineLayout, 2>& sides, int lanes) {
  constexpr double steps = 6;
  constexpr double transposing = 1.5;
  constexpr double singly = 6;
  const double waste =
      static_cast<double>(round_up(dimension.length, lanes)) / static_cast<double>(dimension.length);
  if (dimension.length < lanes) return steps * waste + 2 * singly;
  double cost = steps;
  for (const std::size_t side : {0U, 1U}) {
    const std::int64_t apart = dimension.strides.at(side);
    const int width = sides.at(side).width();
    cost += apart == width || apart == 1 ? 0.5 : sides.at(side).stride == width ? transposing : singly;
  }
  return cost * waste;
}

void move_along(LineGroup& group, const LineDimension& dimension, std::int64_t by) {
  group.offset[0] += by * dimension.strides[0];
  group.offset[1] += by * dimension.strides[1];
  group.twiddle += by * dimension.twiddle;
  group.line += by * dimension.line;
}

}  // namespace

std::vector<LineDimension> line_dimensions(const std::vector<Dimension>& batch) {
  std::vector<LineDimension> dimensions;
  dimensions.reserve(batch.size());
  for (const Dimension& each : batch)
    dimensions.push_back({each.length, {each.input_stride, each.output_stride}});
  return dimensions;
}

void choose_lanes(std::vector<LineDimension>& dimensions, std::size_t choices,
                  const std::array<LineLayout, 2>& sides, int lanes) {
  if (dimensions.empty()) dimensions.emplace_back();
  const auto last = dimensions.begin() +
                    static_cast<std::ptrdiff_t>(std::clamp<std::size_t>(choices, 1, dimensions.size()));
  const auto best = std::ranges::min_element(
      dimensions.begin(), last, {}, [&](const LineDimension& each) { return lane_cost(each, sides, lanes); });
  std::rotate(dimensions.begin(), best, best + 1);
}

template <class T>
void PanelTask<T>::arrange(std::vector<LineDimension> dimensions, const std::array<LineLayout, 2>& sides,
                           std::int64_t panel_reals, Scales scales) {
  constexpr auto bytes = static_cast<std::int64_t>(sizeof(T));
  const int lanes = kernels_.lanes;
  dimensions_ = std::move(dimensions);
  const LineDimension& along = dimensions_.front();
  groups_along_ = divide_up(along.length, lanes);
  for (std::size_t d = 1; d < dimensions_.size(); ++d) runs_ *= dimensions_[d].length;
  pitch_ = padded_pitch<T>(panel_reals);

  const std::int64_t near = std::clamp<std::int64_t>(near_bytes / (pitch_ * bytes), 1, most_groups - 1);
  panels_along_ = near;
  for (const std::size_t side : {0U, 1U}) {
    if (std::abs(sides.at(side).stride) <= std::abs(along.strides.at(side))) continue;
    const std::int64_t width = lanes * bytes * sides.at(side).width();
    const std::int64_t wide = std::min({row_bytes / width, cached_bytes / (pitch_ * bytes), most_groups - 1});
    panels_along_ = std::max({panels_along_, wide, cache_line_bytes / width});
  }
  const std::int64_t full_groups = std::max<std::int64_t>(along.length / lanes, 1);
  panels_along_ = std::min(panels_along_, full_groups);
  tiles_along_ = divide_up(full_groups, panels_along_);
  if (tiles_along_ == 1) runs_per_tile_ = std::clamp<std::int64_t>(near / groups_along_, 1, runs_);
  most_panels_ = runs_per_tile_ * (panels_along_ + groups_along_ - full_groups);
  this->units = tiles_along_ * divide_up(runs_, runs_per_tile_);
  this->scratch_reals = most_panels_ * pitch_;
  this->reals = runs_ * groups_along_ * panel_reals;

  for (const std::size_t side : {0U, 1U}) {
    const LineLayout& line = sides.at(side);
    for (const TileSlot slot : line.elements) {
      slots_.at(side).push_back(static_cast<Slot>(slot));
      if (line.complex) slots_.at(side).push_back(static_cast<Slot>(slot) + lanes);
    }
    const std::int64_t apart = along.strides.at(side);
    copies.at(side) = {slots_.at(side).data(), std::ssize(line.elements), apart,
                       static_cast<int>(std::min<std::int64_t>(lanes, along.length)), line.complex};
    PanelLines<T>& lines = lines_.at(side);
    lines.stride = line.stride;
    lines.real_scale = static_cast<T>(side == 0 ? scales.load : scales.store);
    lines.imaginary_scale = line.conjugate ? -lines.real_scale : lines.real_scale;
    // The next tile.
    lines.ahead = tiles_along_ > 1 || dimensions_.size() == 1
                      ? panels_along_ * lanes * apart
                      : runs_per_tile_ * dimensions_[1].strides.at(side);
  }
}

template <class T>
void PanelTask<T>::run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const {
  const LineDimension along = dimensions_.front();
  const int lanes = kernels_.lanes;
  const std::int64_t last_start = std::max<std::int64_t>(along.length - lanes, 0);
  std::int64_t tile = begin == 0 ? 0 : begin % tiles_along_;
  std::int64_t run = begin == 0 ? 0 : begin / tiles_along_ * runs_per_tile_;

  // An odometer over the other dimensions.
  std::array<std::int64_t, most_dimensions> indices;
  LineGroup start{};
  std::int64_t rest = run;
  for (std::size_t d = 1; d < dimensions_.size(); ++d) {
    indices[d] = 0;
    if (rest == 0) continue;
    indices[d] = rest % dimensions_[d].length;
    move_along(start, dimensions_[d], indices[d]);
    rest /= dimensions_[d].length;
  }
  const auto next_run = [&] {
    ++run;
    for (std::size_t d = 1; d < dimensions_.size(); ++d) {
      if (++indices[d] < dimensions_[d].length) return move_along(start, dimensions_[d], 1);
      move_along(start, dimensions_[d], 1 - indices[d]);
      indices[d] = 0;
    }
  };

  std::array<LineGroup, most_groups> groups;
  std::array<PanelLines<T>, 2> lines = lines_;
  // Lines that are read and lines that are written share a type.
  lines[0].real = const_cast<T*>(operands.source_real);
  lines[0].imaginary = const_cast<T*>(operands.source_imaginary);
  lines[1].real = operands.destination_real;
  lines[1].imaginary = operands.destination_imaginary;
  lines[0].groups = lines[1].groups = groups.data();
  for (std::int64_t unit = begin; unit < end; ++unit) {
    LineGroup* group = groups.data();
    for (std::int64_t r = 0; r < runs_per_tile_ && run < runs_; ++r) {
      const bool last = tile + 1 == tiles_along_;
      for (std::int64_t g = tile * panels_along_; g < (last ? groups_along_ : (tile + 1) * panels_along_);
           ++g) {
        const std::int64_t by = std::min(g * lanes, last_start);
        *group++ = {{start.offset[0] + by * along.strides[0], start.offset[1] + by * along.strides[1]},
                    start.twiddle + by * along.twiddle,
                    start.line + by * along.line};
      }
      tile = last ? 0 : tile + 1;
      if (last) next_run();
    }
    transform(lines, {scratch, pitch_, group - groups.data()});
  }
}

template class PanelTask<float>;
template class PanelTask<double>;

}  // namespace qw::detail::cpu
