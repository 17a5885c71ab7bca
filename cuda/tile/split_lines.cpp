// The steps of a tile in one pass of a long line. Its columns are neighbouring short lines and, where the
// pass joins term k with another at the far end of the long line, their mirrors.
#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <utility>

#include "cuda/tile/recipes.hpp"
#include "cuda/tile/shape.hpp"
#include "cuda/tile/stages.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/placement.hpp"

namespace qw::detail::gpu {
namespace {

constexpr std::int64_t far_away = std::numeric_limits<std::int64_t>::max();

class SplitBuilder {
 public:
  SplitBuilder(const SplitPass& pass, const std::vector<Dimension>& batch, const Target& target)
      : pass_(pass),
        target_(target),
        tables_(*target.tables),
        parts_(recipe_.layout.add(2, Layout::Role::interleaved_parts)) {
    for (const SideIndex side : {source_side, destination_side}) describe_side(side);
    choose_columns(batch);
    digits_ = Digits(stage_radices(pass.length, sector_bytes / (2 * target.real_bytes)), recipe_.layout);
  }

  Recipe build() && {
    add_end(source_side, digits_.input_slots());
    const std::size_t first = recipe_.work.size();
    digits_.add_stages(recipe_.work, all_lines(), parts_, row_strides_, tables_);
    if (pass_.twiddle_period != 0) add_line_twiddle(recipe_.work.back().step);
    if (direct_[source_side]) {
      attach(recipe_.work[first], recipe_.transfers[source_side], source_side,
             pass_.length / digits_.first_radix() * row_strides_[source_side]);
    }
    if (direct_[destination_side]) {
      attach(recipe_.work.back(), recipe_.transfers[destination_side], destination_side,
             pass_.length / digits_.last_radix() * row_strides_[destination_side]);
    }
    add_end(destination_side, result_slots());
    return std::move(recipe_);
  }

 private:
  [[nodiscard]] const SplitSide& side_of(SideIndex side) const {
    return side == source_side ? pass_.source : pass_.destination;
  }

  /// A stage reaches a side by itself if that is an array of terms, or of bins.
  void describe_side(SideIndex side) {
    const SplitSide& given = side_of(side);
    Transfer& transfer = recipe_.transfers.at(side);
    if (!given.end) {
      if (given.line_digits.size() > max_line_digits) throw std::length_error("a line takes too many passes");
      direct_.at(side) = true;
      transfer.line_digits = given.line_digits;
      row_strides_.at(side) = given.stride;
      column_distances_.at(side) = std::abs(given.line_digits.front().stride);
      return;
    }
    const Fold& fold = given.end->fold;
    paired_ = paired_ || given.end->pair.has_value();
    woven_ = woven_ || fold.woven;
    const std::int64_t step = fold.runs[fold.runs[0][0].empty() ? 1 : 0][0].step;
    column_distances_.at(side) = std::abs(step * given.stride);
    // Each term of such a fold has one real in each of two places, so a cache line holds twice as many.
    thin_ = thin_ || (!fold.complex && std::abs(step) == 1);

    const std::int64_t points = pass_.length * pass_.lines;
    const bool bins = given.end->pair && fold.complex && fold.runs[0][0].end == points + 1;
    const std::optional<PlainFold> plain =
        bins ? PlainFold{.conjugate = is_conjugated(*given.end)} : as_plain(fold, points);
    if (!plain || given.end->twist || (given.end->pair && !bins) ||
        (pass_.bit_reversed && side == destination_side))
      return;
    direct_.at(side) = true;
    const std::int64_t stride = view_as_complex(transfer, *plain, given.stride);
    // Before a pair step, the mirror of line 0 is line `lines`.
    transfer.line_digits = {{pass_.lines + (side == source_side ? 1 : 0), stride}};
    transfer.through_tile = bins;
    if (bins && side == destination_side) transfer.last_bin = points * stride;
    row_strides_.at(side) = pass_.lines * stride;
  }

  /// Lines that interleave with the long one come first, then its columns, then the rest of the batch.
  void choose_columns(const std::vector<Dimension>& unordered) {
    const std::vector<Dimension> batch = by_nearness(unordered);
    const std::int64_t sides = paired_ || woven_ ? 2 : 1;
    const std::int64_t term_bytes = 2 * target_.real_bytes;
    const std::int64_t nearest = std::min(column_distances_[0], column_distances_[1]);
    std::int64_t neighbours = 1;
    for (const Dimension& dimension : batch) {
      if (nearness(dimension) < nearest) neighbours *= dimension.length;
    }

    Columns& columns = recipe_.columns;
    columns.lines = static_cast<std::uint32_t>(pass_.lines);
    columns.rows = static_cast<std::uint32_t>(pass_.length);
    columns.mirror_sum = paired_ ? columns.lines : columns.lines - 1;
    columns.count = sides == 2 ? columns.mirror_sum / 2 + 1 : columns.lines;

    const bool reals = thin_ || (neighbours > 1 && is_real_line());
    const std::int64_t wide =
        pass_.lines * neighbours == 1 ? 1 : cache_line_bytes / term_bytes * (reals ? 2 : 1);
    const std::int64_t lines = lines_per_tile(target_.device, sides * pass_.length * term_bytes, wide,
                                              columns.count * line_count(batch));
    const std::int64_t room = std::max<std::int64_t>(lines / neighbours, 1);
    const std::int64_t width =
        room >= columns.count ? columns.count : std::bit_floor(static_cast<std::uint32_t>(room));
    columns.width = static_cast<std::uint32_t>(width);

    const Dimension column_tiles{divide_up(columns.count, width), 0, 0};
    if (neighbours < lines) columns.dimension = extend_grid(recipe_, column_tiles);
    const std::vector<Inside> inside = take_lines(batch, lines / width, recipe_);
    if (neighbours >= lines) columns.dimension = extend_grid(recipe_, column_tiles);

    Layout& layout = recipe_.layout;
    for (const Inside& dimension : inside) lines_.push_back(dimension.place(layout));
    lines_.push_back(along(layout.add(width), width, {.column = 1}));
    lines_.back().distance = column_distances_;
    mirror_ = along(layout.add(sides), sides, {.column = mirror_bit});
  }

