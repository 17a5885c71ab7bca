// The program of a tile that holds whole lines, along one axis or several.
//
// The load does the entry of the first axis, and the store the exit of the last. The other axes only choose
// the lines that those two move, since transforms along different axes commute. Nothing is ever reordered in
// the tile: each axis has a list of where its elements are, and is transformed for every element of the
// others.
#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "cuda/tile/banks.hpp"
#include "cuda/tile/step_writer.hpp"
#include "cuda/tile/tile_plan.hpp"
#include "cuda/tile/tiling.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/tile_size.hpp"

namespace qw::detail::gpu {
namespace {

// A Fourier axis of sign +1 is one of sign -1 between two conjugations. Between two such axes they cancel,
// and the other kinds commute with them, so a tile is conjugated once on the way in and once on the way out.

bool conjugates(const Fold& fold) {
  return fold.complex && fold.pieces[Fold::imaginary][Fold::head].sign < 0;
}

Fold with_imaginary_sign(Fold fold, int sign) {
  for (FoldPiece& piece : fold.pieces[Fold::imaginary]) piece.sign *= sign;
  return fold;
}

Fold unconjugated(const Fold& fold) { return with_imaginary_sign(fold, conjugates(fold) ? -1 : 1); }

Fold unweighted(Fold fold) {
  for (auto& part : fold.pieces) {
    for (FoldPiece& piece : part) piece.sign = 1;
  }
  fold.edge_weight = 1;
  return fold;
}

/// The complex elements that these pieces hold, each whole.
Fold whole_elements(const FoldPiece& head, const FoldPiece& tail = {}) {
  Fold fold;
  fold.complex = true;
  for (auto& part : fold.pieces) {
    part[Fold::head] = head;
    part[Fold::tail] = tail;
  }
  return unweighted(fold);
}

/// Where the load leaves the elements of an axis that it does not run along. It weights real ones too, unless
/// a step is needed anyway to repeat some. No step can repeat those of a symmetric extension, so the load
/// does that.
Fold as_loaded(const LineEnd& entry) {
  const Fold& fold = entry.fold;
  const Fold distinct = without_repeats(fold);
  if (fold.complex)
    return whole_elements(distinct.pieces[Fold::real][Fold::head], distinct.pieces[Fold::real][Fold::tail]);
  return distinct == fold || !has_hermitian_pairs(entry) ? fold : unweighted(distinct);
}

struct AxisInTile {
  const TileAxis* line = nullptr;
  TermLayout layout;
  TermOrder order = TermOrder::natural;
  FactorOffsets factor_strides{};
  bool mirrored_factors = false;
  Coordinate elements;

  [[nodiscard]] const LineMethod& method() const { return line->method; }
  [[nodiscard]] Dimension strides() const {
    return {line->axis.length, line->axis.input_stride, line->axis.output_stride};
  }

  /// Notes where a fold has the elements. Complex ones are each in one place, and a real one may be in two.
  void place_elements(const Fold& fold) {
    std::vector<std::pair<std::int64_t, LineStart>> found;
    for (int part = 0; part < (fold.complex ? 1 : 2); ++part) {
      for (const FoldPiece& piece : fold.pieces[part]) {
        for (std::int64_t j = piece.begin; j < piece.end; ++j) {
          const std::int64_t element = piece.element(j);
          LineStart start{layout.slot(j, order) + part * layout.imaginary, element * line->axis.input_stride,
                          element * line->axis.output_stride};
          const std::int64_t factor =
              mirrored_factors ? std::min(element, line->axis.length - element) : element;
          for (std::size_t f = 0; f < max_factors; ++f) start.factors[f] = factor * factor_strides[f];
          start.weight = fold.weight(piece, element);
          found.emplace_back(element, start);
        }
      }
    }
    std::ranges::stable_sort(found, {}, &std::pair<std::int64_t, LineStart>::first);
    elements = {{}, strides()};
    for (const auto& [element, start] : found) elements.starts.push_back(start);
  }
};

class WholeLineTile {
 public:
  WholeLineTile(const TilePass& pass, bool is_filter, const std::vector<Dimension>& batch,
                const LaunchContext& context, const DraftOptions& options)
      : context_(context),
        tiling_(cut_into_tiles(batch, options.lines, context.real_bytes)),
        axes_(pass.axes.size()),
        complex_(pass.source != Storage::real),
        threads_(options.threads != 0
                     ? options.threads
                     : block_threads(context.device, tile_reals(pass) * line_count(tiling_.inside),
                                     context.real_bytes)),
        draft_{{context.precision(), lay_out(pass, is_filter, options.padding) * context.real_bytes,
                options.flat_bytes},
               threads_},
        writer_(draft_, context) {
    draft_.program.grid = grid_of(tiling_, context.real_bytes, *context.tables);
  }

