// A line of n = R M points as a matrix x[r][j] = x_(r M + j), in two passes down columns with a transposition
// between them:
//
//   y[k][j] = w_n^(j k) sum_r w_R^(r k) x[r][j],     X_(k + R q) = sum_j w_M^(j q) y[k][j].
//
// A complex line needs this only where no single butterfly fills a vector. But here a symmetry halves both
// passes, within the line itself and at no cost in accuracy:
//
// - If x is real, neighbouring columns a and b go through the first pass as z = a + i b. The transposition
//   separates them, by 2 A_k = Z_k + conj Z_-k and 2 i B_k = Z_k - conj Z_-k, and keeps only k up to R / 2.
// - If X is real, y[k][M-j] = conj y[k][j], so the first pass takes only j up to M / 2. The transposition
//   joins neighbouring k as y[k] + i y[k+1], and the second pass leaves X_k and X_(k+1) as the parts of one
//   result.
//
// An odd real length has one of the two symmetries. Type I, the DFT of a real line's even or odd extension,
// has both.
#include <algorithm>

#include "host/cpu/steps/algorithms.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

template <class T>
struct TwoPasses {
  std::int64_t points = 0;
  bool real_input = false;
  bool real_output = false;
  const StepKernels<T>* kernels = nullptr;
  std::int64_t rows = 1;
  Radices first{};
  Radices second{};
  double cost = HUGE_VAL;

  [[nodiscard]] std::int64_t columns() const { return points / rows; }
  [[nodiscard]] std::int64_t vector_reals() const { return 2 * kernels->width; }
  /// In a row of the first pass, and in one of the second.
  [[nodiscard]] std::int64_t input_reals() const {
    return (real_output ? columns() / 2 + 1 : columns()) * (real_input ? 1 : 2);
  }
  [[nodiscard]] std::int64_t output_reals() const {
    return (real_input ? rows / 2 + 1 : rows) * (real_output ? 1 : 2);
  }
  [[nodiscard]] std::int64_t vectors(std::int64_t reals) const { return divide_up(reals, vector_reals()); }
  /// Of a matrix in scratch.
  [[nodiscard]] std::int64_t stride_for(std::int64_t reals) const {
    const std::int64_t whole = vectors(reals) * vector_reals();
    return whole * std::int64_t{sizeof(T)} % 128 == 0 ? padded_pitch<T>(whole) : whole;
  }
};

