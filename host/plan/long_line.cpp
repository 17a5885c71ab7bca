// The four-step method. With m = m1 m2, j = j1 m2 + j2 and k = k1 + m1 k2,
//
//   X_k = sum_j2 w_m2^(j2 k2) [ w_m^(j2 k1) sum_j1 w_m1^(j1 k1) x_j ].
//
// The first pass leaves the bracket at j2 m1 + k1 of an intermediate array. The sum over j2 then reads and
// writes the same places, so it, and any further split of it, runs in place and ends in natural order. One
// intermediate array is enough for any number of passes, where Stockham's order would need two, and it can be
// the output.
#include "host/plan/long_line.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <utility>

#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"
#include "host/plan/factoring.hpp"

namespace qw::detail {
namespace {

/// A batch of lines in some array.
struct StridedLines {
  Place place;
  std::int64_t stride = 0;
  std::vector<std::int64_t> batch_strides;
};

/// The passes of one pass loop, over the part of a job's batch that it takes at a time.
class LongLineBuilder {
 public:
  LongLineBuilder(const LineJob& job, Precision precision, const Limits& limits)
      : job_(job), precision_(precision), limits_(limits) {
    source_ = {job.source, job.line.axis.input_stride, {}};
    destination_ = {job.destination, job.line.axis.output_stride, {}};
    for (const Dimension& dimension : job.batch) {
      source_.batch_strides.push_back(dimension.input_stride);
      destination_.batch_strides.push_back(dimension.output_stride);
    }
  }

  std::vector<PlacedPass> through_output(const PlainFold& fold) && {
    StridedLines terms = destination_;
    terms.place.real.offset += fold.first * terms.stride;
    terms.place.imaginary.offset += (fold.first + fold.imaginary) * terms.stride;
    terms.stride *= fold.step;
    four_step(job_.line.method, source_, terms, destination_, job_.scale);
    passes_.front().pass.input_scale = job_.input_scale;
    return std::move(passes_);
  }

  std::vector<PlacedPass> through_workspace(std::int64_t offset) && {
    const LineMethod& method = job_.line.method;
    if (method.padded == 0) {
      four_step(method, source_, workspace(offset, method.points), destination_, job_.scale);
      passes_.front().pass.input_scale = job_.input_scale;
    } else {
      bluestein(offset);
    }
    return std::move(passes_);
  }

  /// Decimation in frequency on a power of two, with each digit's bits reversed, leaves the whole index
  /// reversed.
  std::vector<PlacedPass> with_bit_reversal(bool conjugate) && {
    const LineMethod& method = job_.line.method;
    const std::int64_t stride = destination_.stride;
    std::int64_t span = method.points;
    for (const std::int64_t length : split_lengths(method, precision_, limits_)) {
      const bool last = span == length;
      SplitPass pass;
      pass.length = length;
      pass.lines = span / length;
      pass.source = {complex_end(span, conjugate && span == method.points), {}, stride};
      pass.destination = {complex_end(span, conjugate && last), {}, stride};
      pass.twiddle_period = last ? 0 : span;
      pass.bit_reversed = true;
      add(pass, destination_, destination_, last ? job_.scale : 1,
          {method.points / span, span * stride, span * stride});
      span /= length;
    }
    const int bits = std::countr_zero(static_cast<std::uint64_t>(method.points));
    add(BitReversalPass{bits, stride}, destination_, destination_, 1);
    passes_.front().pass.input_scale = job_.input_scale;
    return std::move(passes_);
  }

 private:
  /// Compact complex lines that interleave as the destination's do.
  [[nodiscard]] StridedLines workspace(std::int64_t offset, std::int64_t terms) const {
    StridedLines lines;
    lines.place = {{Array::workspace, offset},
                   {Array::workspace, offset + 1},
                   std::vector<std::int64_t>(job_.source.repeat_strides.size())};
    std::int64_t next = 2;
    const auto take = [&](std::int64_t length) { return std::exchange(next, next * length); };
    for (const Dimension& dimension : job_.batch) {
      const bool outside = std::abs(dimension.output_stride) > std::abs(destination_.stride);
      if (outside && lines.stride == 0) lines.stride = take(terms);
      lines.batch_strides.push_back(take(dimension.length));
    }
    if (lines.stride == 0) lines.stride = take(terms);
    return lines;
  }