  [[nodiscard]] bool is_real_line() const {
    const auto real = [](const SplitSide& side) { return side.end && !side.end->fold.complex; };
    return real(pass_.source) || real(pass_.destination);
  }

  [[nodiscard]] Walk all_lines() const {
    Walk walk = lines_;
    walk.push_back(mirror_);
    return walk;
  }

  [[nodiscard]] std::vector<VirtualSlot> result_slots() const {
    std::vector<VirtualSlot> slots = digits_.output_slots();
    if (!pass_.bit_reversed) return slots;
    const int bits = std::countr_zero(slots.size());
    std::vector<VirtualSlot> reversed;
    reversed.reserve(slots.size());
    for (std::int64_t row = 0; row < pass_.length; ++row) {
      reversed.push_back(slots[static_cast<std::size_t>(reverse_bits(row, bits))]);
    }
    return reversed;
  }

  void add_line_twiddle(Step& last) {
    const std::int64_t distinct = pass_.twiddle_period / pass_.length;
    const int radix = digits_.last_radix();
    last.flags |= Step::twiddle_line;
    last.twiddles = tables_.twiddles(radix, distinct, distinct * radix);
    last.twist = tables_.phase({1, 0, pass_.twiddle_period}, pass_.twiddle_period / radix);
    recipe_.columns.twiddle_divisor = Divisor(pass_.twiddle_divisor);
  }

  void add_end(SideIndex side, const std::vector<VirtualSlot>& rows) {
    const SplitSide& given = side_of(side);
    if (!given.end) return;
    if (!direct_.at(side)) add_fold(side, given.end->fold, rows);
    if (has_step(*given.end)) add_end_step(side, *given.end, rows);
  }

  void add_end_step(SideIndex side, const LineEnd& end, const std::vector<VirtualSlot>& rows) {
    Work work = end_step(end, pass_.length * pass_.lines, side, parts_, tables_);
    work.step.size = static_cast<std::uint32_t>(pass_.length);
    work.walk = end.pair ? lines_ : all_lines();
    work.walk.insert(work.walk.begin(), Coordinate{rows, {.row = 1}});
    if (end.pair) {
      for (auto row = rows.rbegin(); row != rows.rend(); ++row)
        work.partners.push_back(*row + mirror_.slots[1]);
    }
    // Going in, the mirror of line 0 is loaded as line `lines`, and needs no special case. Coming out, it is
    // a second copy of line 0, and its rows are off by one.
    if (end.pair && side == destination_side) {
      work.first_partners = work.partners;
      std::rotate(work.first_partners.rbegin(), work.first_partners.rbegin() + 1, work.first_partners.rend());
    }
    recipe_.work.push_back(std::move(work));
  }

  void add_fold(SideIndex side, const Fold& fold, const std::vector<VirtualSlot>& rows) {
    Transfer& transfer = recipe_.transfers.at(side);
    transfer.way = Transfer::Way::fold;
    transfer.fold = fold;
    transfer.stride = side_of(side).stride;
    transfer.rows = {rows, {.row = 1}};
    transfer.rows.distance.at(side) = column_distances_.at(side) * pass_.lines;

    const std::int64_t element = std::abs(transfer.stride);
    const Run& real = fold.runs[0][0];
    const Run& imaginary = fold.runs[1][0];
    const bool together =
        !real.empty() && !imaginary.empty() && (fold.woven || std::abs(real.first - imaginary.first) <= 1);
    Coordinate parts = along(parts_, 2, {.row = 1});
    parts.distance.at(side) = fold.complex ? 1 : element;
    if (!together) parts.distance.at(side) = far_away;
    Coordinate mirror = mirror_;
    mirror.distance.at(side) = fold.woven ? element : far_away;

    transfer.walk = {parts, mirror};
    transfer.walk.insert(transfer.walk.end(), lines_.begin(), lines_.end());
    sort_by_distance(transfer.walk, side);
  }

  const SplitPass& pass_;
  const Target& target_;
  Tables& tables_;
  Recipe recipe_;
  VirtualSlot parts_;
  Digits digits_;
  Walk lines_;  // the batch and the columns, without their mirrors
  Coordinate mirror_;
  std::array<bool, 2> direct_{};
  std::array<std::int64_t, 2> row_strides_{};
  std::array<std::int64_t, 2> column_distances_{};
  bool paired_ = false;
  bool woven_ = false;
  bool thin_ = false;
};

}  // namespace

Recipe make_recipe(const SplitPass& pass, const std::vector<Dimension>& batch, const Target& target) {
  return SplitBuilder(pass, batch, target).build();
}

}  // namespace qw::detail::gpu