namespace {

template <class T>
TwoPasses<T> cheapest_passes(std::int64_t points, bool real_input, bool real_output,
                             const Setting<T>& setting) {
  const std::vector<std::int64_t> choices = divisors(points);
  TwoPasses<T> best;
  for (const StepKernels<T>* kernels : setting.widths) {
    RadixSearch<T> search(*kernels, 0);
    for (const std::int64_t rows : choices) {
      TwoPasses<T> passes{points, real_input, real_output, kernels, rows};
      // Type I copies the ends of its line singly, and the rest of their rows must still fill a vector.
      const std::int64_t least = passes.vector_reals() + (real_input && real_output ? 1 : 0);
      if (rows == 1 || rows == points || std::min(passes.input_reals(), passes.output_reals()) < least)
        continue;
      const auto inputs = static_cast<double>(passes.vectors(passes.input_reals()));
      const auto outputs = static_cast<double>(passes.vectors(passes.output_reals()));
      const Radices& first = search.best(rows);
      const Radices& second = search.best(passes.columns());
      const int symmetries = (real_input ? 1 : 0) + (real_output ? 1 : 0);
      const bool far = (2 * points >> symmetries) * std::int64_t{sizeof(T)} > near_bytes / 2;
      const double each = 5.5 + (far ? 2 * far_cost : 0) + std::log2(kernels->width) + 1.5 * symmetries;
      passes.cost = inputs * first.cost + outputs * second.cost +
                    inputs * outputs * (1 << symmetries) * (kernels->width * each + 8) +
                    (real_output ? 3 * inputs * static_cast<double>(rows) : 0) +
                    (real_input ? 3 * outputs * static_cast<double>(passes.columns()) : 0) +
                    setting.steps_cost(first.in_order.size() + second.in_order.size() + (real_input ? 5 : 1) +
                                       (real_output ? 3 : 0));
      if (passes.cost >= best.cost) continue;
      best = passes;
      best.first = first;
      best.second = second;
    }
  }
  return best;
}

/// The DFT down `vectors`, a tile of them at a time.
template <class T>
void write_pass(StepList<T>& list, const StepKernels<T>& kernels, const Radices& radices, std::int64_t points,
                const MatrixAt& from, const MatrixAt& to, std::span<const Offsets> vectors,
                const DftOptions& options) {
  const std::int64_t count = std::ssize(vectors);
  const std::int64_t tile =
      radices.in_order.size() == 1 ? count : std::min(vectors_in_tile(points, kernels), count);
  ColumnStages<T> stages(list, kernels, radices, tile, options);
  for (std::int64_t next = 0; next < count; next += tile)
    stages.write(from, to, vectors.subspan(next, std::min(tile, count - next)));
}

/// `half` is 0 for the even ones of real columns, and 1 for the odd ones. `factor` multiplies every twiddle.
template <class T>
void write_transposition(StepList<T>& list, const TwoPasses<T>& passes, const MatrixAt& from,
                         const MatrixAt& to, int half, const Complex<Wider<T>>& factor, int sign) {
  const int width = passes.kernels->width;
  const std::int64_t reals = passes.vector_reals();
  const int lane_step = passes.real_input ? 2 : 1;
  const int rows_taken = passes.real_output ? 2 * width : width;
  const Roots<T> roots(passes.points);
  const std::vector<std::int64_t> outputs = run_starts(passes.output_reals(), reals);
  std::vector<Offsets> places;
  std::vector<Offsets> mirrors;
  AlignedVector<T> twiddles;
  std::int64_t input_place = 0;
  for (const std::int64_t input : run_starts(passes.input_reals(), reals)) {
    const std::int64_t j = passes.real_input ? input + half : input / 2;
    std::int64_t output_place = 0;
    for (const std::int64_t output : outputs) {
      const std::int64_t k = passes.real_output ? output : output / 2;
      places.push_back(
          offsets(k * from.stride + input_place, j * to.stride + output_place, std::ssize(twiddles)));
      mirrors.push_back(offsets((passes.rows - k) * from.stride + input_place,
                                (passes.columns() - j) * to.stride + output_place));
      for (int row = 0; row < rows_taken; ++row) {
        for (int lane = 0; lane < width; ++lane)
          append(twiddles, roots.wide(-sign * (j + lane_step * lane) * (k + row)) * factor);
      }
      output_place += reals;
    }
    input_place += reals;
  }
  Step<T>& step = list.add(passes.kernels->transpose.at(passes.real_input).at(passes.real_output), from.start,
                           to.start, list.keep(std::move(places)));
  step.mirrors = list.keep(std::move(mirrors)).data();
  step.table = list.keep(std::move(twiddles));
  step.source_stride = from.stride;
  step.destination_stride = lane_step * to.stride;
  step.source_sign = half == 0 ? 1 : -1;
}

/// `times_i` multiplies the result by i, which makes that of an odd line real.
template <class T>
void write_passes(StepList<T>& list, const TwoPasses<T>& passes, const MatrixAt& from, const MatrixAt& to,
                  const DftOptions& options, bool times_i = false) {
  const StepKernels<T>& kernels = *passes.kernels;
  const std::int64_t reals = passes.vector_reals();
  // Each matrix has one more row, for the mirror of its first.
  const auto matrix = [&](std::int64_t rows, std::int64_t row_reals) {
    return MatrixAt{list.reserve((rows + 1) * passes.stride_for(row_reals)), passes.stride_for(row_reals)};
  };
  const MatrixAt before = matrix(passes.rows, passes.input_reals());
  const MatrixAt after = matrix(passes.columns(), passes.output_reals());
  std::vector<Offsets> inputs;
  std::vector<Offsets> first_row;
  std::vector<Offsets> outputs;
  for (const std::int64_t start : run_starts(passes.input_reals(), reals)) {
    first_row.push_back(offsets(std::ssize(inputs) * reals, std::ssize(inputs) * reals));
    inputs.push_back(offsets(start, std::ssize(inputs) * reals));
  }
  for (const std::int64_t start : run_starts(passes.output_reals(), reals))
    outputs.push_back(offsets(std::ssize(outputs) * reals, start));

  write_pass(list, kernels, passes.first, passes.rows, from, before, inputs, {options.sign});
  if (passes.real_input) {
    list.add(kernels.copy, before.start, before.start + passes.rows * before.stride,
             list.keep(std::move(first_row)));
    const Complex<Wider<T>> half = times_i ? Complex<Wider<T>>{0, 0.5} : Complex<Wider<T>>{0.5, 0};
    write_transposition(list, passes, before, after, 0, half, options.sign);
    write_transposition(list, passes, before, after, 1, {half.im, -half.re}, options.sign);
  } else {
    write_transposition(list, passes, before, after, 0, {1, 0}, options.sign);
  }
  write_pass(list, kernels, passes.second, passes.columns(), after, to, outputs, options);
}

/// Half of a symmetric line, elements 0 to points / 2, and the half of its matrix that a pass takes or gives.
/// Row r of that starts at element r * row_step, and the rows past the middle are mirror images.
struct HalfLine {
  Location line;
  MatrixAt matrix;
  std::int64_t points = 0;
  std::int64_t row_step = 0;
  bool complex = false;
  double mirror_sign = 1;  // of real elements; complex ones are conjugated
  double scale = 1;
  /// Of elements 0 and points / 2 of a real line. If it is 0, the line does not have them.
  double end_weight = 1;
};

template <class T>
void write_copies(StepList<T>& list, const StepKernels<T>& kernels, const HalfLine& half, bool to_matrix) {
  const std::int64_t width = half.complex ? 2 : 1;
  const std::int64_t reals = 2 * kernels.width;
  const std::int64_t first_held = half.end_weight == 0 ? 1 : 0;
  const auto is_end = [&](std::int64_t i) { return !half.complex && (i == 0 || 2 * i == half.points); };
  const auto between = [&](std::int64_t in_line, std::int64_t in_matrix) {
    return to_matrix ? offsets(in_line, in_matrix) : offsets(in_matrix, in_line);
  };
  std::vector<Offsets> straight;
  std::vector<Offsets> reversed;
  std::vector<Offsets> ends;
  for (std::int64_t i = 0, row = 0; i < half.points; i += half.row_step, row += half.matrix.stride) {
    std::int64_t begin = 0;
    std::int64_t end = half.row_step / 2 + 1;
    if (is_end(i)) ends.push_back(between(i, row + begin++));
    if (is_end(i + end - 1)) ends.push_back(between(half.points / 2, row + --end));
    for (const std::int64_t start : run_starts((end - begin) * width, reals)) {
      const std::int64_t place = begin * width + start;
      if (2 * i < half.points) {
        straight.push_back(between(i * width + place - first_held, row + place));
      } else {
        reversed.push_back(between((half.points - i + 1) * width - place - reals - first_held, row + place));
      }
    }
  }
  const auto add = [&](typename Step<T>::Kernel kernel, std::vector<Offsets>& places,
                       const DftOptions& weights) {
    if (places.empty()) return;
    list.add(kernel, to_matrix ? half.line : half.matrix.start, to_matrix ? half.matrix.start : half.line,
             list.keep(std::move(places)))
        .scales = weights.scales<T>();
  };
  add(half.complex ? kernels.reverse_numbers : kernels.reverse_reals, reversed,
      {.scale = half.scale * half.mirror_sign, .conjugates = half.complex});
  add(kernels.copy, straight, {.scale = half.scale});
  if (to_matrix || half.end_weight != 0) add(kernels.patch, ends, {.scale = half.scale * half.end_weight});
}

template <class T>
MatrixAt half_matrix(StepList<T>& list, const TwoPasses<T>& passes, bool input) {
  const std::int64_t stride = passes.stride_for(input ? passes.input_reals() : passes.output_reals());
  return {list.reserve((input ? passes.rows : passes.columns()) * stride), stride};
}

}  // namespace

