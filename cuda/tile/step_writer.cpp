#include "cuda/tile/step_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "cuda/tile/banks.hpp"
#include "cuda/tile/tuning.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::gpu {
namespace {

std::uint32_t narrowed(std::int64_t value) { return static_cast<std::uint32_t>(value); }

Banks banks_of(const TermLayout& line, std::int64_t real_bytes) {
  return {real_bytes, line.imaginary == 1 ? 2 : 1};
}

bool has_factors(const LineEnd* end) { return end != nullptr && (end->twist || end->pair); }

/// A function takes whole elements, so the thread that has a line of their real parts takes the other line
/// too.
void keep_real_parts(TransferSpec& spec, Transfer& transfer, std::int64_t real_bytes) {
  std::vector<LineStart>& starts = spec.lines.starts;
  const auto is_imaginary = [&](const LineStart& start) {
    return start.part != 0 || ((spec.array == ArrayRole::source ? start.source : start.destination) & 1) != 0;
  };
  if (starts.empty()) return;
  if (2 * std::ranges::count_if(starts, is_imaginary) != std::ssize(starts))
    throw std::logic_error("a tile has one part of an element without the other");
  transfer.other_part = narrowed((starts[1].slot - starts[0].slot) * real_bytes);
  transfer.other_sign = starts[1].weight * starts[0].weight < 0 ? -1 : 1;
  std::erase_if(starts, is_imaginary);
  spec.lines.across = divide_up(spec.lines.across, 2);
}

template <class T>
PairSegment<T> pair_segment(const PairSpec& spec, const PairRange& range) {
  PairSegment<T> segment{};
  if (!spec.held) return segment;
  const bool calls = spec.multiplier && spec.multiplier->function_weights;
  FoldedPair held = fold_in_range(*spec.held, spec.points, range);
  if (calls) held = without_repeats(held, spec.held->complex, range);
  const FoldedPair wanted = fold_in_range(*spec.wanted, spec.points, range);
  // Without a pair step, term 0 has no mirror.
  const int reals = range.begin == 0 && !spec.has_extra ? 2 : pair_reals;
  for (int c = 0; c < pair_reals; ++c) {
    const auto index = static_cast<std::size_t>(c);
    const int source = wanted[index] ? source_of(c, wanted, held, spec.held->complex, range) : c;
    segment.source[c] = static_cast<std::uint8_t>(source);
    segment.weight[c] = c >= reals ? 1 : 0;
    if (wanted[index])
      segment.weight[c] =
          static_cast<T>(wanted[index]->weight * held[static_cast<std::size_t>(source)]->weight);
    segment.permutes |= source != c || segment.weight[c] == 0;

    if (!spec.multiplier || !held[index]) continue;
    FoldedReal place = *held[index];
    const std::int64_t length = spec.multiplier->mirrored_length;
    if (length != 0 && 2 * place.element(range.begin) > length) place = {length - place.first, -place.step};
    if (calls)
      segment.element_weight[c] = static_cast<T>(
          fold_in_range(*spec.multiplier->function_weights, spec.points, range)[index]->weight);
    segment.present |= 1U << c;
    segment.first[c] = place.first * spec.multiplier->stride;
    segment.step[c] = place.step * spec.multiplier->stride;
  }
  return segment;
}

/// The kernel gets a mirror's twist as product * conj(twist). On a line of a few terms the roundings of those
/// constants do not average out, so this is the neighbour of the product that leaves the least error.
template <class T>
Complex<T> best_twist_product(const Phase& twist, std::int64_t last) {
  const Roots<T> roots(twist.period);
  const auto error = [&](const Complex<T>& product) {
    Wider<T> sum = 0;
    for (std::int64_t j = 0; 2 * j < last; ++j) {
      const Complex<T> made = product * conj(roots(twist.step * j + twist.offset));
      const Complex<Wider<T>> exact = roots.wide(twist.step * (last - j) + twist.offset);
      sum += std::hypot(made.re - exact.re, made.im - exact.im);
    }
    return sum;
  };
  const auto around = [](T x) { return std::array{x, std::nextafter(x, T{-2}), std::nextafter(x, T{2})}; };
  const Complex<T> nearest = roots(twist.step * last + 2 * twist.offset);
  Complex<T> best = nearest;
  for (const T re : around(nearest.re)) {
    for (const T im : around(nearest.im)) best = error({re, im}) < error(best) ? Complex<T>{re, im} : best;
  }
  return best;
}

void add_multiplied_lines(SharedImage& image, const VaryingFactor& multiplier, PairStep& step) {
  std::vector<LineInFactors> lines;
  for (const LineStart& start : multiplier.lines.starts) {
    LineInFactors& made = lines.emplace_back();
    std::ranges::copy(start.factors, made.offsets);
    made.slot = static_cast<Slot>(start.slot);
    made.cut_index = start.cut_index;
    made.sign = multiplier.conjugates && start.part != 0 ? -1 : 1;
  }
  step.lines = image.add(lines);
  if (multiplier.function_weights) {
    step.line_weights = image.in_precision([&]<class T>(T /*precision*/) {
      std::vector<T> weights;
      for (const LineStart& start : multiplier.lines.starts) weights.push_back(static_cast<T>(start.weight));
      return image.add(weights);
    });
  }
}

}  // namespace

