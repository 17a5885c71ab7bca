// The C interface: plans behind a handle, and exceptions as status codes.
#include <quarterwave/quarterwave.h>

#include <memory>
#include <vector>

#include "host/api/transform_plan.hpp"
#include "host/operators/convolution.hpp"
#include "host/operators/exact.hpp"
#include "host/operators/filter.hpp"
#include "host/operators/poisson.hpp"
#include "host/support/text.hpp"
#include "interfaces/c/arguments.hpp"
#include "interfaces/c/last_error.hpp"

struct qw_plan {  // NOLINT(readability-identifier-naming)
  std::unique_ptr<const qw::detail::PlanImpl> impl;
  const qw::detail::TransformPlan* transform;  // the same, if it is of that kind
  std::vector<std::int64_t> output_shape;
};

namespace qw::detail {
namespace {

thread_local ErrorText last_error{};

/// `make()` returns a PlanImpl, and `shape_of(impl)` its output's shape.
template <class Make, class ShapeOf>
int create(qw_plan** plan, const Make& make, const ShapeOf& shape_of) {
  return status_of(last_error, [&] {
    required(plan, "the place for the plan") = nullptr;
    auto impl = make();
    std::vector<std::int64_t> shape = shape_of(*impl);
    const auto* transform = dynamic_cast<const TransformPlan*>(static_cast<const PlanImpl*>(impl.get()));
    *plan = new qw_plan{std::move(impl), transform, std::move(shape)};
  });
}

/// Calls body(impl) if the plan was made by the function `maker`.
template <class Impl, class Body>
int with(const qw_plan* plan, const char* maker, const Body& body) {
  return status_of(last_error, [&] {
    const auto* impl = dynamic_cast<const Impl*>(required(plan, "the plan").impl.get());
    if (impl == nullptr) refuse("this call needs a plan from ", maker);
    body(*impl);
  });
}

/// Unlike with(), it needs no dynamic cast and touches the thread's message only if it fails.
[[gnu::always_inline]] inline int transform(const qw_plan* plan, std::size_t direction, const void* input,
                                            void* output, void* stream, void* workspace) try {
  const TransformPlan* impl = required(plan, "the plan").transform;
  if (impl == nullptr) refuse("this call needs a plan from qw_plan_transform");
  impl->run(direction, data(input), data(output), stream_of(stream), workspace);
  return QW_SUCCESS;
} catch (...) {
  return status_of_exception(last_error);
}

template <class GivenAxis>
int plan_transform(qw_plan** plan, int precision, int domain, int rank, const int64_t* shape, int axis_count,
                   const GivenAxis* axes, int norm, const int64_t* signal_strides,
                   const int64_t* spectrum_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        return std::make_unique<TransformPlan>(
            types_of(precision, domain),
            problem_of(rank, shape, axis_count, axes, norm, signal_strides, spectrum_strides),
            options_of(options));
      },
      [](const TransformPlan& impl) { return impl.spectrum_shape(); });
}

template <class Axis>
int plan_poisson(qw_plan** plan, int precision, int rank, const int64_t* shape, int axis_count,
                 const Axis* axes, double shift, int eigenvalues, const int64_t* source_strides,
                 const int64_t* solution_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        PoissonProblem problem = poisson_problem_of(rank, shape, axis_count, axes, shift, eigenvalues);
        problem.source_strides = strides_of(source_strides, rank);
        problem.solution_strides = strides_of(solution_strides, rank);
        return std::make_unique<PoissonPlan>(precision_of(types_of(precision, QW_REAL).is_double), problem,
                                             options_of(options));
      },
      [](const PoissonPlan& impl) { return impl.model().shape(); });
}

int solve(const qw_plan* plan, const void* source, const void* const* walls, void* solution,
          std::optional<double> shift, void* stream, void* workspace) {
  return with<PoissonPlan>(plan, "qw_plan_poisson or qw_plan_solver", [&](const PoissonPlan& impl) {
    impl.run(data(source), data(solution), faces_of(impl.model(), walls), stream_of(stream), workspace,
             shift);
  });
}

}  // namespace
}  // namespace qw::detail