template <class T>
Candidate<T> four_step(std::int64_t points, const Setting<T>& setting) {
  const TwoPasses<T> passes = cheapest_passes(points, false, false, setting);
  if (passes.kernels == nullptr) return {};
  return {passes.cost, [passes](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            write_passes(list, passes, {from, 2 * passes.columns()}, {to, 2 * passes.rows}, options);
          }};
}

template <class T>
Candidate<T> odd_real_dft(std::int64_t points, bool inverse, const Setting<T>& setting) {
  const TwoPasses<T> passes = cheapest_passes(points, !inverse, inverse, setting);
  if (passes.kernels == nullptr) return {};
  return {passes.cost, [=](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            const MatrixAt bins = half_matrix(list, passes, inverse);
            if (inverse) {
              write_copies(list, *passes.kernels, {from, bins, points, passes.columns(), true}, true);
              // A real signal has no imaginary part in its first bin.
              list.add(passes.kernels->patch, from, bins.start, list.keep(std::vector{offsets(0, 1)}))
                  .scales = {};
              write_passes(list, passes, bins, {to, passes.rows}, options);
            } else {
              write_passes(list, passes, {from, passes.columns()}, bins, options);
              write_copies(list, *passes.kernels, {to, bins, points, passes.rows, true}, false);
            }
          }};
}

template <class T>
Candidate<T> type_1_dft(const TileAxis& line, double load_scale, const Setting<T>& setting) {
  const LineMethod method = line.method;
  const bool sine = line.axis.operation == Operation::dst1;
  const std::int64_t points = 2 * method.points;
  const TwoPasses<T> passes = cheapest_passes(points, true, true, setting);
  if (passes.kernels == nullptr) return {};
  return {passes.cost, [=](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            const MatrixAt inputs = half_matrix(list, passes, true);
            const double sign = sine ? -1 : 1;
            write_copies(list, *passes.kernels,
                         {from, inputs, points, passes.columns(), false, sign, load_scale,
                          sine ? 0 : method.entry.fold.edge_weight},
                         true);
            const MatrixAt outputs = half_matrix(list, passes, false);
            write_passes(list, passes, inputs, outputs, {.scale = options.scale / method.gain}, sine);
            write_copies(
                list, *passes.kernels,
                {to, outputs, points, passes.rows, false, sign, 1, sine ? 0 : method.exit.fold.edge_weight},
                false);
          }};
}

template Candidate<float> four_step(std::int64_t, const Setting<float>&);
template Candidate<double> four_step(std::int64_t, const Setting<double>&);
template Candidate<float> odd_real_dft(std::int64_t, bool, const Setting<float>&);
template Candidate<double> odd_real_dft(std::int64_t, bool, const Setting<double>&);
template Candidate<float> type_1_dft(const TileAxis&, double, const Setting<float>&);
template Candidate<double> type_1_dft(const TileAxis&, double, const Setting<double>&);

}  // namespace qw::detail::cpu