bool has_hermitian_pairs(const LineEnd& end) {
  const auto runs_back = [](const auto& part) { return std::ranges::count(part, -1, &FoldPiece::step) != 0; };
  return end.pair || std::ranges::any_of(end.fold.pieces, runs_back);
}

/// `slots` has the first term of each run.
TermMap StepWriter::term_map(const TermLayout& line, std::int64_t run, std::int64_t unit,
                             const std::vector<std::int64_t>& slots) {
  TermMap map{0, 0, narrowed(unit * real_bytes_), narrowed(line.imaginary * real_bytes_)};
  std::vector<std::uint32_t> jumps;
  for (const std::int64_t slot : slots)
    jumps.push_back(narrowed((slot - std::ssize(jumps) * run * unit) * real_bytes_));
  if (std::ranges::count(jumps, 0U) == std::ssize(jumps)) return map;
  map.multiplier = SmallDivisor(run).multiplier;
  map.addend = (std::uint64_t{image_.add(jumps)} / sizeof(std::uint32_t) << 32) + map.multiplier;
  return map;
}

TermMap StepWriter::term_map(const TermLayout& line, TermOrder order) {
  const bool natural = order == TermOrder::natural;
  const std::int64_t run = natural ? line.block_terms() : line.blocks();
  std::vector<std::int64_t> slots;
  for (std::int64_t j = 0; j <= line.points; j += run) slots.push_back(line.slot(j, order));
  return term_map(line, run, natural ? line.unit : line.block_pitch(), slots);
}

TermMap StepWriter::term_map(const TermLayout& line, const std::vector<std::int64_t>& slots) {
  return term_map(line, 1, 0, slots);
}

SharedAddress StepWriter::twist_product(const Phase& twist, std::int64_t last) {
  if (last > 8) return image_.phase({0, twist.step * last + 2 * twist.offset, twist.period}, 1).coarse;
  return image_.in_precision(
      [&]<class T>(T /*precision*/) { return image_.add(std::vector{best_twist_product<T>(twist, last)}); });
}

EndFactors StepWriter::end_factors(const LineEnd& end, std::int64_t last) {
  EndFactors factors;
  if (end.pair) factors.pair = {image_.phase(*end.pair, last / 2 + 1)};
  if (end.twist) {
    factors.twist = {image_.phase(*end.twist, last / 2 + 1)};
    factors.twist_product = twist_product(*end.twist, last);
  }
  return factors;
}

void StepWriter::add_step(StepKind kind, std::size_t record) {
  TileProgram& program = draft_.program;
  if (program.step_count == max_steps) throw std::logic_error("a tile has too many steps");
  program.steps[program.step_count++] = {kind, narrowed(static_cast<std::int64_t>(record))};
}

template <class Record>
void StepWriter::add_step(StepKind kind, const Record& record) {
  add_step(kind, std::size_t{image_.add(std::vector{record}) / vector_bytes});
}