using namespace qw;          // NOLINT(google-build-using-namespace): the functions below cannot be inside it
using namespace qw::detail;  // NOLINT(google-build-using-namespace)

const char* qw_version() { return QW_VERSION; }

const char* qw_last_error() { return last_error.data(); }

int qw_plan_transform(qw_plan** plan, int precision, int domain, int rank, const int64_t* shape,
                      int axis_count, const qw_axis* axes, int norm, const int64_t* signal_strides,
                      const int64_t* spectrum_strides, const qw_options* options) {
  return plan_transform(plan, precision, domain, rank, shape, axis_count, axes, norm, signal_strides,
                        spectrum_strides, options);
}

int qw_plan_pruned_transform(qw_plan** plan, int precision, int domain, int rank, const int64_t* shape,
                             int axis_count, const qw_pruned_axis* axes, int norm,
                             const int64_t* signal_strides, const int64_t* spectrum_strides,
                             const qw_options* options) {
  return plan_transform(plan, precision, domain, rank, shape, axis_count, axes, norm, signal_strides,
                        spectrum_strides, options);
}

int qw_forward(const qw_plan* plan, const void* signal, void* spectrum, void* stream, void* workspace) {
  return transform(plan, 0, signal, spectrum, stream, workspace);
}

int qw_inverse(const qw_plan* plan, const void* spectrum, void* signal, void* stream, void* workspace) {
  return transform(plan, 1, spectrum, signal, stream, workspace);
}

int qw_plan_filter(qw_plan** plan, int precision, int domain, int complex_multiplier, int rank,
                   const int64_t* shape, int axis_count, const qw_axis* axes, const int64_t* signal_strides,
                   const int64_t* multiplier_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        const Problem problem =
            problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, signal_strides, multiplier_strides);
        return std::make_unique<FilterPlan>(types_of(precision, domain),
                                            is_complex_multiplier(domain, complex_multiplier), problem,
                                            nullptr, options_of(options));
      },
      [](const FilterPlan& impl) { return impl.multiplier().shape; });
}

int qw_plan_separable_filter(qw_plan** plan, int precision, int domain, int complex_factors, int rank,
                             const int64_t* shape, int axis_count, const qw_axis* axes,
                             const void* const* factors, const int64_t* signal_strides,
                             const qw_options* options) {
  return create(
      plan,
      [&] {
        const PlanTypes types = types_of(precision, domain);
        const bool complex = is_complex_multiplier(domain, complex_factors);
        const Problem problem =
            problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, signal_strides, nullptr);
        const AxisFactors tables = factors_of(types, complex, problem, factors);
        return std::make_unique<FilterPlan>(types, complex, problem, &tables, options_of(options));
      },
      [](const FilterPlan& impl) { return impl.multiplier().shape; });
}

int qw_filter(const qw_plan* plan, const void* signal, const void* multiplier, void* result, void* stream,
              void* workspace) {
  return with<FilterPlan>(plan, "qw_plan_filter or qw_plan_separable_filter", [&](const FilterPlan& impl) {
    if (impl.is_separable()) require_no_multiplier(multiplier);
    impl.run(data(signal), data(multiplier), data(result), stream_of(stream), workspace);
  });
}

int qw_plan_poisson(qw_plan** plan, int precision, int rank, const int64_t* shape, int axis_count,
                    const qw_poisson_axis* axes, double shift, int eigenvalues, const int64_t* source_strides,
                    const int64_t* solution_strides, const qw_options* options) {
  return plan_poisson(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, source_strides,
                      solution_strides, options);
}

int qw_plan_solver(qw_plan** plan, int precision, int rank, const int64_t* shape, int axis_count,
                   const qw_solver_axis* axes, double shift, int eigenvalues, const int64_t* source_strides,
                   const int64_t* solution_strides, const qw_options* options) {
  return plan_poisson(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, source_strides,
                      solution_strides, options);
}

int qw_solve(const qw_plan* plan, const void* source, const void* const* walls, void* solution, void* stream,
             void* workspace) {
  return solve(plan, source, walls, solution, std::nullopt, stream, workspace);
}

