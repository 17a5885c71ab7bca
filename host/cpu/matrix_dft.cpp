#include "host/cpu/matrix_dft.hpp"

#include <algorithm>
#include <cmath>

#include "host/math/factors.hpp"

namespace qw::detail::cpu {

template <class T>
std::optional<MatrixShape> matrix_shape(std::int64_t points, const Kernels<T>& kernels) {
  // The twiddles and the transposition as a pass of their own, and the copy of a lone stage's input.
  constexpr double turning = 16;
  constexpr double copying = 6;
  const int lanes = kernels.lanes;
  const auto waste = [&](std::int64_t lines) {
    return static_cast<double>(round_up(lines, lanes)) / static_cast<double>(lines);
  };
  std::optional<MatrixShape> best;
  for (const std::int64_t rows : divisors(points)) {
    const std::int64_t columns = points / rows;
    if (lanes == 1 || rows < lanes || columns < lanes) continue;
    const bool one_stage =
        rows <= largest_butterfly && kernels.radices.at(static_cast<std::size_t>(rows)).opening != nullptr;
    double down = dft_cost(rows, kernels);
    double along = dft_cost(columns, kernels);
    if (!one_stage) {
      down += turning * waste(rows) + (rows <= largest_butterfly ? copying : 0);
      along += (columns <= largest_butterfly ? copying : 0) +
               0.5 * std::abs(std::log2(static_cast<double>(rows) / static_cast<double>(columns)));
    }
    const double cost = down * waste(columns) + along * waste(rows);
    if (!best || cost < best->cost) best = {rows, one_stage, cost};
  }
  return best;
}

template <class T>
MatrixDft<T>::MatrixDft(std::int64_t points, const MatrixShape& shape, const Kernels<T>& kernels)
    : kernels_(kernels),
      rows_(shape.rows),
      columns_(points / shape.rows),
      along_rows_(columns_, kernels),
      pitch_(padded_pitch<T>(along_rows_.end_slot())) {
  if (shape.one_stage) {
    prepare_opening();
    return;
  }
  const PanelDft<T>& down = down_columns_.emplace(rows_, kernels);
  between_ = {points, narrowed(down.output_slots()), FourStepTwiddles<T>::Lanes::zipped, kernels.lanes};
  pitch_ = std::max(pitch_, padded_pitch<T>(down.end_slot()));
  panels_ = std::clamp<std::int64_t>(near_bytes / (pitch_ * std::int64_t{sizeof(T)}), 2, most_lines);
}

template <class T>
void MatrixDft<T>::prepare_opening() {
  const int lanes = kernels_.lanes;
  const Roots<T> roots(rows_ * columns_);
  const auto add_rows = [&](std::int64_t first_column, Wider<T> less) {
    for (std::int64_t r = 1; r < rows_; ++r) {
      twiddles_.resize(twiddles_.size() + 2 * static_cast<std::size_t>(lanes));
      T* row = &*(twiddles_.end() - 2 * lanes);
      for (int lane = 0; lane < lanes; ++lane) {
        const auto root = roots.wide(r * (first_column + zipped<T>(lane, lanes)));
        row[lane] = static_cast<T>(root.re - less);
        row[lanes + lane] = static_cast<T>(root.im);
      }
    }
  };
  column_slots_ = narrowed(along_rows_.input_slots());
  const bool flat = rows_ * columns_ * std::int64_t{sizeof(Factor<T>)} <= flat_table_bytes;
  if (!flat) add_rows(0, 1);
  for (std::int64_t next = 0; next < columns_; next += lanes) {
    const std::int64_t column = std::min(next, columns_ - lanes);
    if (flat) add_rows(column, 0);
    for (std::int64_t r = 1; !flat && r < rows_; ++r) coarse_twiddles_.push_back(roots(r * column));
  }
}

template <class T>
std::int64_t MatrixDft<T>::scratch_reals(std::int64_t lines) const {
  if (!down_columns_) return lines * rows_ / kernels_.lanes * pitch_;
  return panels_ * pitch_ + columns_ * padded_pitch<T>(2 * rows_);
}

template <class T>
void MatrixDft<T>::run(Lines<T> source, Lines<T> destination, std::int64_t lines, T* scratch) const {
  if (down_columns_) {
    for (; lines > 0; --lines, source.real += source.stride, destination.real += destination.stride)
      run_in_two_passes(source, destination, scratch);
    return;
  }
  std::array<Group, 4 * most_lines> groups;
  Group* group = groups.data();
  for (std::int64_t line = 0; line < lines; ++line) {
    for (std::int64_t row = 0; row < rows_; row += kernels_.lanes)
      (group++)->offset = {line * source.stride, line * destination.stride + 2 * row};
  }
  const Panels<T> panels{scratch, pitch_, group - groups.data()};
  source.groups = destination.groups = groups.data();
  destination.imaginary = destination.real + 1;
  destination.stride = 2 * rows_;
  kernels_.radices[static_cast<std::size_t>(rows_)].opening(
      {columns_, column_slots_.data(), twiddles_.data(),
       coarse_twiddles_.empty() ? nullptr : coarse_twiddles_.data()},
      panels, source);
  along_rows_.run(panels, nullptr, &destination);
}

template <class T>
void MatrixDft<T>::run_in_two_passes(Lines<T> source, Lines<T> destination, T* scratch) const {
  const int lanes = kernels_.lanes;
  std::array<Group, most_lines> groups;
  Lines<T> turned{scratch + panels_ * pitch_, scratch + panels_ * pitch_ + 1, groups.data(),
                  padded_pitch<T>(2 * rows_)};
  source.imaginary = source.real + 1;
  source.stride = 2 * columns_;
  destination.imaginary = destination.real + 1;
  destination.stride = 2 * rows_;
  source.groups = destination.groups = groups.data();

  // Neither pass is in place, so a last group can step back over the one before it.
  const auto in_tiles = [&](std::int64_t lines, std::int64_t output_step, const auto& body) {
    for (std::int64_t next = 0; next < lines;) {
      std::int64_t count = 0;
      for (; count < panels_ && next < lines; ++count, next += lanes) {
        const std::int64_t line = std::min(next, lines - lanes);
        groups[static_cast<std::size_t>(count)] = {{2 * line, line * output_step}, line, line};
      }
      body(Panels<T>{scratch, pitch_, count});
    }
  };
  in_tiles(columns_, turned.stride, [&](const Panels<T>& panels) {
    down_columns_->run(panels, &source);
    kernels_.turn(between_.view(), panels, turned);
  });
  in_tiles(rows_, 2, [&](const Panels<T>& panels) { along_rows_.run(panels, &turned, &destination); });
}

template std::optional<MatrixShape> matrix_shape(std::int64_t, const Kernels<float>&);
template std::optional<MatrixShape> matrix_shape(std::int64_t, const Kernels<double>&);
template class MatrixDft<float>;
template class MatrixDft<double>;

}  // namespace qw::detail::cpu