  TileDraft transform() && {
    load();
    forward();
    store();
    return std::move(draft_);
  }

  TileDraft filter(const FilterPass& filter) && {
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      axes_[i].factor_strides = filter.factor_strides[i];
      axes_[i].mirrored_factors =
          filter.multiplier.mirrored && axes_[i].line->axis.operation == Operation::dft;
    }
    load();
    forward();
    multiply(filter);
    std::ranges::reverse(axes_);
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      AxisInTile& axis = axes_[i];
      const Fold held = axis.method().exit.fold;
      axis.line = &filter.inverse.axes[i];
      if (i > 0) add_entry(axis, held, unconjugated(axis.method().entry.fold));
      add_dft(axis);
      if (i + 1 < axes_.size()) add_exit(axis);
    }
    store();
    return std::move(draft_);
  }

 private:
  /// The tile's dimensions nest as they do in memory, inside the two parts of a term. Returns its size.
  std::int64_t lay_out(const TilePass& pass, bool is_filter, Padding padding) {
    const bool has_complex_data = pass.source != Storage::real || pass.destination != Storage::real;
    std::vector<AxisInTile*> nested;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      axes_[i].line = &pass.axes[i];
      nested.push_back(&axes_[i]);
    }
    const auto distance = [](const AxisInTile* axis) { return nearness(axis->strides()); };
    std::ranges::stable_sort(nested, {}, distance);