int qw_solve_shifted(const qw_plan* plan, const void* source, const void* const* walls, void* solution,
                     double shift, void* stream, void* workspace) {
  return solve(plan, source, walls, solution, shift, stream, workspace);
}

int qw_plan_convolution(qw_plan** plan, int precision, int domain, int rank, const int64_t* signal_shape,
                        const int64_t* kernel_shape, int axis_count, const int* axes, int mode, int correlate,
                        const int64_t* signal_strides, const int64_t* kernel_strides,
                        const int64_t* result_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        enum_from<int>(domain, QW_COMPLEX, "the domain of a convolution");
        const ConvolutionProblem problem{list_of(signal_shape, rank, "signal_shape"),
                                         list_of(kernel_shape, rank, "kernel_shape"),
                                         enum_from<Mode>(mode, QW_CIRCULAR, "a mode"),
                                         correlate != 0,
                                         list_of(axes, axis_count, "axes"),
                                         strides_of(signal_strides, rank),
                                         strides_of(kernel_strides, rank),
                                         strides_of(result_strides, rank)};
        return std::make_unique<ConvolutionPlan>(types_of(precision, domain), problem, options_of(options));
      },
      [](const ConvolutionPlan& impl) { return impl.result().shape; });
}

int qw_spectrum_size(const qw_plan* plan, size_t* count) {
  return with<ConvolutionPlan>(plan, "qw_plan_convolution", [&](const ConvolutionPlan& impl) {
    required(count, "count") = static_cast<std::size_t>(impl.spectrum().elements);
  });
}

int qw_prepare_kernel(const qw_plan* plan, const void* kernel, void* spectrum, void* stream,
                      void* workspace) {
  return with<ConvolutionPlan>(plan, "qw_plan_convolution", [&](const ConvolutionPlan& impl) {
    impl.transform(data(kernel), data(spectrum), stream_of(stream), workspace);
  });
}

int qw_convolve(const qw_plan* plan, const void* signal, const void* spectrum, void* result, void* stream,
                void* workspace) {
  return with<ConvolutionPlan>(plan, "qw_plan_convolution", [&](const ConvolutionPlan& impl) {
    impl.run(data(signal), data(spectrum), data(result), stream_of(stream), workspace);
  });
}

int qw_next_fast_length(int64_t length, int real, int64_t* fast) {
  return status_of(last_error, [&] { required(fast, "fast") = next_fast_length(length, real != 0); });
}

int qw_plan_exact_convolution(qw_plan** plan, int64_t first_length, int64_t second_length,
                              const qw_options* options) {
  return create(
      plan,
      [&] {
        return std::make_unique<ExactConvolutionPlan>(first_length, second_length, options_of(options));
      },
      [](const ExactConvolutionPlan& impl) { return impl.result().shape; });
}

int qw_convolve_exact(const qw_plan* plan, const int64_t* first, const int64_t* second, int64_t* result,
                      int64_t* refused, void* stream, void* workspace) {
  return with<ExactConvolutionPlan>(plan, "qw_plan_exact_convolution", [&](const ExactConvolutionPlan& impl) {
    const Data flag = data(refused);
    impl.run(data(first), data(second), data(result), refused == nullptr ? nullptr : &flag, stream_of(stream),
             workspace);
  });
}

int qw_output_shape(const qw_plan* plan, int64_t* shape) {
  return with<PlanImpl>(plan, "", [&](const PlanImpl& /*impl*/) {
    std::ranges::copy(plan->output_shape, &required(shape, "shape"));
  });
}

int qw_workspace_size(const qw_plan* plan, size_t* bytes) {
  return with<PlanImpl>(plan, "",
                        [&](const PlanImpl& impl) { required(bytes, "bytes") = impl.workspace_size(); });
}

int qw_describe(const qw_plan* plan, const char** text) {
  thread_local std::string description;
  return with<PlanImpl>(plan, "", [&](const PlanImpl& impl) {
    description = impl.describe();
    required(text, "text") = description.c_str();
  });
}

void qw_destroy_plan(qw_plan* plan) { delete plan; }
