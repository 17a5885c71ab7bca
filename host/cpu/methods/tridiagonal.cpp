// A tridiagonal pass. Lines go side by side into a panel that stays in the cache for both sweeps.
#include <algorithm>
#include <array>
#include <cmath>

#include "host/cpu/kernels/tridiagonal.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/cpu/tuning.hpp"
#include "host/math/factors.hpp"
#include "host/math/pivoting.hpp"
#include "host/plan/batch.hpp"

namespace qw::detail::cpu {
namespace {

/// A unit is a panel.
template <class T>
class TridiagonalLines final : public Task<T> {
 public:
  TridiagonalLines(const TridiagonalPass& pass, const std::vector<Dimension>& batch, double scale)
      : pass_(pass), batch_(batch), count_(line_count(batch)), scale_(static_cast<T>(scale)) {
    for (const TridiagonalRow<double>& row : *pass.rows) rows_.push_back(rounded_row<T>(row));
    for (const auto& table : pass.eigenvalues) eigenvalues_.emplace_back(table->begin(), table->end());
    periodic_ = rows_.front().lower != 0 || rows_.back().upper != 0;
    const std::int64_t arrays = periodic_ ? 3 : 2;
    const std::int64_t fitting = middle_bytes / (arrays * pass.length * std::int64_t{sizeof(T)});
    width_ = std::min(count_, std::clamp(fitting / line_reals * line_reals, line_reals, most_lines));
    pitch_ = width_ < line_reals ? width_ : padded_pitch<T>(width_);
    panel_reals_ = padded_pitch<T>(pitch_ * pass.length);
    // A panel stays within one row of neighbouring lines, unless those rows are short.
    row_lines_ = !batch.empty() && batch.front().length >= 4 * few ? batch.front().length : count_;
    panels_in_row_ = divide_up(row_lines_, width_);
    this->units = panels_in_row_ * (count_ / row_lines_);
    this->reals = count_ * pass.length;
    this->scratch_reals =
        std::max<std::int64_t>(arrays * panel_reals_, pass.length * band_reach * sizeof(double) / sizeof(T));
  }

  void run(const Operands<T>& operands, std::int64_t begin, std::int64_t end, T* scratch) const override {
    for (std::int64_t unit = begin; unit < end; ++unit) {
      std::array<const T*, most_lines> sources;
      std::array<T*, most_lines> destinations;
      std::array<T, most_lines> sums;
      std::int64_t lines = 0;
      const std::int64_t row_start = unit / panels_in_row_ * row_lines_;
      const std::int64_t first = unit % panels_in_row_ * width_;
      for (std::int64_t next = first; next < std::min(row_lines_, first + width_); ++next) {
        const Operands<T> line = at_line(operands, batch_, row_start + next);
        T sum = 0;
        for (std::size_t f = 0; f < eigenvalues_.size(); ++f) sum += eigenvalues_[f][line.factor_offsets[f]];
        sum += operands.shift;
        if (sum > static_cast<T>(pass_.largest_dominant_sum)) {
          PivotedLine<T>{rows_.data(),
                         pass_.length,
                         sum,
                         scale_,
                         line.source_real,
                         pass_.source_stride,
                         line.destination_real,
                         pass_.destination_stride}
              .solve(reinterpret_cast<double*>(scratch), pass_.length);
          continue;
        }
        sources[lines] = line.source_real;
        destinations[lines] = line.destination_real;
        sums[lines++] = sum;
      }
      if (lines > 0) solve(sources.data(), destinations.data(), sums.data(), lines, scratch);
    }
  }

 private:
  static constexpr std::int64_t most_lines = TridiagonalPanel<T>::most_lines;
  static constexpr int few = 8;
  static constexpr std::int64_t line_reals = cache_line_bytes / sizeof(T);