    const std::int64_t reals = tile_reals(pass) * line_count(tiling_.inside);
    std::int64_t unit = 2;
    auto next = tiling_.inside.begin();
    const auto place_batch = [&] {
      batch_.push_back(evenly_spaced(*next, unit));
      unit *= (next++)->length;
    };
    for (AxisInTile* axis : nested) {
      while (next != tiling_.inside.end() && nearness(*next) < distance(axis)) place_batch();
      const LineMethod& method = axis->method();
      TermLayout& layout = axis->layout;
      layout = {std::max(method.points, method.padded), unit};
      layout.has_extra =
          (is_filter || axes_.size() > 1) && method.padded == 0 && (method.entry.pair || method.exit.pair);
      unit = pad(layout, padding, std::max<std::int64_t>(reals / layout.extent(), 1), method);
      // Only one axis can have the parts of its terms side by side, unless they are those of the data.
      if (has_complex_data ? !uses_complex_data(method) : axis != nested.front()) {
        layout.imaginary = unit;
        unit *= 2;
      }
    }
    while (next != tiling_.inside.end()) place_batch();
    if (tiling_.is_cut()) {
      std::uint16_t index = 0;
      for (LineStart& start : batch_.back().starts) start.cut_index = index++;
    }
    return unit;
  }

  /// Returns the distance to the next of its `lines`.
  std::int64_t pad(TermLayout& layout, Padding padding, std::int64_t lines, const LineMethod& method) const {
    if (padding == Padding::none || layout.unit * context_.real_bytes >= bank_row_bytes)
      return layout.extent();
    if (padding == Padding::searched) {
      const std::int64_t across = layout.unit / 2;
      const std::int64_t lanes =
          lanes_along_line(threads_, lines * across, across, divide_up(method.points, 2),
                           method.entry.fold.woven ? Packing::makhoul : Packing::terms, context_.real_bytes);
      return pad_against_conflicts(layout, {lanes, lines}, context_.real_bytes);
    }
    if (padding == Padding::between_blocks && layout.radices.size() > 1) layout.padding = layout.unit;
    return (layout.extent() / layout.unit | 1) * layout.unit;
  }

  /// The dimensions beside an axis. Where it takes complex data for two real lines, the parts are one of
  /// them.
  [[nodiscard]] std::vector<Coordinate> beside(const AxisInTile& axis, bool with_parts = true) const {
    std::vector<Coordinate> coordinates = batch_;
    for (const AxisInTile& other : axes_) {
      if (&other != &axis) coordinates.push_back(other.elements);
    }
    if (with_parts && complex_ && !uses_complex_data(axis.method()))
      coordinates.push_back({{{}, {.slot = 1, .part = 1}}, {2, 1, 1}});
    return coordinates;
  }

  [[nodiscard]] std::int64_t offset_bits(ArrayRole array) const {
    std::int64_t bits = 0;
    for (const Dimension& tiles : tiling_.outside) bits |= stride_in(array, tiles);
    return bits;
  }

  Transfer transfer(const AxisInTile& axis, ArrayRole array, LineEnd LineMethod::* which) {
    const LineMethod& method = axis.method();
    const LineEnd& end = method.*which;
    const bool conjugated = std::ranges::any_of(
        axes_, [&](const AxisInTile& any) { return conjugates((any.method().*which).fold); });
    TransferSpec spec;
    spec.array = array;
    spec.fold = end.fold;
    spec.stride = stride_in(array, axis.strides());
    spec.paired = has_hermitian_pairs(end);
    spec.last = method.points - (spec.paired ? 0 : 1);
    spec.is_function = array == ArrayRole::source ? context_.calls.source : context_.calls.sink;
    spec.is_complex_function =
        array == ArrayRole::source ? context_.complex_calls.source : context_.complex_calls.sink;
    spec.lines = in_address_order(beside(axis), array, spec.stride);
    spec.offset_bits = offset_bits(array);
    for (LineStart& start : spec.lines.starts) start.weight *= conjugated && start.part != 0 ? -1 : 1;
    Transfer made = writer_.transfer(spec, axis.layout, axis.order);
    made.factors = writer_.end_factors(end, spec.last);
    return made;
  }

  void load() {
    std::vector<Dimension> dimensions = tiling_.inside;
    for (AxisInTile& axis : axes_) {
      if (&axis != &axes_.front()) axis.place_elements(as_loaded(axis.method().entry));
      dimensions.push_back({input_length(axis.line->axis), axis.line->axis.input_stride});
    }
    draft_.program.load = transfer(axes_.front(), ArrayRole::source, &LineMethod::entry);
    draft_.program.prefetch_region =
        prefetch_region_of(dimensions, complex_ ? 2 : 1, offset_bits(ArrayRole::source), context_.real_bytes);
  }

  void store() { draft_.program.store = transfer(axes_.back(), ArrayRole::destination, &LineMethod::exit); }

  /// From the load up to the last axis's DFT.
  void forward() {
    for (AxisInTile& axis : axes_) {
      if (&axis != &axes_.front()) {
        const Fold& fold = axis.method().entry.fold;
        const Fold loaded = as_loaded(axis.method().entry);
        add_entry(axis, unweighted(loaded),
                  loaded == fold && !fold.complex ? unweighted(fold) : unconjugated(fold));
      }
      add_dft(axis);
      if (&axis != &axes_.back()) add_exit(axis);
    }
  }

  void add_pair_step(const AxisInTile& axis, const LineEnd& end, PairSpec spec) {
    spec.points = axis.method().points;
    spec.has_extra = end.pair.has_value();
    writer_.add_pair_step(axis.layout, axis.order, line_slots(beside(axis)), spec);
  }

  void add_entry(const AxisInTile& axis, const Fold& held, const Fold& wanted) {
    const LineEnd& entry = axis.method().entry;
    add_pair_step(axis, entry, {.held = held, .multiplier = {}, .wanted = wanted, .before_dft = &entry});
  }

  void add_dft(AxisInTile& axis) {
    const LineMethod& method = axis.method();
    const std::vector<std::int64_t> slots = line_slots(beside(axis));
    if (method.padded != 0) {
      writer_.add_bluestein(axis.layout, method.points, slots);
    } else {
      writer_.add_stages(axis.layout, axis.order, slots);
      axis.order = axis.order == TermOrder::natural ? TermOrder::digit_reversed : TermOrder::natural;
    }
    if (uses_complex_data(method)) complex_ = method.exit.fold.complex;
  }

  void add_exit(AxisInTile& axis) {
    const LineEnd& exit = axis.method().exit;
    add_pair_step(axis, exit, {.after_dft = &exit, .held = {}, .multiplier = {}, .wanted = {}});
    axis.place_elements(exit.fold);
  }

  [[nodiscard]] VaryingFactor varying_factor(const AxisInTile& axis, bool with_parts) {
    const FactorOffsets& strides = axis.factor_strides;
    if (std::ranges::count(strides, 0) < std::ssize(strides) - 1)
      throw std::logic_error("two factors of a multiplier vary along one axis");
    const auto varying =
        std::ranges::max_element(strides, {}, [](std::int64_t stride) { return stride != 0; });
    draft_.program.varying_factor = static_cast<std::uint32_t>(varying - strides.begin());
    return {in_address_order(beside(axis, with_parts), ArrayRole::source, axis.line->axis.input_stride),
            *varying, axis.mirrored_factors ? axis.line->axis.length : 0};
  }

  /// From the last forward DFT to the first inverse one, which is along the same axis.
  void multiply(const FilterPass& filter) {
    AxisInTile& axis = axes_.back();
    const LineEnd& exit = axis.method().exit;
    const LineEnd& entry = filter.inverse.axes.front().method.entry;
    const bool conjugated = std::ranges::any_of(
        filter.inverse.axes, [](const TileAxis& line) { return conjugates(line.method.entry.fold); });
    if (exit.fold.complex || !filter.multiplier.complex) {
      VaryingFactor factor = varying_factor(axis, true);
      factor.conjugates = conjugated;
      if (context_.calls.multiplier) factor.function_weights = exit.fold;
      return add_pair_step(axis, exit,
                           {.after_dft = &exit,
                            .held = exit.fold,
                            .multiplier = factor,
                            .wanted = entry.fold,
                            .before_dft = &entry});
    }
    // The two parts of an element are then in different lines of this axis, and need steps of their own.
    add_exit(axis);
    TermLayout by_element = axis.layout;
    by_element.imaginary = 1;
    for (const int part : {0, 1}) {
      const Fold elements =
          whole_elements(exit.fold.pieces[part][Fold::head], exit.fold.pieces[part][Fold::tail]);
      VaryingFactor factor = varying_factor(axis, false);
      if (context_.calls.multiplier) {
        factor.function_weights = exit.fold;
        std::ranges::copy(exit.fold.pieces[part], factor.function_weights->pieces[1 - part]);
      }
      for (LineStart& start : factor.lines.starts) start.slot += part * axis.layout.imaginary;
      writer_.add_pair_step(by_element, axis.order, {},
                            {axis.method().points, exit.pair.has_value(), nullptr, elements, factor,
                             with_imaginary_sign(elements, conjugated ? -1 : 1)});
    }
    add_pair_step(axis, entry,
                  {.held = exit.fold, .multiplier = {}, .wanted = entry.fold, .before_dft = &entry});
  }

  const LaunchContext& context_;
  Tiling tiling_;
  std::vector<AxisInTile> axes_;
  std::vector<Coordinate> batch_;
  bool complex_;  // the data is, at the step being written
  std::int64_t threads_;
  TileDraft draft_;
  StepWriter writer_;
};

