// Sine and cosine transforms of neighbouring lines, of so few points that products with the two halves of
// their matrix are quicker than a DFT.
#include <algorithm>

#include "host/cpu/line_matrix.hpp"
#include "host/cpu/methods/blocks_task.hpp"
#include "host/cpu/methods/methods.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class SmallMatrices final : public BlocksTask<T> {
 public:
  /// An item of the batch is a vector of lines.
  SmallMatrices(const TileAxis& line, std::vector<Dimension> batch, double scale, const Kernels<T>& kernels)
      : BlocksTask<T>(simplify(std::move(batch)), line.axis.length * kernels.lanes) {
    const std::int64_t n = line.axis.length;
    const bool mirrors_inputs = mirror_symmetry(line.axis).of == MirrorSymmetry::inputs;
    const LineMatrix<T> matrix(line, scale);
    for (std::int64_t k = 0; 2 * k < n; ++k) {
      for (const int odd : {0, 1}) {
        for (std::int64_t j = 0; 2 * j < n; ++j) {
          matrices_.push_back(static_cast<T>(
              mirrors_inputs ? matrix(2 * k + odd, j) / (2 * j + 1 == n ? 2 : 1) : matrix(k, 2 * j + odd)));
        }
      }
    }
    kernel_ = mirrors_inputs ? kernels.mirrored_inputs : kernels.mirrored_outputs;
    lines_ = {.length = n,
              .source_stride = line.axis.input_stride,
              .destination_stride = line.axis.output_stride,
              .matrices = matrices_.data()};
  }

 private:
  void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const override {
    kernel_(lines_, operands.source_real, operands.destination_real, block);
  }

  typename Kernels<T>::ShortKernel kernel_;
  ShortLines<T> lines_;
  std::vector<T> matrices_;
};

}  // namespace

bool has_small_matrices(const TransformAxis& axis) {
  const MirrorSymmetry symmetry = mirror_symmetry(axis);
  return axis.length <= longest_direct && symmetry.of != MirrorSymmetry::none && symmetry.sum < axis.length;
}

template <class T>
TaskPointer<T> make_small_matrices_task(const TileAxis& line, const std::vector<Dimension>& batch,
                                        double scale, const Kernels<T>& kernels) {
  if (!has_small_matrices(line.axis) || batch.empty()) return nullptr;
  const Dimension& across = batch.front();
  // In place, a last vector of lines that overlapped the one before would transform some twice.
  const Kernels<T>* filled = &kernels;
  while (filled != nullptr && across.length % filled->lanes != 0) filled = narrower_kernels(*filled);
  if (filled == nullptr || across.input_stride != 1 || across.output_stride != 1) return nullptr;
  std::vector<Dimension> vectors = batch;
  vectors.front() = in_steps_of(across, filled->lanes, across.length / filled->lanes);
  return std::make_unique<SmallMatrices<T>>(line, std::move(vectors), scale, *filled);
}

template TaskPointer<float> make_small_matrices_task(const TileAxis&, const std::vector<Dimension>&, double,
                                                     const Kernels<float>&);
template TaskPointer<double> make_small_matrices_task(const TileAxis&, const std::vector<Dimension>&, double,
                                                      const Kernels<double>&);

}  // namespace qw::detail::cpu
