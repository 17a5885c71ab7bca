// The program of a tile in a split pass. Its columns are neighbouring short lines of a long one.
//
// Where the pass meets an end of the long line that does more than view it as complex numbers, the terms move
// with their mirrors, which are in other short lines. The tile then has twice the columns, to hold those too.
#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "cuda/tile/step_writer.hpp"
#include "cuda/tile/tile_plan.hpp"
#include "cuda/tile/tiling.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::gpu {
namespace {

/// One side of a split pass, with an end that is plain turned into digits.
struct SideInArray {
  const LineEnd* folded = nullptr;
  Fold fold;
  std::int64_t stride = 0;  // between the fold's elements
  std::vector<Digit> digits;
  std::int64_t line_stride = 0;  // from one short line to the next
  std::int64_t row_stride = 0;

  SideInArray(const SplitPass& pass, const SplitSide& side) : stride(side.stride), digits(side.line_digits) {
    if (!side.end) {
      fold = complex_end(pass.length, false).fold;
      line_stride = digits.empty() ? 0 : digits.front().stride;
      row_stride = stride;
      return;
    }
    fold = side.end->fold;
    const std::optional<PlainFold> plain = as_plain(fold, pass.length * pass.lines);
    line_stride = (plain ? plain->step : 1) * stride;
    row_stride = line_stride * pass.lines;
    if (!plain || side.end->twist || side.end->pair) {
      folded = &*side.end;
      return;
    }
    digits = {{pass.lines, line_stride}};
    for (auto& part : fold.pieces)
      part[Fold::head] = {0, pass.length, part[Fold::head].first, plain->step * pass.lines,
                          part[Fold::head].sign};
  }
};

class SplitLineTile {
 public:
  SplitLineTile(const SplitPass& pass, const std::vector<Dimension>& batch, const LaunchContext& context)
      : pass_(pass),
        batch_(batch),
        context_(context),
        source_(pass, pass.source),
        destination_(pass, pass.destination) {
    const LineEnd* folded = source_.folded != nullptr ? source_.folded : destination_.folded;
    columns_.lines = static_cast<std::uint32_t>(pass.lines);
    columns_.mirrored = folded != nullptr;
    columns_.paired = folded != nullptr && has_hermitian_pairs(*folded);
    columns_.count = static_cast<std::uint32_t>(folded != nullptr ? divide_up(pass.lines, 2) : pass.lines);
    columns_.divisor = Divisor(pass.twiddle_divisor);
  }

  TilePlan plan() const {
    const std::int64_t term_bytes = 2 * context_.real_bytes;
    const std::int64_t line_bytes = (pass_.length * term_bytes) << columns_.mirrored;
    const std::int64_t total = columns_.count * line_count(batch_);
    const std::int64_t wide =
        std::min<std::int64_t>(total, (cache_line_bytes / term_bytes) >> columns_.mirrored);
    const std::int64_t lines =
        lines_per_tile(context_.device, line_bytes, 2 << columns_.mirrored, wide, total);
    return plan_within_shared_memory(lines, line_bytes, false, context_, [&](const DraftOptions& options) {
      return SplitLineTile(*this).draft(options);
    });
  }

 private:
  /// Batch lines that are nearer than the next short line go into a tile first, and the others last.
  void choose_tiles(std::int64_t lines) {
    const Dimension along{columns_.count, source_.line_stride, destination_.line_stride};
    std::vector<Dimension> nearer;
    std::ranges::copy_if(batch_, std::back_inserter(nearer),
                         [&](const Dimension& dimension) { return nearness(dimension) < nearness(along); });
    const std::int64_t room = std::max<std::int64_t>(lines / line_count(nearer), 1);
    const std::int64_t width = line_count(cut_into_tiles({along}, room, context_.real_bytes).inside);
    tiling_ = cut_into_tiles(batch_, lines / width, context_.real_bytes);
    // Neighbouring blocks take neighbouring columns.
    columns_.width = static_cast<std::uint32_t>(width);
    columns_.dimension = tiling_.is_cut() ? 1 : 0;
    tiling_.outside.insert(tiling_.outside.begin() + columns_.dimension,
                           {divide_up(along.length, width), 0, 0});
  }

