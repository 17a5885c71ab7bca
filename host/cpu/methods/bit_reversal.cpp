// In-place bit reversal. With an index written as (row, middle, column), the square of all rows and columns
// at one middle trades places with that at the reversed middle. Both go through scratch, so that memory is
// touched by rows.
#include <algorithm>
#include <array>

#include "host/cpu/methods/methods.hpp"
#include "host/math/factors.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

template <class T>
class BitReversal final : public Task<T> {
 public:
  BitReversal(const BitReversalPass& pass, const std::vector<Dimension>& batch)
      : batch_(batch),
        stride_(pass.stride),
        side_bits_(std::min(pass.bits / 2, most_side_bits)),
        middle_bits_(pass.bits - 2 * side_bits_) {
    for (std::int64_t i = 0; i < side(); ++i) reversed_.push_back(reverse_bits(i, side_bits_));
    this->units = line_count(batch) << middle_bits_;
    this->scratch_reals = 4 * side() * side();
    this->reals = 2 * line_count(batch) << pass.bits;
  }

  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const override {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      const std::int64_t middle = unit & ((std::int64_t{1} << middle_bits_) - 1);
      const std::int64_t opposite = reverse_bits(middle, middle_bits_);
      if (opposite < middle) continue;
      const Operands<T> line = at_line(operands, batch_, unit >> middle_bits_);
      const std::array<T*, 2> squares{scratch, scratch + 2 * side() * side()};
      const auto read = [&](T* square, std::int64_t at) {
        for_each_element(at, [&](std::size_t row, std::size_t column, std::int64_t offset) {
          T* kept = square + 2 * (reversed_[column] * side() + reversed_[row]);
          kept[0] = line.destination_real[offset];
          kept[1] = line.destination_imaginary[offset];
        });
      };
      const auto write = [&](const T* kept, std::int64_t at) {
        for_each_element(at, [&](std::size_t /*row*/, std::size_t /*column*/, std::int64_t offset) {
          line.destination_real[offset] = *kept++;
          line.destination_imaginary[offset] = *kept++;
        });
      };
      read(squares[0], middle);
      read(squares[1], opposite);
      write(squares[0], opposite);
      write(squares[1], middle);
    }
  }

 private:
  static constexpr int most_side_bits = 4;

  [[nodiscard]] std::int64_t side() const { return std::int64_t{1} << side_bits_; }

  template <class Body>
  void for_each_element(std::int64_t middle, const Body& body) const {
    for (std::size_t row = 0; row < reversed_.size(); ++row) {
      const std::int64_t first = ((static_cast<std::int64_t>(row) << middle_bits_) + middle) << side_bits_;
      for (std::size_t column = 0; column < reversed_.size(); ++column) {
        body(row, column, (first + static_cast<std::int64_t>(column)) * stride_);
      }
    }
  }

  std::vector<Dimension> batch_;
  std::int64_t stride_;
  int side_bits_;
  int middle_bits_;
  std::vector<std::int64_t> reversed_;
};

}  // namespace

template <class T>
TaskPointer<T> make_bit_reversal_task(const BitReversalPass& pass, const std::vector<Dimension>& batch) {
  return std::make_unique<BitReversal<T>>(pass, batch);
}

template TaskPointer<float> make_bit_reversal_task(const BitReversalPass&, const std::vector<Dimension>&);
template TaskPointer<double> make_bit_reversal_task(const BitReversalPass&, const std::vector<Dimension>&);

}  // namespace qw::detail::cpu
