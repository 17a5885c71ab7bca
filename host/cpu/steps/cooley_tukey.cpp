// A line of n = R M points is a matrix of R rows. The first stage takes neighbouring columns as its lanes,
// and transposes its results. The R blocks that it leaves are then neighbouring columns themselves, so the
// other stages need no shuffles between lanes, and the last writes the results in natural order.
#include <algorithm>

#include "host/cpu/steps/algorithms.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {
namespace {

/// A line of one butterfly in each lane.
template <class T>
Candidate<T> in_lanes(std::int64_t points, const StepKernels<T>& kernels, const Setting<T>& setting) {
  const auto kernel =
      points <= largest_unrolled_radix ? kernels.radices.at(static_cast<std::size_t>(points)).rows : nullptr;
  if (kernel == nullptr) return {};
  const double gathering = static_cast<double>(points * (kernels.width + 1));
  const double share =
      static_cast<double>(divide_up(setting.lines, kernels.width)) / static_cast<double>(setting.lines);
  return {share * (butterfly_cost(points, false, 0, kernels) + gathering + 4 * kernels.width) +
              setting.steps_cost(1),
          [kernel](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            Step<T>& step = list.add(kernel, from, to);
            // Conjugating both sides reverses the sign.
            step.source_sign = static_cast<T>(-options.sign);
            step.scales = options.scales<T>();
            step.scales[1] *= step.source_sign;
          }};
}

/// With vectors of one number, the line is a column.
template <class T>
Candidate<T> as_column(std::int64_t points, const StepKernels<T>& kernels, const Setting<T>& setting) {
  const Radices radices = RadixSearch<T>(kernels, 2 * points).best(points, 2);
  return {radices.cost + setting.steps_cost(radices.in_order.size()),
          [radices, &kernels](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            ColumnStages<T>(list, kernels, radices, 1, options)
                .write(MatrixAt{from, 2}, {to, 2}, std::array{Offsets{}});
          }};
}

/// Whether a table of all the twiddles of a line would crowd it out of the cache.
template <class T>
bool is_long(std::int64_t points) {
  return 2 * points * std::int64_t{sizeof(T)} > middle_bytes / 2;
}

/// Appends the twiddles of result k in the columns from j on, less `less`, as times_spread() takes them.
template <class T>
void append_spread(AlignedVector<T>& table, const Roots<T>& roots, std::int64_t j, std::int64_t k, int width,
                   Wider<T> less) {
  table.resize(table.size() + 4 * static_cast<std::size_t>(width));
  T* parts = &*(table.end() - 4 * width);
  for (int lane = 0; lane < width; ++lane, parts += 2) {
    const auto root = roots.wide((j + lane) * k);
    parts[0] = parts[1] = static_cast<T>(root.re - less);
    parts[2 * width + 1] = static_cast<T>(root.im);
    parts[2 * width] = -parts[2 * width + 1];
  }
}

template <class T>
void write_transposing(StepList<T>& list, std::int64_t rows, std::int64_t columns, const Radices& rest,
                       const StepKernels<T>& kernels, Location from, Location to, const DftOptions& options) {
  const int width = kernels.width;
  ColumnStages<T> stages(list, kernels, rest, divide_up(rows, width), options);
  const Roots<T> roots(rows * columns);
  AlignedVector<T> twiddles;
  const auto& radix = kernels.radices.at(static_cast<std::size_t>(rows));
  const bool two_levels = is_long<T>(rows * columns) && radix.long_transposed != nullptr;
  for (std::int64_t k = 1; two_levels && k < rows; ++k)
    append_spread(twiddles, roots, 0, -options.sign * k, width, 1);
  std::vector<Offsets> butterflies;
  for (const std::int64_t j : run_starts(columns, width)) {
    butterflies.push_back(offsets(2 * j, stages.row_offset(j), std::ssize(twiddles)));
    for (std::int64_t k = 1; k < rows; ++k) {
      two_levels ? append(twiddles, roots(-options.sign * j * k))
                 : append_spread(twiddles, roots, j, -options.sign * k, width, 0);
    }
  }
  Step<T>& step = list.add(two_levels ? radix.long_transposed : radix.transposed, from, stages.scratch(),
                           list.keep(std::move(butterflies)));
  set_points(step, rows, 2 * columns, options.sign);
  step.destination_stride = stages.row_reals();
  step.table = list.keep(std::move(twiddles));

  std::vector<Offsets> vectors;
  for (const std::int64_t k : run_starts(rows, width)) vectors.push_back(offsets(0, 2 * k));
  stages.write(std::nullopt, {to, 2 * rows}, vectors);
}

template <class T>
Candidate<T> transposing(std::int64_t points, const StepKernels<T>& kernels, const Setting<T>& setting) {
  const int width = kernels.width;
  RadixSearch<T> search(kernels, 2 * points);
  Candidate<T> best;
  for (std::int64_t rows = width; rows <= largest_unrolled_radix && rows * width <= points; ++rows) {
    if (points % rows != 0 || kernels.radices.at(static_cast<std::size_t>(rows)).transposed == nullptr)
      continue;
    const std::int64_t columns = points / rows;
    const Radices& rest = search.best(columns);
    const bool two_levels = kernels.radices.at(static_cast<std::size_t>(rows)).long_transposed != nullptr;
    const double table = !is_long<T>(points) ? -1 : two_levels ? 1 : far_cost;
    const double besides =
        static_cast<double>(round_up(rows, width)) * std::log2(width) + table * static_cast<double>(rows);
    best.keep_cheaper(
        {static_cast<double>(divide_up(columns, width)) *
                 (butterfly_cost(rows, true, 2 * columns, kernels) + besides) +
             static_cast<double>(divide_up(rows, width)) * rest.cost +
             setting.steps_cost(1 + rest.in_order.size()),
         [=, &kernels](StepList<T>& list, Location from, Location to, const DftOptions& options) {
           write_transposing(list, rows, columns, rest, kernels, from, to, options);
         }});
  }
  return best;
}

}  // namespace

template <class T>
Candidate<T> cooley_tukey(std::int64_t points, const Setting<T>& setting) {
  Candidate<T> best;
  for (const StepKernels<T>* kernels : setting.widths) {
    best.keep_cheaper(in_lanes(points, *kernels, setting));
    best.keep_cheaper(kernels->width == 1 ? as_column(points, *kernels, setting)
                                          : transposing(points, *kernels, setting));
  }
  return best;
}

template <class T>
Candidate<T> complex_dft(std::int64_t points, const Setting<T>& setting) {
  Candidate<T> best = cooley_tukey(points, setting);
  best.keep_cheaper(four_step(points, setting));
  best.keep_cheaper(bluestein(points, setting));
  return best;
}

template Candidate<float> cooley_tukey(std::int64_t, const Setting<float>&);
template Candidate<double> cooley_tukey(std::int64_t, const Setting<double>&);
template Candidate<float> complex_dft(std::int64_t, const Setting<float>&);
template Candidate<double> complex_dft(std::int64_t, const Setting<double>&);

}  // namespace qw::detail::cpu
