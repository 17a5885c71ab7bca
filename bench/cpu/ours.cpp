#include <complex>

#include "bench/cpu/contenders.hpp"

namespace qw::bench {
namespace {

template <class Signal, class Spectrum>
Run plan_for(const Case& c, const Arrays& arrays, const Options& options) {
  const Plan<Signal, Spectrum> plan(c.problem(), options);
  if (c.inverse)
    return [=] { plan.inverse(static_cast<Spectrum*>(arrays.input), static_cast<Signal*>(arrays.output)); };
  return [=] { plan.forward(static_cast<Signal*>(arrays.input), static_cast<Spectrum*>(arrays.output)); };
}

template <class T>
Run plan_in(const Case& c, const Arrays& arrays, const Options& options) {
  if (c.solve) {
    PoissonProblem problem{c.lengths};
    for (const int axis : {0, 1, 2})
      problem.axes.push_back({axis, 1, c.real ? Boundary::periodic : Boundary::neumann});
    return [solver = PoissonSolver<T>(problem, options), arrays] {
      solver.solve(static_cast<T*>(arrays.input), static_cast<T*>(arrays.output));
    };
  }
  if (!c.is_fourier()) return plan_for<T, T>(c, arrays, options);
  return c.real ? plan_for<T, std::complex<T>>(c, arrays, options)
                : plan_for<std::complex<T>, std::complex<T>>(c, arrays, options);
}

}  // namespace

Run plan_ours(const Case& c, const Arrays& arrays, int threads) {
  Options options;
  options.backend = Backend::cpu;
  options.threads = threads;
  options.may_overwrite_input = c.real && c.inverse;  // as FFTW does
  return c.f64 ? plan_in<double>(c, arrays, options) : plan_in<float>(c, arrays, options);
}

}  // namespace qw::bench
