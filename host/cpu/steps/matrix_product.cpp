// A line of a few dozen reals as a product with its matrix. That is more arithmetic than a DFT and its two
// ends, but it is one step, and all of it is fused multiplications and additions on full vectors.
#include <algorithm>
#include <bit>

#include "host/cpu/line_matrix.hpp"
#include "host/cpu/steps/algorithms.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {

struct ProductShape {
  MatrixForm form = MatrixForm::full;
  std::int64_t mirror_sum = 0;
  std::int64_t lanes = 0;
  std::int64_t results = 0;  // that the sums cover, their mirrors aside

  [[nodiscard]] std::int64_t run() const { return form == MatrixForm::mirrored_inputs ? 2 * lanes : lanes; }
};

namespace {

/// The inputs that each turn of the kernel's loop takes, one for each sum. Where there is none, it is
/// `inputs`.
template <class T>
std::vector<Offsets> input_pairs(const ProductShape& shape, const LineMatrix<T>& matrix,
                                 std::int64_t inputs) {
  std::vector<Offsets> pairs;
  for (std::int64_t j = 0; shape.form == MatrixForm::mirrored_inputs && 2 * j <= shape.mirror_sum; ++j)
    pairs.push_back(offsets(j, (shape.mirror_sum - j) % inputs));
  const auto if_read = [&](std::int64_t j) { return j < inputs && matrix.reads(j) ? j : inputs; };
  for (std::int64_t j = 0; shape.form != MatrixForm::mirrored_inputs && j < inputs; j += 2)
    pairs.push_back(offsets(if_read(j), if_read(j + 1)));
  return pairs;
}

template <class T>
void write_product(StepList<T>& list, typename Step<T>::Kernel kernel, const ProductShape& shape,
                   const TileAxis& line, Location from, Location to, double scale) {
  const LineMatrix<T> matrix(line, scale);
  const std::int64_t inputs = input_reals(line);
  std::vector<Offsets> pairs = input_pairs(shape, matrix, inputs);
  const std::vector<std::int64_t> starts = run_starts(shape.results, shape.run());
  const auto entry = [&](const Offsets& pair, std::int64_t start, int sum, std::int64_t lane) {
    if (shape.form != MatrixForm::mirrored_inputs)
      return matrix(start + lane, sum == 0 ? pair.source : pair.destination);
    // An input that is its own mirror is added to itself.
    return matrix(start + (start + sum) % 2 + 2 * lane, pair.source) /
           (pair.source == pair.destination ? 2 : 1);
  };
  AlignedVector<T> columns;
  for (const Offsets& pair : pairs) {
    for (const std::int64_t start : starts) {
      for (std::int64_t i = 0; i < 2 * shape.lanes; ++i)
        columns.push_back(static_cast<T>(entry(pair, start, i < shape.lanes ? 0 : 1, i % shape.lanes)));
    }
  }
  // An input that the transform ignores may hold a NaN, so its zeros multiply another.
  for (Offsets& pair : pairs) pair = offsets(pair.source % inputs, pair.destination % inputs);
  Step<T>& step = list.add(kernel, from, to, list.keep(std::move(pairs)));
  step.table = list.keep(std::move(columns));
  step.results = {static_cast<std::int32_t>(starts.back()), static_cast<std::int32_t>(shape.mirror_sum),
                  shape.mirror_sum == output_reals(line)};
}

template <class T>
Candidate<T> square_product(const TileAxis& line, const StepKernels<T>& kernels, const Setting<T>& setting) {
  const std::int64_t length = input_reals(line);
  const std::int64_t vectors = length / (2 * kernels.width);
  const bool fits = !line.method.entry.fold.complex && output_reals(line) == length &&
                    length == vectors * 2 * kernels.width && vectors <= std::ssize(kernels.square_matrix);
  const auto kernel = fits ? kernels.square_matrix.at(static_cast<std::size_t>(vectors - 1)) : nullptr;
  if (kernel == nullptr) return {};
  return {static_cast<double>(length * (vectors + 1) + 6) + setting.steps_cost(1),
          [=](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            const LineMatrix<T> matrix(line, options.scale);
            AlignedVector<T> columns;
            for (std::int64_t i = 0; i < length * length; ++i)
              columns.push_back(static_cast<T>(matrix(i % length, i / length)));
            list.add(kernel, from, to).table = list.keep(std::move(columns));
          }};
}

}  // namespace

template <class T>
Candidate<T> matrix_product(const TileAxis& line, const Setting<T>& setting) {
  // Butterflies find the zeros in the spectrum of a constant exactly, as users of a power of two will expect.
  const bool fourier = line.method.entry.fold.complex || line.method.exit.fold.complex;
  if (fourier && std::has_single_bit(static_cast<std::uint64_t>(line.axis.length))) return {};
  const std::int64_t turns = input_reals(line) / 2 + 1;
  if (2 * turns > longest_matrix_line || line.axis.length > longest_matrix_line) return {};

  const MirrorSymmetry symmetry = mirror_symmetry(line.axis);
  std::vector<ProductShape> shapes{{MatrixForm::full, 0, 0, output_reals(line)}};
  if (symmetry.of == MirrorSymmetry::inputs)
    shapes.push_back({MatrixForm::mirrored_inputs, symmetry.sum, 0, output_reals(line)});
  if (symmetry.of == MirrorSymmetry::outputs)
    shapes.push_back({MatrixForm::mirrored_outputs, symmetry.sum, 0, symmetry.sum / 2 + 1});
  Candidate<T> best;
  for (const StepKernels<T>* kernels : setting.widths)
    best.keep_cheaper(square_product(line, *kernels, setting));
  for (ProductShape& shape : shapes) {
    for (const StepKernels<T>* kernels : setting.widths) {
      shape.lanes = 2 * kernels->width;
      const std::int64_t vectors = divide_up(shape.results, shape.run());
      if (shape.results < shape.run() || vectors > most_matrix_vectors) continue;
      const auto kernel = kernels->matrix.at(static_cast<std::size_t>(shape.form)).at(vectors - 1);
      if (kernel == nullptr) continue;
      // Each product loads a vector, and each waits for the one before it in its sum.
      const double turn = std::max(3.0 * static_cast<double>(vectors) + 4, 9.0);
      best.keep_cheaper(
          {turn * static_cast<double>(turns) + 6 * static_cast<double>(vectors) + 10 + setting.steps_cost(1),
           [=](StepList<T>& list, Location from, Location to, const DftOptions& options) {
             write_product(list, kernel, shape, line, from, to, options.scale);
           }});
    }
  }
  return best;
}

template Candidate<float> matrix_product(const TileAxis&, const Setting<float>&);
template Candidate<double> matrix_product(const TileAxis&, const Setting<double>&);

}  // namespace qw::detail::cpu