void StepWriter::count_conflicts(const TermLayout& line, TermOrder order,
                                 const std::vector<std::int64_t>& slots, const ThreadMap& thread_map) {
  draft_.conflicts += banks_of(line, real_bytes_).conflicts(thread_map.workers, [&](std::int64_t worker) {
    auto rest = static_cast<std::uint32_t>(worker);
    const std::uint32_t beside = thread_map.across.take_digit(rest);
    const std::uint32_t lane = thread_map.lanes.take_digit(rest);
    return slots[rest * thread_map.across.value + beside] + line.slot(thread_map.begin + lane, order);
  });
}

ThreadMap StepWriter::thread_map(std::int64_t lines, std::int64_t across, const PairRange& range,
                                 Packing packing) const {
  const std::int64_t lanes =
      lanes_along_line(draft_.threads, lines, across, range.end - range.begin, packing, real_bytes_);
  return {SmallDivisor(across),
          SmallDivisor(lanes),
          narrowed(lines * lanes),
          narrowed(range.begin),
          narrowed(range.end),
          0,
          pairs_in_batch(divide_up(range.end - range.begin, lanes))};
}

/// Threads go across the lines if there are enough of them, since they then share their factors.
ThreadMap StepWriter::thread_map_in_tile(const TermLayout& line, std::int64_t lines,
                                         const PairRange& range) const {
  const bool across = line.unit > 2 || lines >= banks_of(line, real_bytes_).count();
  return thread_map(lines, across ? lines : 1, range);
}

SharedAddress StepWriter::add_slots(const std::vector<std::int64_t>& slots) {
  return image_.add(std::vector<Slot>(slots.begin(), slots.end()));
}

ArraySegment<double> StepWriter::segment(const TransferSpec& spec, const PairRange& range,
                                         std::int64_t offset_bits) const {
  const FoldedPair pair = fold_in_range(spec.fold, spec.last, range);
  const std::int64_t lines = spec.short_lines;
  ArraySegment<double> segment{};
  segment.packing = choose_packing(pair, spec.fold.complex, range, spec.stride, offset_bits, real_bytes_);
  segment.thread_map = thread_map(std::ssize(spec.lines.starts), spec.lines.across,
                                  {range.begin / lines, divide_up(range.end, lines)}, segment.packing);
  segment.thread_map.end = narrowed(range.end / lines);
  segment.thread_map.wraps = spec.paired && range.begin == 0;
  segment.begin_line = narrowed(range.begin % lines);
  segment.end_line = narrowed(range.end % lines);
  const FoldedPair distinct = spec.is_function ? without_repeats(pair, spec.fold.complex, range) : pair;
  for (std::size_t c = 0; c < pair_reals; ++c) {
    if (!pair[c]) continue;
    if (distinct[c]) segment.present |= 1U << c;
    segment.source[c] =
        static_cast<std::uint8_t>(source_of(static_cast<int>(c), pair, distinct, spec.fold.complex, range));
    segment.first[c] = pair[c]->first * spec.stride * real_bytes_;
    segment.step[c] = pair[c]->step * spec.stride * real_bytes_;
    segment.weight[c] = pair[c]->weight;
  }
  return segment;
}

