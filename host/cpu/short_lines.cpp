// Lines of one butterfly, and sine and cosine transforms of so few points that a product with their matrix is
// quicker than a DFT.
#include <algorithm>
#include <optional>

#include "host/cpu/blocks_task.hpp"
#include "host/math/roots.hpp"
#include "host/plan/placement.hpp"

namespace qw::detail::cpu {
namespace {

/// Entry (k, j) of a transform is 2 cos or 2 sin of 2 pi (2k + k_shift) (2j + j_shift) / period.
struct Formula {
  bool sine;
  int k_shift;
  int j_shift;
  std::int64_t period;
};

/// Type IV has no symmetry to halve its matrix.
std::optional<Formula> symmetric_formula(const TransformAxis& axis) {
  const std::int64_t n = axis.length;
  switch (axis.operation) {
    case Operation::dct1: return Formula{false, 0, 0, 8 * (n - 1)};
    case Operation::dct2: return Formula{false, 0, 1, 8 * n};
    case Operation::dct3: return Formula{false, 1, 0, 8 * n};
    case Operation::dst1: return Formula{true, 2, 2, 8 * (n + 1)};
    case Operation::dst2: return Formula{true, 2, 1, 8 * n};
    case Operation::dst3: return Formula{true, 1, 2, 8 * n};
    default: return std::nullopt;
  }
}

/// The whole matrix by columns, or the two half matrices.
template <class T>
std::vector<T> matrices_of(const TileAxis& line, const Formula& formula, double scale, bool whole) {
  const std::int64_t n = line.axis.length;
  const Roots<T> roots(formula.period);
  const auto edge_weight = [](const Fold& fold, std::int64_t element) {
    return fold.is_edge(element) ? fold.edge_weight : 1;
  };
  const auto entry = [&](std::int64_t k, std::int64_t j) -> Wider<T> {
    if (k >= n || j >= n) return 0;
    const auto root = roots.wide((2 * k + formula.k_shift) * (2 * j + formula.j_shift));
    // An element on an axis of symmetry of the extended line counts once.
    const bool once = (2 * j + formula.j_shift) * 4 % formula.period == 0;
    return (formula.sine ? -root.im : root.re) * (once ? 1 : 2) * (scale / line.method.gain) *
           edge_weight(line.method.entry.fold, j) * edge_weight(line.method.exit.fold, k);
  };
  std::vector<T> matrices;
  for (std::int64_t i = 0; whole && i < n * n; ++i) matrices.push_back(static_cast<T>(entry(i % n, i / n)));
  for (std::int64_t k = 0; !whole && 2 * k < n; ++k) {
    for (const int odd : {0, 1}) {
      for (std::int64_t j = 0; 2 * j < n; ++j)
        matrices.push_back(static_cast<T>(
            formula.k_shift != 1 ? entry(2 * k + odd, j) / (2 * j + 1 == n ? 2 : 1) : entry(k, 2 * j + odd)));
    }
  }
  return matrices;
}

template <class T>
class Short final : public BlocksTask<T> {
 public:
  /// An item of the batch is what the kernel takes at a time, and has `item_reals`.
  Short(typename Kernels<T>::ShortKernel kernel, const ShortLines<T>& lines, std::vector<T> matrices,
        std::vector<Dimension> batch, std::int64_t item_reals)
      : BlocksTask<T>(simplify(std::move(batch)), item_reals),
        kernel_(kernel),
        lines_(lines),
        matrices_(std::move(matrices)) {
    lines_.matrices = matrices_.data();
  }

 private:
  void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const override {
    ShortLines<T> lines = lines_;
    lines.source = operands.source_real;
    lines.destination = operands.destination_real;
    lines.loops = block;
    kernel_(lines);
  }

  typename Kernels<T>::ShortKernel kernel_;
  ShortLines<T> lines_;
  std::vector<T> matrices_;
};

}  // namespace

bool has_small_matrices(const TransformAxis& axis) {
  return axis.length <= longest_direct && axis.input.is_whole() && axis.output.is_whole() &&
         symmetric_formula(axis);
}

bool has_small_columns(const TransformAxis& axis, int lanes) {
  return has_small_matrices(axis) && axis.input_stride == 1 && axis.output_stride == 1 &&
         (axis.length == lanes || axis.length == 2 * lanes);
}

template <class T>
TaskPointer<T> make_short_task(const TilePass& pass, const std::vector<Dimension>& batch, double scale,
                               const Kernels<T>& kernels) {
  const TileAxis& line = pass.axes.front();
  const TransformAxis& axis = line.axis;
  if (axis.length > largest_butterfly || !axis.input.is_whole() || !axis.output.is_whole()) return nullptr;
  const int lanes = kernels.lanes;
  ShortLines<T> lines{.length = axis.length, .strides = {axis.input_stride, axis.output_stride}};
  const std::optional<Formula> formula = symmetric_formula(axis);
  if (formula && has_small_columns(axis, lanes))
    return std::make_unique<Short<T>>(kernels.along, lines, matrices_of<T>(line, *formula, scale, true),
                                      batch, axis.length);

  // In place, a last vector of lines that overlapped the one before would transform some twice.
  if (batch.empty() || batch.front().length % lanes != 0) return nullptr;
  const Dimension& across = batch.front();
  std::vector<Dimension> vectors = batch;
  vectors.front() = in_steps_of(across, lanes, across.length / lanes);
  const int width = formula ? 1 : 2;
  const bool neighbours = across.input_stride == width && across.output_stride == width;
  if (formula && neighbours) {
    return std::make_unique<Short<T>>(kernels.across[formula->k_shift != 1 ? 1 : 0], lines,
                                      matrices_of<T>(line, *formula, scale, false), std::move(vectors),
                                      axis.length * lanes);
  }

  const auto kernel = kernels.radices.at(static_cast<std::size_t>(axis.length)).alone[neighbours ? 0 : 1];
  if (axis.operation != Operation::dft || pass.source != Storage::interleaved ||
      pass.destination != Storage::interleaved || kernel == nullptr ||
      !(neighbours || (axis.input_stride == 2 && axis.output_stride == 2))) {
    return nullptr;
  }
  if (!neighbours) lines.strides = {across.input_stride, across.output_stride};
  const T sign = is_conjugated(line.method.entry) ? -1 : 1;
  lines.scales = {sign, static_cast<T>(scale), sign * static_cast<T>(scale)};
  return std::make_unique<Short<T>>(kernel, lines, std::vector<T>(), std::move(vectors),
                                    2 * axis.length * lanes);
}

template TaskPointer<float> make_short_task(const TilePass&, const std::vector<Dimension>&, double,
                                            const Kernels<float>&);
template TaskPointer<double> make_short_task(const TilePass&, const std::vector<Dimension>&, double,
                                             const Kernels<double>&);

}  // namespace qw::detail::cpu