  template <class PassKind>
  void add(const PassKind& work, const StridedLines& from, const StridedLines& to, double scale,
           const Dimension& extra = {}) {
    std::vector<Dimension> batch{extra};
    for (std::size_t i = 0; i < job_.batch.size(); ++i) {
      batch.push_back({job_.batch[i].length, from.batch_strides[i], to.batch_strides[i]});
    }
    passes_.push_back({{work, simplify(std::move(batch)), scale}, from.place, to.place});
  }

  void four_step(const LineMethod& method, const StridedLines& from, const StridedLines& between,
                 const StridedLines& to, double scale) {
    const std::vector<std::int64_t> lengths = split_lengths(method, precision_, limits_);
    std::int64_t done = 1;
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      const bool first = i == 0;
      const bool last = i + 1 == lengths.size();
      // A line is named by the results so far, then by the digits of j that are still to be summed over. The
      // least significant of those is summed last, so it has the longest stride.
      SplitSide inner{std::nullopt, {}, done * between.stride};
      if (!first) inner.line_digits.push_back({done, between.stride});
      std::int64_t pitch = method.points;
      for (std::size_t later = lengths.size() - 1; later > i; --later) {
        pitch /= lengths[later];
        inner.line_digits.push_back({lengths[later], pitch * between.stride});
      }
      SplitPass pass;
      pass.length = lengths[i];
      pass.lines = method.points / lengths[i];
      pass.source = first ? SplitSide{method.entry, {}, from.stride} : inner;
      pass.destination = last ? SplitSide{method.exit, {}, to.stride} : inner;
      pass.twiddle_period = last ? 0 : method.points / done;
      pass.twiddle_divisor = done;
      add(pass, first ? from : between, last ? to : between, last ? scale : 1);
      done *= lengths[i];
    }
  }

  void bluestein(std::int64_t offset) {
    const LineMethod& method = job_.line.method;
    const StridedLines signal = workspace(offset, method.padded);
    const StridedLines spectrum =
        workspace(offset + 2 * method.padded * line_count(job_.batch), method.padded);
    const LineMethod dft = line_method({.length = method.padded}, -1, false);
    const auto pointwise = [&](PointwisePass::Action action, const StridedLines& from, const StridedLines& to,
                               double scale) {
      add(PointwisePass{action, method, from.stride, to.stride}, from, to, scale);
    };
    pointwise(PointwisePass::Action::chirp_in, source_, signal, job_.input_scale);
    four_step(dft, signal, spectrum, spectrum, 1);
    pointwise(PointwisePass::Action::filter, spectrum, spectrum, 1);
    four_step(dft, spectrum, signal, signal, 1);
    pointwise(PointwisePass::Action::chirp_out, signal, destination_, job_.scale);
  }

  const LineJob& job_;
  Precision precision_;
  const Limits& limits_;
  StridedLines source_;
  StridedLines destination_;
  std::vector<PlacedPass> passes_;
};

/// The destination as an array of terms, if the four-step method can keep its intermediate there.
std::optional<PlainFold> output_as_intermediate(const LineJob& job) {
  const LineMethod& method = job.line.method;
  if (job.in_place || method.padded != 0) return std::nullopt;
  return as_plain(method.exit.fold, fold_terms(method.exit, method.points));
}

bool can_reverse_bits(const LineJob& job) {
  const TransformAxis& axis = job.line.axis;
  return job.in_place && axis.operation == Operation::dft && axis.input.is_whole() &&
         axis.output.is_whole() && std::has_single_bit(static_cast<std::uint64_t>(axis.length));
}

std::size_t line_bytes(const LineMethod& method, Precision precision) {
  return static_cast<std::size_t>(method.padded != 0 ? 2 * method.padded : method.points) * 2 *
         real_bytes(precision);
}

/// A job that is run once for each index of some loops.
struct BatchPart {
  LineJob job;
  std::vector<std::int64_t> repeats;

