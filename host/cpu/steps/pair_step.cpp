// With w = exp(sign 2 pi i / 2m), the factor of mirror_butterfly() is -i w^k after the DFT of m terms, and +i
// w^k before it.
#include "host/cpu/steps/algorithms.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

template <class T>
Candidate<T> pair_step(std::int64_t points, bool packing, const Setting<T>& setting) {
  const StepKernels<T>& kernels = setting.filled_by(points);
  const std::int64_t pairs = std::max<std::int64_t>(points / 2 + 1, kernels.width);
  return {14.0 * static_cast<double>(divide_up(pairs, kernels.width)) + setting.steps_cost(1),
          [=, &kernels](StepList<T>& list, Location from, Location to, const DftOptions& options) {
            const Roots<T> roots(4 * points);
            AlignedVector<T> factors;
            for (std::int64_t k = 0; k < pairs; ++k) {
              append(factors, roots.wide(-2 * options.sign * k + (packing ? -points : points)) *
                                  static_cast<Wider<T>>(static_cast<T>(options.scale)));
            }
            Step<T>& step = list.add(packing ? kernels.pack : kernels.unpack, from, to);
            step.table = list.keep(std::move(factors));
            step.length = points;
            step.scales = options.scales<T>();
          }};
}

template Candidate<float> pair_step(std::int64_t, bool, const Setting<float>&);
template Candidate<double> pair_step(std::int64_t, bool, const Setting<double>&);

}  // namespace qw::detail::cpu