TilePlan plan_whole_lines(const TilePass& pass, const std::vector<Dimension>& batch,
                          const LaunchContext& context,
                          const std::function<TileDraft(const DraftOptions&)>& draft) {
  const bool complex = pass.source != Storage::real && pass.destination != Storage::real;
  const std::int64_t wide = std::min<std::int64_t>(neighbour_count(pass, batch),
                                                   cache_line_bytes / context.real_bytes / (complex ? 2 : 1));
  const std::int64_t line_bytes = tile_reals(pass) * context.real_bytes;
  std::int64_t lines = lines_per_tile(context.device, line_bytes, most_lines(pass), wide, line_count(batch));
  // The two parts of a function's elements are then a dimension of the batch, and must stay together.
  if (context.complex_calls.bits() != 0 && pass.source == Storage::real && pass.destination == Storage::real)
    lines = std::max<std::int64_t>(lines / 2 * 2, 2);
  return plan_within_shared_memory(lines, line_bytes, pass.axes.size() > 1, context, draft);
}

}  // namespace

TilePlan plan_tiles(const TilePass& pass, const std::vector<Dimension>& batch, const LaunchContext& context) {
  return plan_whole_lines(pass, batch, context, [&](const DraftOptions& options) {
    return WholeLineTile(pass, false, batch, context, options).transform();
  });
}

TilePlan plan_tiles(const FilterPass& pass, const std::vector<Dimension>& batch,
                    const LaunchContext& context) {
  return plan_whole_lines(pass.forward, batch, context, [&](const DraftOptions& options) {
    return WholeLineTile(pass.forward, true, batch, context, options).filter(pass);
  });
}

}  // namespace qw::detail::gpu
