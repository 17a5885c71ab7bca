// Tasks whose kernels are two loops over small items, each of which stands by itself.
#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "host/cpu/task.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {

/// A unit is a block of rows. Where the source runs across the destination's rows, the block is a square.
template <class T>
class BlocksTask : public Task<T> {
 public:
  void run(const Operands<T>& whole, std::int64_t begin, std::int64_t end, T* /*scratch*/) const final {
    if (this->units == 1) return run_block(whole, extents_);
    for (std::int64_t unit = begin; unit < end; ++unit) {
      std::array<Dimension, 2> block = extents_;
      std::int64_t rest = unit;
      for (std::size_t d = 0; d < 2; rest /= blocks_[d++].length)
        block[d].length = std::min(sizes_[d], extents_[d].length - rest % blocks_[d].length * sizes_[d]);
      run_block(at_line(whole, blocks_, unit), block);
    }
  }

 protected:
  explicit BlocksTask(std::vector<Dimension> batch, std::int64_t item_reals = 1) : blocks_(std::move(batch)) {
    const std::int64_t block_elements = 16384 / item_reals;
    constexpr std::int64_t square_side = 32;
    this->reals = line_count(blocks_) * item_reals;
    const auto nearest = std::ranges::min_element(
        blocks_, {}, [](const Dimension& each) { return std::abs(each.input_stride); });
    const bool across = nearest != blocks_.begin() && nearest->input_stride != 0;
    if (across) std::rotate(blocks_.begin() + 1, nearest, nearest + 1);
    blocks_.resize(std::max<std::size_t>(blocks_.size(), 2));
    extents_ = {blocks_[0], blocks_[1]};
    sizes_[0] = std::min(extents_[0].length, across ? square_side : block_elements);
    sizes_[1] = std::min(extents_[1].length, block_elements / sizes_[0]);
    for (std::size_t d = 0; d < 2; ++d)
      blocks_[d] = in_steps_of(extents_[d], sizes_[d], divide_up(extents_[d].length, sizes_[d]));
    this->units = line_count(blocks_);
  }

  virtual void run_block(const Operands<T>& operands, const std::array<Dimension, 2>& block) const = 0;

 private:
  std::vector<Dimension> blocks_;
  std::array<Dimension, 2> extents_;
  std::array<std::int64_t, 2> sizes_{};
};

}  // namespace qw::detail::cpu
