// Lines so short that they go from memory to memory through the registers, with no panel.
#include <algorithm>
#include <optional>

#include "host/cpu/panel_task.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// Entry (k, j) of a transform is 2 cos or 2 sin of 2 pi (2k + k_shift) (2j + j_shift) / period.
struct Formula {
  bool sine;
  int k_shift;
  int j_shift;
  std::int64_t period;
};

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

template <class T>
std::vector<T> half_matrices(const TileAxis& line, const Formula& formula, double scale) {
  const std::int64_t n = line.axis.length;
  const Roots<T> roots(formula.period);
  const auto edge_weight = [](const Fold& fold, std::int64_t element) { return fold.is_edge(element) ? fold.edge_weight : 1; };
  const auto entry = [&](std::int64_t k, std::int64_t j) -> Wider<T> {
    if (k >= n || j >= n) return 0;
    const auto root = roots.wide((2 * k + formula.k_shift) * (2 * j + formula.j_shift));
    // An element on an axis of symmetry of the extended line counts once.
    const bool once = (2 * j + formula.j_shift) * 4 % formula.period == 0;
    return (formula.sine ? -root.im : root.re) * (once ? 1 : 2) * (scale / line.method.gain) *
           edge_weight(line.method.entry.fold, j) * edge_weight(line.method.exit.fold, k);
  };
  const bool mirrors_inputs = formula.k_shift != 1;
  std::vector<T> matrices;
  for (std::int64_t k = 0; 2 * k < n; ++k) {
    for (const int odd : {0, 1}) {
      for (std::int64_t j = 0; 2 * j < n; ++j) {
        matrices.push_back(static_cast<T>(mirrors_inputs ? entry(2 * k + odd, j) / (2 * j + 1 == n ? 2 : 1) : entry(k, 2 * j + odd)));
      }
    }
  }
  return matrices;
}

template <class T>
class SmallMatrices final : public PanelTask<T> {
 public:
  SmallMatrices(const TileAxis& line, const Formula& formula, std::vector<LineDimension> dimensions,
                const std::array<LineSide, 2>& sides, double scale, const Kernels<T>& kernels)
      : PanelTask<T>(kernels),
        matrices_(half_matrices<T>(line, formula, scale)),
        direct_{line.axis.length, formula.k_shift != 1, matrices_.data()} {
    this->arrange(std::move(dimensions), sides, line.axis.length * kernels.lanes, 1);
  }

 private:
  void transform(std::array<Lines<T>, 2> lines, const Panels<T>& panels) const override {
    this->kernels().direct(direct_, lines[0], lines[1], panels.count);
  }

  std::vector<T> matrices_;
  Direct<T> direct_;
};

template <class T>
class OneButterfly final : public PanelTask<T> {
 public:
  OneButterfly(std::int64_t points, bool contiguous, std::vector<LineDimension> dimensions,
               const std::array<LineSide, 2>& sides, double scale, const Kernels<T>& kernels)
      : PanelTask<T>(kernels), radix_(kernels.radices.at(static_cast<std::size_t>(points))), contiguous_(contiguous) {
    this->arrange(std::move(dimensions), sides, 2 * points * kernels.lanes, scale);
  }

 private:
  void transform(std::array<Lines<T>, 2> lines, const Panels<T>& panels) const override {
    radix_.alone[contiguous_ ? 1 : 0](lines[0], lines[1], panels.count, this->lane_dimension().strides);
  }

  const typename Kernels<T>::Radix& radix_;
  bool contiguous_;
};

}  // namespace

bool has_small_matrices(const TransformAxis& axis) {
  return axis.length <= longest_direct && axis.input.is_whole() && axis.output.is_whole() && symmetric_formula(axis);
}

template <class T>
TaskPointer<T> make_short_task(const TilePass& pass, const std::vector<Dimension>& batch, double scale, const Kernels<T>& kernels) {
  const TileAxis& line = pass.axes.front();
  const TransformAxis& axis = line.axis;
  if (axis.length > largest_butterfly || !axis.input.is_whole() || !axis.output.is_whole()) return nullptr;
  const bool complex = axis.operation == Operation::dft;
  const std::array<LineSide, 2> sides{{{axis.input_stride, complex, is_conjugated(line.method.entry), {}},
                                       {axis.output_stride, complex, is_conjugated(line.method.exit), {}}}};
  std::vector<LineDimension> dimensions = line_dimensions(batch);
  choose_lanes(dimensions, batch.size(), sides, kernels.lanes);
  // In place, groups that overlapped would transform some lines twice.
  if (dimensions[0].length % kernels.lanes != 0) return nullptr;
  const int width = sides[0].width();
  const bool neighbours = dimensions[0].strides[0] == width && dimensions[0].strides[1] == width;
  if (const std::optional<Formula> formula = symmetric_formula(axis); formula && neighbours)
    return std::make_unique<SmallMatrices<T>>(line, *formula, std::move(dimensions), sides, scale, kernels);

  const bool contiguous = axis.input_stride == 2 && axis.output_stride == 2;
  if (!complex || pass.source != Storage::interleaved || pass.destination != Storage::interleaved || !(neighbours || contiguous) ||
      kernels.radices.at(static_cast<std::size_t>(axis.length)).alone[0] == nullptr) {
    return nullptr;
  }
  return std::make_unique<OneButterfly<T>>(axis.length, !neighbours, std::move(dimensions), sides, scale, kernels);
}

template TaskPointer<float> make_short_task(const TilePass&, const std::vector<Dimension>&, double, const Kernels<float>&);
template TaskPointer<double> make_short_task(const TilePass&, const std::vector<Dimension>&, double, const Kernels<double>&);

}  // namespace qw::detail::cpu
