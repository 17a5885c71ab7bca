// Passes that treat each element of an array by itself.
#include <algorithm>

#include "host/cpu/methods/blocks_task.hpp"
#include "host/cpu/methods/methods.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class Products final : public BlocksTask<T> {
 public:
  Products(const Product<T>& product, std::vector<std::shared_ptr<const T>> tables,
           const std::vector<Dimension>& batch, const Kernels<T>& kernels)
      : BlocksTask<T>(batch), product_(product), tables_(std::move(tables)), kernels_(kernels) {}

 private:
  void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const override {
    Product<T> product = product_;
    product.extents = block;
    product.shift = operands.shift;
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
  Moves(Move move, const std::vector<Dimension>& batch, double scale)
      : BlocksTask<T>(batch), move_(move), scale_(static_cast<T>(scale)) {}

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

template TaskPointer<float> make_product_task(const Product<float>&,
                                              std::vector<std::shared_ptr<const float>>,
                                              const std::vector<Dimension>&, const Kernels<float>&);
template TaskPointer<double> make_product_task(const Product<double>&,
                                               std::vector<std::shared_ptr<const double>>,
                                               const std::vector<Dimension>&, const Kernels<double>&);
template TaskPointer<float> make_move_task(Move, const std::vector<Dimension>&, double);
template TaskPointer<double> make_move_task(Move, const std::vector<Dimension>&, double);

}  // namespace qw::detail::cpu