Transfer StepWriter::transfer(TransferSpec spec, const TermLayout& line, TermOrder order) {
  const bool loads = spec.array == ArrayRole::source;
  Transfer transfer;
  if (spec.is_complex_function && !spec.fold.complex) keep_real_parts(spec, transfer, real_bytes_);
  transfer.last = narrowed(spec.last);
  transfer.complex = spec.fold.complex;
  transfer.terms = term_map(line, order);
  std::int64_t offset_bits = spec.offset_bits;
  std::vector<std::int64_t> slots;
  image_.in_precision([&]<class T>(T /*precision*/) {
    std::vector<LineInArray> lines;
    std::vector<LineExtras<T>> extras(spec.lines.starts.size());  // value-initialised, padding too
    bool needs_extras = spec.is_split;
    for (const LineStart& start : spec.lines.starts) {
      LineExtras<T>& own = extras[lines.size()];
      own.weight = static_cast<T>(start.weight);
      own.column = start.column;
      own.part = start.part;
      needs_extras = needs_extras || start.weight != 1 || start.part != 0;
      const std::int64_t offset = loads ? start.source : start.destination;
      offset_bits |= offset;
      slots.push_back(start.slot);
      lines.push_back({offset * real_bytes_, narrowed(start.slot * real_bytes_), start.cut_index});
    }
    transfer.lines = image_.add(lines);
    if (needs_extras) transfer.extras = image_.add(extras);
  });

  std::vector<ArraySegment<double>>& segments = draft_.segments;
  transfer.first_segment = narrowed(std::ssize(segments));
  for (const PairRange& range : regular_ranges({&spec.fold}, spec.last, spec.paired, spec.is_function)) {
    const ArraySegment<double> made = segment(spec, range, offset_bits);
    if (loads || made.present != 0) segments.push_back(made);
  }
  transfer.end_segment = narrowed(std::ssize(segments));
  if (transfer.end_segment > max_segments) throw std::logic_error("the folds of a pass have too many pieces");
  if (transfer.end_segment > transfer.first_segment)
    count_conflicts(line, order, slots, segments[transfer.first_segment].thread_map);
  return transfer;
}

void StepWriter::add_stage(const TermLayout& line, std::size_t index, StepKind kind,
                           const std::vector<std::int64_t>& slots) {
  const int radix = line.radices[index];
  std::int64_t points = line.points;  // of each group
  for (std::size_t earlier = 0; earlier < index; ++earlier) points /= line.radices[earlier];
  const std::int64_t butterflies = points / radix;

  std::vector<std::int64_t> groups;
  for (std::int64_t first = 0; first < line.points; first += points) {
    const std::int64_t start = line.slot(first);
    for (const std::int64_t slot : slots) groups.push_back(slot + start);
  }
  const std::int64_t group_count = std::ssize(groups);
  const std::int64_t count = group_count * butterflies;

  // Threads that take the same butterfly of different groups read the same twiddles, so that wins a tie.
  const Banks banks = banks_of(line, real_bytes_);
  const std::vector<std::int64_t> dealt = banks.dealt(groups);
  std::ranges::sort(groups);
  const auto conflicts = [&](const std::vector<std::int64_t>& order, bool along_groups) {
    return banks.conflicts(count, [&](std::int64_t i) {
      const std::int64_t group = along_groups ? i % group_count : i / butterflies;
      return order[static_cast<std::size_t>(group)] +
             (along_groups ? i / group_count : i % butterflies) * line.unit;
    });
  };
  const double if_along = conflicts(dealt, true);
  const double if_within = conflicts(groups, false);
  const bool along_groups = if_along <= if_within;
  draft_.conflicts += 2 * std::min(if_along, if_within);

  Stage stage;
  stage.radix = narrowed(radix);
  stage.fastest = SmallDivisor(along_groups ? std::max<std::int64_t>(group_count, 1) : butterflies);
  stage.count = narrowed(count);
  stage.groups = add_slots(along_groups ? dealt : groups);
  stage.unit = narrowed(line.unit * real_bytes_);
  stage.pitch = narrowed((index == 0 ? line.block_pitch() : butterflies * line.unit) * real_bytes_);
  stage.imaginary = narrowed(line.imaginary * real_bytes_);
  stage.along_groups = along_groups;
  if (butterflies > 1) stage.twiddles = image_.twiddles(radix, points);

  Stage* const stages = draft_.program.stages;
  Stage* const place = std::find_if(stages, stages + max_stages, [&](const Stage& other) {
    return other.radix == 0 || std::memcmp(&other, &stage, sizeof stage) == 0;
  });
  if (place == stages + max_stages) throw std::logic_error("a tile has too many stages");
  *place = stage;
  add_step(kind, static_cast<std::size_t>(place - stages));
}

