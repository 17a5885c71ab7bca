// A line with a large prime factor, as the convolution that host/math/chirp.hpp derives.
#include <algorithm>

#include "host/cpu/steps/algorithms.hpp"
#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"

namespace qw::detail::cpu {

template <class T>
Candidate<T> bluestein(std::int64_t points, const Setting<T>& setting) {
  if (is_smooth(points)) return {};
  // The product with the spectrum is in place, so its vectors must not overlap.
  const StepKernels<T>& kernels = setting.filled_by(points);
  const std::int64_t unit = 2 * kernels.width;
  const std::int64_t longest = round_up(2 * points + points / 2, unit) + 2 * unit;
  Candidate<T> dft;
  std::int64_t padded = 0;
  int tried = 0;
  for (std::int64_t length = round_up(2 * points - 2, unit); length <= longest && tried < 12;
       length += unit) {
    // Of a long line's many lengths, only those with several factors of 2 are worth trying.
    if (!is_smooth(length, 7) || (length > 1024 && length % 64 != 0)) continue;
    ++tried;
    Candidate<T> candidate = cooley_tukey(length, setting);
    if (candidate.cost < dft.cost) padded = length;
    dft.keep_cheaper(std::move(candidate));
  }
  if (padded == 0) return {};
  const double products = 8.0 * static_cast<double>(2 * points + padded) / kernels.width;
  return {2 * dft.cost + products + setting.steps_cost(4),
          [=, &kernels](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            const auto tables = chirp_tables<T>(points, padded);
            list.keep(tables);
            const Location terms = list.reserve(2 * padded);
            const auto multiply = [&](Location source, Location destination,
                                      const std::vector<Complex<T>>& factors, int source_sign,
                                      const DftOptions& result) {
              Step<T>& step = list.add(kernels.multiply, source, destination);
              step.table = &factors.front().re;
              step.length = std::ssize(factors);
              step.source_sign = static_cast<T>(source_sign);
              step.scales = result.scales<T>();
            };
            // Conjugating both sides reverses the sign.
            const bool conjugated = options.sign > 0;
            list.add(kernels.clear, terms, terms + 2 * points).length = padded - points;
            multiply(from, terms, tables->chirp, conjugated ? -1 : 1, {});
            const std::size_t first = list.size();
            dft.write(list, terms, terms, {});
            const std::size_t last = list.size();
            multiply(terms, terms, tables->spectrum, 1, {.conjugates = true});
            list.repeat(first, last);
            multiply(terms, to, tables->chirp, -1,
                     {.scale = options.scale, .conjugates = options.conjugates != conjugated});
          }};
}

template Candidate<float> bluestein(std::int64_t, const Setting<float>&);
template Candidate<double> bluestein(std::int64_t, const Setting<double>&);

}  // namespace qw::detail::cpu
