#include "tests/support/any_plan.hpp"

#include <complex>
#include <memory>

#include "host/api/transform_plan.hpp"

namespace qw::test {

detail::PlanTypes plan_types(const Case& c) {
  return {c.precision == Precision::f64, c.domain == Domain::complex, c.domain != Domain::real};
}

template <class Signal, class Spectrum>
void AnyPlan::use_plan(const Case& c, const Options& options) {
  const Plan<Signal, Spectrum> plan(c.problem, options);
  run_ = [plan, direction = c.direction](void* input, void* output, const Workspace& workspace) {
    if (direction == Direction::forward) {
      plan.forward(static_cast<Signal*>(input), static_cast<Spectrum*>(output), {}, workspace);
    } else {
      plan.inverse(static_cast<Spectrum*>(input), static_cast<Signal*>(output), {}, workspace);
    }
  };
  describe_ = [plan] { return plan.describe(); };
  spectrum_shape_ = plan.spectrum_shape();
  workspace_size_ = plan.workspace_size();
}

template <class T>
void AnyPlan::use_plan_of(const Case& c, const Options& options) {
  switch (c.domain) {
    case Domain::complex: return use_plan<std::complex<T>, std::complex<T>>(c, options);
    case Domain::half: return use_plan<T, std::complex<T>>(c, options);
    case Domain::real: return use_plan<T, T>(c, options);
  }
}

void AnyPlan::use_transform_plan(const Case& c, const Options& options) {
  const auto transform = std::make_shared<const detail::TransformPlan>(
      plan_types(c), c.problem, options, detail::LimitOverrides{c.limits, c.limits});
  run_ = [transform, direction = c.direction](void* input, void* output, const Workspace& workspace) {
    transform->run(direction == Direction::inverse, {input, -1, true}, {output, -1, true}, {}, workspace);
  };
  describe_ = [transform] { return transform->describe(); };
  spectrum_shape_ = transform->spectrum_shape();
  workspace_size_ = transform->executor().workspace_size();
}

AnyPlan::AnyPlan(const TestBackend& backend, const Case& c) {
  Options options;
  if (backend.runs_on == RunsOn::cpu) options.backend = Backend::cpu;
  if (backend.runs_on == RunsOn::offload) options.backend = Backend::cuda;
  options.threads = c.threads;
  options.workspace_limit = c.workspace_limit;
  options.may_overwrite_input = c.may_overwrite_input;
  if (c.limits) {
    use_transform_plan(c, options);
  } else if (c.precision == Precision::f32) {
    use_plan_of<float>(c, options);
  } else {
    use_plan_of<double>(c, options);
  }
}

}  // namespace qw::test