void StepWriter::add_stages(const TermLayout& line, TermOrder order, const std::vector<std::int64_t>& slots) {
  const bool backwards = order == TermOrder::digit_reversed;
  const std::size_t count = line.radices.size();
  for (std::size_t i = 0; i < count; ++i)
    add_stage(line, backwards ? count - 1 - i : i, backwards ? StepKind::returning_stage : StepKind::stage,
              slots);
}

void StepWriter::add_bluestein(const TermLayout& line, std::int64_t points,
                               const std::vector<std::int64_t>& slots) {
  const auto add_product = [&](TableId factors, std::int64_t count, std::int64_t terms, bool conjugates) {
    ProductStep step;
    step.factors = factors;
    step.factor_count = narrowed(count);
    step.thread_map = thread_map_in_tile(line, std::ssize(slots), {0, terms});
    step.terms = term_map(line, TermOrder::natural);
    step.lines = add_slots(banks_of(line, real_bytes_).dealt(slots));
    step.conjugates = conjugates;
    add_step(StepKind::product, step);
  };
  const TableId chirp = tables_.chirp(points, line.points, false).coarse;
  add_product(chirp, points, line.points, false);
  add_stages(line, TermOrder::natural, slots);
  add_product(tables_.reversed_chirp_spectrum(points, line), line.points, line.points, true);
  add_stages(line, TermOrder::digit_reversed, slots);
  add_product(chirp, points, points, true);
}

void StepWriter::add_pair_step(const TermLayout& line, TermOrder order,
                               const std::vector<std::int64_t>& slots, const PairSpec& spec) {
  PairStep step;
  step.last = narrowed(spec.points);
  step.multiplies = spec.multiplier.has_value();
  step.reads_extra = spec.has_extra && spec.after_dft == nullptr;
  step.writes_extra = spec.has_extra && spec.before_dft == nullptr;
  std::vector<const Fold*> folds;
  if (spec.held) folds = {&*spec.held, &*spec.wanted};
  const bool calls = spec.multiplier && spec.multiplier->function_weights;
  if (calls) folds.push_back(&*spec.multiplier->function_weights);

  const std::vector<std::int64_t> dealt = banks_of(line, real_bytes_).dealt(slots);
  const bool computes = step.multiplies || has_factors(spec.after_dft) || has_factors(spec.before_dft);
  const bool needed = image_.in_precision([&]<class T>(T /*precision*/) {
    std::vector<PairSegment<T>> segments;
    for (const PairRange& range : regular_ranges(folds, spec.points, true, calls)) {
      PairSegment<T>& segment = segments.emplace_back(pair_segment<T>(spec, range));
      const OrderedLines* lines = spec.multiplier ? &spec.multiplier->lines : nullptr;
      segment.thread_map = lines != nullptr ? thread_map(std::ssize(lines->starts), lines->across, range)
                                            : thread_map_in_tile(line, std::ssize(slots), range);
      segment.thread_map.wraps = range.begin == 0;
      const bool refolds =
          spec.held && (segment.permutes || std::ranges::count(segment.weight, T{1}) != pair_reals);
      step.refolds |= refolds;
      // A step that only puts some complex terms in place, such as zeros, need not visit the others.
      if (!refolds && !computes && !spec.has_extra && spec.held && spec.held->complex) segments.pop_back();
    }
    if (!step.refolds && !computes) return false;
    if (!spec.multiplier) {
      for (int access = 0; access < 2; ++access)
        count_conflicts(line, order, dealt, segments.front().thread_map);
    }
    step.segments = image_.add(segments);
    step.segment_count = narrowed(std::ssize(segments));
    return true;
  });
  if (!needed) return;

  step.terms = term_map(line, order);
  if (spec.after_dft != nullptr) step.after_dft = end_factors(*spec.after_dft, spec.points);
  if (spec.before_dft != nullptr) step.before_dft = end_factors(*spec.before_dft, spec.points);
  if (spec.multiplier) {
    add_multiplied_lines(image_, *spec.multiplier, step);
  } else {
    step.lines = add_slots(dealt);
  }
  add_step(StepKind::pair, step);
}

}  // namespace qw::detail::gpu