  /// Returns the tile's size.
  std::int64_t lay_out(bool pads) {
    const Dimension along{columns_.width << columns_.mirrored, source_.line_stride, destination_.line_stride};
    std::int64_t unit = 2;
    auto next = tiling_.inside.begin();
    const auto place_batch = [&] {
      coordinates_.push_back(evenly_spaced(*next, unit));
      std::uint16_t index = 0;
      unit *= (next++)->length;
      if (next != tiling_.inside.end() || !tiling_.is_cut()) return;
      for (LineStart& start : coordinates_.back().starts) start.cut_index = index++;
    };
    while (next != tiling_.inside.end() && nearness(*next) < nearness(along)) place_batch();

    Coordinate columns = evenly_spaced({along.length, 0, 0}, unit);
    columns.strides = along;
    for (std::size_t c = 0; c < columns.starts.size(); ++c)
      columns.starts[c].column = static_cast<std::uint16_t>(c);
    coordinates_.push_back(std::move(columns));
    columns_.mirror_distance = static_cast<std::uint32_t>(columns_.width * unit * context_.real_bytes);
    unit *= along.length;

    layout_ = {pass_.length, unit};
    // A first pass stores its columns as rows, so its threads go down the blocks, which must be an odd
    // distance apart.
    const bool transposes = std::abs(destination_.row_stride) < std::abs(destination_.line_stride);
    if (pads && transposes) {
      layout_.padding = layout_.block_pitch() / 2 % 2 == 0 ? 2 : 0;
      unit = layout_.extent();
    } else {
      unit = pads ? pad_against_conflicts(layout_, {pass_.length, 1}, context_.real_bytes) : layout_.extent();
    }
    while (next != tiling_.inside.end()) place_batch();
    return unit;
  }

  [[nodiscard]] std::int64_t offset_bits(ArrayRole array) const {
    std::int64_t bits = 0;
    for (const Dimension& tiles : tiling_.outside) bits |= stride_in(array, tiles);
    return bits;
  }

  /// Room for the factors of each column, which the kernel takes from the table of `phase`.
  SharedFactors column_factors(SharedImage& image, const Phase& phase, bool four_step) {
    const std::int64_t term_bytes = 2 * context_.real_bytes;
    const std::int64_t columns = columns_.width << columns_.mirrored;
    ColumnFactors& made = columns_.factors[columns_.factor_count++];
    SharedFactors& in_tile = made.in_tile;
    // Only the first term of each pair needs one.
    const std::int64_t rows = pass_.bit_reversed ? pass_.length : pass_.length / 2 + 1;
    in_tile.shift = level_shift(rows);
    const std::int64_t coarse = ((rows - 1) >> in_tile.shift) + 1 + (four_step ? 1 : 0);
    const std::int64_t fine = std::int64_t{1} << in_tile.shift;
    in_tile.coarse_pitch = static_cast<std::uint16_t>((coarse | 1) * term_bytes);
    in_tile.coarse = image.reserve(columns * in_tile.coarse_pitch);
    if (four_step) {
      in_tile.fine_pitch = static_cast<std::uint16_t>((fine | 1) * term_bytes);
      in_tile.fine = image.reserve(columns * in_tile.fine_pitch);
    } else {
      in_tile.fine = image.fine_level({phase.step * pass_.lines, 0, phase.period}, fine);
    }
    made.source = context_.tables->phase(phase, four_step ? phase.period : (pass_.length + 1) * pass_.lines);
    made.four_step = four_step;
    made.last_row = static_cast<std::uint32_t>(pass_.length - 1);
    made.coarse_count = static_cast<std::uint32_t>(coarse);
    made.entries = SmallDivisor(coarse + (four_step ? fine : 0));
    return in_tile;
  }

  Transfer transfer(StepWriter& writer, SharedImage& image, ArrayRole array, const SideInArray& side) {
    TransferSpec spec;
    spec.array = array;
    spec.is_split = true;
    spec.fold = side.fold;
    spec.stride = side.stride;
    spec.paired = side.folded != nullptr && has_hermitian_pairs(*side.folded);
    spec.is_function = array == ArrayRole::source ? context_.calls.source : context_.calls.sink;
    spec.short_lines = side.folded != nullptr ? pass_.lines : 1;
    spec.last = pass_.length * spec.short_lines - (spec.paired ? 0 : 1);
    spec.lines = in_address_order(coordinates_, array, side.row_stride);
    spec.offset_bits = offset_bits(array);
    for (const Digit& digit : side.digits) spec.offset_bits |= digit.stride;

    Transfer made = writer.transfer(
        spec, layout_, array == ArrayRole::source ? TermOrder::natural : TermOrder::digit_reversed);
    made.last = static_cast<std::uint32_t>(pass_.length - 1);
    made.folded = side.folded != nullptr;
    std::vector<LineDigit> digits;
    for (const Digit& digit : side.digits)
      digits.push_back({Divisor(digit.length), digit.stride * context_.real_bytes});
    made.digits = image.add(digits);
    made.digit_count = static_cast<std::uint32_t>(digits.size());
    if (side.folded != nullptr && side.folded->twist) {
      made.factors.twist = column_factors(image, *side.folded->twist, false);
      made.factors.twist_product = writer.twist_product(*side.folded->twist, spec.last);
    }
    if (side.folded != nullptr && side.folded->pair)
      made.factors.pair = column_factors(image, *side.folded->pair, false);
    return made;
  }

