// Passes that treat each element of an array by itself.
#include <algorithm>
#include <cstdlib>

#include "host/cpu/task.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A unit is a block of rows. Where the source runs across the destination's rows, the block is a square.
template <class T>
class BlocksTask : public Task<T> {
 public:
  void run(const Operands<T>& whole, std::int64_t begin, std::int64_t end, T* /*scratch*/) const final {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      std::array<Dimension, 2> block = extents_;
      std::int64_t rest = unit;
      for (std::size_t d = 0; d < 2; rest /= blocks_[d++].length)
        block[d].length = std::min(sizes_[d], extents_[d].length - rest % blocks_[d].length * sizes_[d]);
      run_block(at_line(whole, blocks_, unit), block);
    }
  }

 protected:
  explicit BlocksTask(std::vector<Dimension> batch) : blocks_(std::move(batch)) {
    constexpr std::int64_t block_elements = 16384;
    constexpr std::int64_t square_side = 32;
    this->reals = line_count(blocks_);
    const auto nearest = std::ranges::min_element(blocks_, {}, [](const Dimension& each) { return std::abs(each.input_stride); });
    const bool across = nearest != blocks_.begin() && nearest->input_stride != 0;
    if (across) std::rotate(blocks_.begin() + 1, nearest, nearest + 1);
    blocks_.resize(std::max<std::size_t>(blocks_.size(), 2));
    extents_ = {blocks_[0], blocks_[1]};
    sizes_[0] = std::min(extents_[0].length, across ? square_side : block_elements);
    sizes_[1] = std::min(extents_[1].length, block_elements / sizes_[0]);
    for (std::size_t d = 0; d < 2; ++d) blocks_[d] = in_steps_of(extents_[d], sizes_[d], divide_up(extents_[d].length, sizes_[d]));
    this->units = line_count(blocks_);
  }

  virtual void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const = 0;

 private:
  std::vector<Dimension> blocks_;
  std::array<Dimension, 2> extents_;
  std::array<std::int64_t, 2> sizes_{};
};

template <class T>
class Products final : public BlocksTask<T> {
 public:
  Products(const Product<T>& product, std::vector<std::shared_ptr<const T>> tables, const std::vector<Dimension>& batch, const Kernels<T>& kernels)
      : BlocksTask<T>(batch), product_(product), tables_(std::move(tables)), kernels_(kernels) {}

 private:
  void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const override {
    Product<T> product = product_;
    product.extents = block;
    std::array<const T*, max_factors> factors{};
    for (std::size_t f = 0; f < static_cast<std::size_t>(product.factor_count); ++f)
      factors[f] = (tables_.empty() ? operands.factors : tables_[f].get()) + operands.factor_offsets[f];
    kernels_.multiply(product, operands.destination_real, factors);
  }

  Product<T> product_;
  std::vector<std::shared_ptr<const T>> tables_;
  const Kernels<T>& kernels_;
};

template <class T>
class Moves final : public BlocksTask<T> {
 public:
  Moves(Move move, const std::vector<Dimension>& batch, double scale) : BlocksTask<T>(batch), move_(move), scale_(static_cast<T>(scale)) {}

 private:
  void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const override {
    const auto [length, from_step, to_step, factor_steps] = block[0];
    for (std::int64_t row = 0; row < block[1].length; ++row) {
      const T* from = operands.source_real + row * block[1].input_stride;
      T* to = operands.destination_real + row * block[1].output_stride;
      if (move_ == Move::zero) {
        for (std::int64_t i = 0; i < length; ++i) to[i * to_step] = 0;
      } else if (move_ == Move::add) {
        for (std::int64_t i = 0; i < length; ++i) to[i * to_step] += scale_ * from[i * from_step];
      } else if (from_step == 1 && to_step == 1 && scale_ == 1 && length > 2) {
        if (from != to) std::copy_n(from, length, to);
      } else {
        for (std::int64_t i = 0; i < length; ++i) to[i * to_step] = scale_ * from[i * from_step];
      }
    }
  }

  Move move_;
  T scale_;
};

}  // namespace

template <class T>
TaskPointer<T> make_product_task(const Product<T>& product, std::vector<std::shared_ptr<const T>> tables,
                                 const std::vector<Dimension>& batch, const Kernels<T>& kernels) {
  return std::make_unique<Products<T>>(product, std::move(tables), batch, kernels);
}

template <class T>
TaskPointer<T> make_move_task(Move move, const std::vector<Dimension>& batch, double scale) {
  return std::make_unique<Moves<T>>(move, batch, scale);
}

template TaskPointer<float> make_product_task(const Product<float>&, std::vector<std::shared_ptr<const float>>, const std::vector<Dimension>&, const Kernels<float>&);
template TaskPointer<double> make_product_task(const Product<double>&, std::vector<std::shared_ptr<const double>>, const std::vector<Dimension>&, const Kernels<double>&);
template TaskPointer<float> make_move_task(Move, const std::vector<Dimension>&, double);
template TaskPointer<double> make_move_task(Move, const std::vector<Dimension>&, double);

}  // namespace qw::detail::cpu