  void repeat(const Dimension& dimension) {
    if (dimension.length == 1) return;
    repeats.push_back(dimension.length);
    job.source.repeat_strides.push_back(dimension.input_stride);
    job.destination.repeat_strides.push_back(dimension.output_stride);
  }
};

void advance(Place& place, std::int64_t distance) {
  place.real.offset += distance;
  place.imaginary.offset += distance;
}

/// The job in groups of at most `most` lines: the full groups, then what they leave of the dimension they
/// cut.
std::vector<BatchPart> in_groups(const LineJob& job, std::int64_t most) {
  std::size_t cut = 0;
  for (; cut < job.batch.size() && job.batch[cut].length <= most; ++cut) most /= job.batch[cut].length;
  if (cut == job.batch.size()) return {{job, {}}};

  const Dimension& dimension = job.batch[cut];
  std::vector<BatchPart> groups;
  const auto add = [&](std::int64_t start, std::int64_t size, std::int64_t count) {
    if (size == 0) return;
    BatchPart group{job, {}};
    group.job.batch.resize(cut + 1);
    group.job.batch[cut].length = size;
    advance(group.job.source, start * dimension.input_stride);
    advance(group.job.destination, start * dimension.output_stride);
    group.repeat({count, size * dimension.input_stride, size * dimension.output_stride});
    for (std::size_t outer = cut + 1; outer < job.batch.size(); ++outer) group.repeat(job.batch[outer]);
    groups.push_back(std::move(group));
  };
  add(0, most, dimension.length / most);
  add(dimension.length / most * most, dimension.length % most, 1);
  return groups;
}

}  // namespace

std::size_t least_workspace(const LineJob& job, Precision precision) {
  return output_as_intermediate(job) || can_reverse_bits(job) ? 0 : line_bytes(job.line.method, precision);
}

void add_long_line(Schedule& schedule, const LineJob& job, const WorkspaceRange& range,
                   const Limits& limits) {
  const Precision precision = schedule.precision;
  const std::size_t bytes = line_bytes(job.line.method, precision);
  const std::optional<PlainFold> output = output_as_intermediate(job);
  const bool reverse = bytes > range.bytes && can_reverse_bits(job);

  // A group that is sized for a cache still takes a full width of neighbouring lines.
  const TransformAxis& axis = job.line.axis;
  const auto wide = static_cast<std::size_t>(
      std::min(neighbour_count(job.batch, axis.input_stride, axis.output_stride),
               divide_up(limits.full_width_bytes, static_cast<std::int64_t>(real_bytes(precision)))));
  std::size_t most = std::max(limits.group_bytes / bytes, wide);
  if (!output && !reverse) most = std::min(most, range.bytes / bytes);

  for (const BatchPart& group : in_groups(job, static_cast<std::int64_t>(std::max<std::size_t>(most, 1)))) {
    LongLineBuilder builder(group.job, precision, limits);
    PassLoop pass_loop{{}, group.repeats, job.purpose};
    if (output) {
      pass_loop.passes = std::move(builder).through_output(*output);
    } else if (reverse) {
      pass_loop.passes = std::move(builder).with_bit_reversal(
          job.line.method.entry.fold.pieces[Fold::imaginary][Fold::head].sign < 0);
    } else {
      pass_loop.passes = std::move(builder).through_workspace(range.offset);
      const std::size_t end = static_cast<std::size_t>(range.offset) * real_bytes(precision) +
                              bytes * static_cast<std::size_t>(line_count(group.job.batch));
      schedule.workspace_bytes = std::max(schedule.workspace_bytes, end);
    }
    schedule.pass_loops.push_back(std::move(pass_loop));
  }
}

}  // namespace qw::detail