  void remove_mean(T* line) const {
    long double mean = 0;
    for (std::int64_t j = 0; j < pass_.length; ++j) mean += (*pass_.rows)[j].mass * line[j * pitch_];
    for (std::int64_t j = 0; j < pass_.length; ++j) line[j * pitch_] -= static_cast<T>(mean);
  }

  void solve(const T* const* sources, T* const* destinations, const T* sums, std::int64_t lines,
             T* scratch) const {
    TridiagonalPanel<T> panel{rows_.data(),
                              pass_.length,
                              lines,
                              pitch_,
                              scale_,
                              sums,
                              scratch,
                              scratch + panel_reals_,
                              periodic_ ? scratch + 2 * panel_reals_ : nullptr};
    const auto is_singular = [&](T sum) { return pass_.conservative && sum == 0; };
    const auto remove_means = [&] {
      for (std::int64_t k = 0; k < lines; ++k) {
        if (is_singular(sums[k])) remove_mean(scratch + k);
      }
    };
    const auto by_rows = [&](const T* const* starts) {
      const auto apart = [](const T* line, const T* next) { return next != line + 1; };
      return lines >= few && std::none_of(sums, sums + lines, is_singular) &&
             std::adjacent_find(starts, starts + lines, apart) == starts + lines;
    };
    panel.source = by_rows(sources) ? sources[0] : nullptr;
    panel.destination = by_rows(destinations) ? destinations[0] : nullptr;
    panel.source_stride = pass_.source_stride;
    panel.destination_stride = pass_.destination_stride;

    if (panel.source == nullptr) move<false>(sources, lines, pass_.source_stride, scratch);
    remove_means();
    solve_panel(panel);
    remove_means();
    if (panel.destination == nullptr) move<true>(destinations, lines, pass_.destination_stride, scratch);
  }

  /// Between lines that are not neighbours and the panel, a few lines at a time.
  template <bool storing, class Pointer>
  void move(const Pointer* starts, std::int64_t lines, std::int64_t stride, T* panel) const {
    std::int64_t first = 0;
    for (; first + few <= lines; first += few)
      move_across<storing, few>(starts + first, stride, panel + first);
    for (; first < lines; ++first) move_across<storing, 1>(starts + first, stride, panel + first);
  }

  template <bool storing, int count, class Pointer>
  void move_across(const Pointer* starts, std::int64_t stride, T* panel) const {
    std::array<Pointer, count> lines;
    std::copy_n(starts, count, lines.begin());
    const std::int64_t pitch = pitch_;
    for (std::int64_t j = 0, length = pass_.length; j < length; ++j) {
#pragma GCC unroll 8
      for (int k = 0; k < count; ++k) {
        if constexpr (storing) {
          lines[k][j * stride] = panel[j * pitch + k];
        } else {
          panel[j * pitch + k] = lines[k][j * stride];
        }
      }
    }
  }

  TridiagonalPass pass_;
  std::vector<Dimension> batch_;
  std::int64_t count_;
  T scale_;
  std::vector<TridiagonalRow<T>> rows_;
  std::vector<std::vector<T>> eigenvalues_;
  bool periodic_ = false;
  std::int64_t width_ = 1;  // the lines of a full panel
  std::int64_t row_lines_ = 1;
  std::int64_t panels_in_row_ = 1;
  std::int64_t pitch_ = 1;
  std::int64_t panel_reals_ = 0;
};

}  // namespace

template <class T>
TaskPointer<T> make_tridiagonal_task(const TridiagonalPass& pass, const std::vector<Dimension>& batch,
                                     double scale) {
  return std::make_unique<TridiagonalLines<T>>(pass, batch, scale);
}

template TaskPointer<float> make_tridiagonal_task(const TridiagonalPass&, const std::vector<Dimension>&,
                                                  double);
template TaskPointer<double> make_tridiagonal_task(const TridiagonalPass&, const std::vector<Dimension>&,
                                                   double);

}  // namespace qw::detail::cpu
