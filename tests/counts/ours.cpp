// Our plans, filters and solvers as transformers of a workload.
#include <complex>
#include <functional>
#include <stdexcept>

#include "tests/counts/measure.hpp"

namespace qw::counts {
namespace {

template <class Plan>
class Ours final : public Transformer {
 public:
  using Execute = std::function<void(const Plan&, void*)>;

  Ours(Plan plan, Execute run) : plan_(std::move(plan)), run_(std::move(run)) {}
  void run(void* data) override { run_(plan_, data); }
  [[nodiscard]] std::size_t workspace_bytes() const override { return plan_.workspace_size(); }

 private:
  Plan plan_;
  Execute run_;
};

template <class Plan, class Execute>
std::unique_ptr<Transformer> transformer(Plan plan, Execute run) {
  return std::make_unique<Ours<Plan>>(std::move(plan), std::move(run));
}

/// The time does not depend on their values.
template <class Multiplier>
std::vector<Multiplier> factors(std::int64_t count) {
  return std::vector<Multiplier>(static_cast<std::size_t>(count), Multiplier(0.75));
}

template <class Signal, class Spectrum>
std::unique_ptr<Transformer> plan_filter(const Workload& workload, const Options& options) {
  SpectralFilter<Signal, Spectrum> filter(workload.problem(), options);
  std::int64_t count = 1;
  for (const std::int64_t length : filter.multiplier_shape()) count *= length;
  const auto host = std::make_shared<std::vector<Spectrum>>(factors<Spectrum>(count));
  std::shared_ptr<void> multiplier(host, host->data());
  if (options.backend == Backend::cuda) {
    multiplier = allocate(host->size() * sizeof(Spectrum));
    check(
        cudaMemcpy(multiplier.get(), host->data(), host->size() * sizeof(Spectrum), cudaMemcpyHostToDevice));
  }
  return transformer(std::move(filter), [multiplier](const auto& own, void* data) {
    own.apply(static_cast<Signal*>(data), static_cast<Spectrum*>(multiplier.get()),
              static_cast<Signal*>(data));
  });
}

template <class Signal, class Spectrum>
std::unique_ptr<Transformer> plan_separable(const Workload& workload, const Options& options) {
  std::vector<std::vector<Spectrum>> axes;
  for (const std::int64_t& length : workload.lengths)
    axes.push_back(
        factors<Spectrum>(workload.real && &length == &workload.lengths.back() ? length / 2 + 1 : length));
  return transformer(
      SeparableFilter<Signal, Spectrum>(workload.problem(), axes, options),
      [](const auto& own, void* data) { own.apply(static_cast<Signal*>(data), static_cast<Signal*>(data)); });
}

PoissonAxis walls_of(const Workload& workload, int index) {
  using enum Boundary;
  switch (workload.kind) {
    case Kind::dct1: return {index, 1, neumann, neumann, Grid::vertex};
    case Kind::dct2: return {index, 1, neumann, neumann};
    case Kind::dct3: return {index, 1, neumann, dirichlet, Grid::vertex};
    case Kind::dct4: return {index, 1, neumann, dirichlet};
    case Kind::dst1: return {index, 1, dirichlet, dirichlet, Grid::vertex};
    case Kind::dst2: return {index, 1, dirichlet, dirichlet};
    case Kind::dst3: return {index, 1, dirichlet, neumann, Grid::vertex};
    case Kind::dst4: return {index, 1, dirichlet, neumann};
    default:
      if (!workload.real) throw std::invalid_argument("a periodic Poisson problem is `real`, not `complex`");
      return {index};
  }
}

template <class T>
std::unique_ptr<Transformer> plan_poisson(const Workload& workload, const Options& options) {
  const Problem transform = workload.problem();
  // The shift keeps the solution from being all low modes, which would hide an error in the others.
  PoissonProblem problem{.shape = transform.shape, .shift = -1};
  for (const Axis& axis : transform.axes) problem.axes.push_back(walls_of(workload, axis.index));
  for (std::int64_t j = 0; workload.stretched >= 0 && j < workload.lengths[workload.stretched]; ++j)
    problem.axes[workload.stretched].widths.push_back(1 + 0.01 * static_cast<double>(j));
  return transformer(PoissonSolver<T>(problem, options), [](const auto& own, void* data) {
    own.solve(static_cast<T*>(data), static_cast<T*>(data));
  });
}

template <class Signal, class Spectrum>
std::unique_ptr<Transformer> plan_between(const Workload& workload, const Options& options) {
  if (workload.operation == WorkloadKind::filter) return plan_filter<Signal, Spectrum>(workload, options);
  if (workload.operation == WorkloadKind::separable)
    return plan_separable<Signal, Spectrum>(workload, options);
  return transformer(Plan<Signal, Spectrum>(workload.problem(), options),
                     [inverse = workload.inverse](const auto& own, void* data) {
                       if (inverse) {
                         own.inverse(static_cast<Spectrum*>(data), static_cast<Signal*>(data));
                       } else {
                         own.forward(static_cast<Signal*>(data), static_cast<Spectrum*>(data));
                       }
                     });
}

template <class T>
std::unique_ptr<Transformer> plan_in(const Workload& workload, const Options& options) {
  if (workload.operation == WorkloadKind::poisson) return plan_poisson<T>(workload, options);
  if (workload.is_complex()) return plan_between<std::complex<T>, std::complex<T>>(workload, options);
  return workload.real ? plan_between<T, std::complex<T>>(workload, options)
                       : plan_between<T, T>(workload, options);
}

}  // namespace

std::unique_ptr<Transformer> plan_ours(const Workload& workload, Backend backend) {
  Options options;
  options.backend = backend;
  return workload.f64 ? plan_in<double>(workload, options) : plan_in<float>(workload, options);
}

}  // namespace qw::counts