  /// A tile's input is a box only if its columns stay within the first digit of their number.
  [[nodiscard]] PrefetchRegion prefetch_region() const {
    const std::vector<Digit>& digits = source_.digits;
    if (columns_.mirrored || (digits.size() > 1 && digits.front().length % columns_.width != 0)) return {};
    std::vector<Dimension> dimensions = tiling_.inside;
    dimensions.push_back({columns_.width, source_.line_stride});
    dimensions.push_back({pass_.length, source_.row_stride});
    const Fold& fold = source_.fold;
    if (!fold.complex)
      dimensions.push_back(
          {2, (fold.pieces[Fold::imaginary][Fold::head].first - fold.pieces[Fold::real][Fold::head].first) *
                  source_.stride});
    std::int64_t bits = offset_bits(ArrayRole::source) | columns_.width * source_.line_stride;
    for (std::size_t d = 1; d < digits.size(); ++d) bits |= digits[d].stride;
    PrefetchRegion made = prefetch_region_of(dimensions, fold.complex ? 2 : 1, bits, context_.real_bytes);
    made.start += fold.pieces[Fold::real][Fold::head].first * source_.stride * context_.real_bytes;
    return made;
  }

  TileDraft draft(const DraftOptions& options) && {
    choose_tiles(options.lines);
    const std::int64_t reals = lay_out(options.padding != Padding::none);
    const std::vector<std::int64_t> slots = line_slots(coordinates_);
    TileDraft made{{context_.precision(), reals * context_.real_bytes, options.flat_bytes},
                   options.threads != 0 ? options.threads
                                        : block_threads(context_.device, 2 * pass_.length * std::ssize(slots),
                                                        context_.real_bytes)};
    StepWriter writer(made, context_);
    TileProgram& program = made.program;
    program.load = transfer(writer, made.image, ArrayRole::source, source_);
    writer.add_stages(layout_, TermOrder::natural, slots);
    program.store = transfer(writer, made.image, ArrayRole::destination, destination_);
    if (pass_.bit_reversed) {
      const int bits = std::countr_zero(static_cast<std::uint64_t>(pass_.length));
      std::vector<std::int64_t> rows;
      for (std::int64_t row = 0; row < pass_.length; ++row)
        rows.push_back(layout_.slot(reverse_bits(row, bits), TermOrder::digit_reversed));
      program.store.terms = writer.term_map(layout_, rows);
      program.store.reversed_bits = static_cast<std::uint32_t>(bits);
    }
    if (pass_.twiddle_period != 0) {
      EndFactors& factors = program.store.factors;
      factors.twist = column_factors(made.image, {1, 0, pass_.twiddle_period}, true);
      const std::int64_t last_coarse = columns_.factors[columns_.factor_count - 1].coarse_count - 1;
      factors.twist_product =
          factors.twist.coarse + static_cast<std::uint32_t>(last_coarse * 2 * context_.real_bytes);
      factors.product_pitch = factors.twist.coarse_pitch;
    }

    program.grid = grid_of(tiling_, context_.real_bytes, *context_.tables);
    program.columns = columns_;
    program.prefetch_region = prefetch_region();
    return made;
  }

  const SplitPass& pass_;
  const std::vector<Dimension>& batch_;
  const LaunchContext& context_;
  SideInArray source_;
  SideInArray destination_;
  Columns columns_;
  Tiling tiling_;
  std::vector<Coordinate> coordinates_;
  TermLayout layout_;
};

}  // namespace

TilePlan plan_tiles(const SplitPass& pass, const std::vector<Dimension>& batch,
                    const LaunchContext& context) {
  return SplitLineTile(pass, batch, context).plan();
}

}  // namespace qw::detail::gpu
