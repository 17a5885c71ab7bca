// The C interface: arguments become the C++ ones, and exceptions become status codes.
#include <quarterwave/quarterwave.h>

#include <memory>
#include <vector>

#include "host/api/engine.hpp"
#include "host/api/last_error.hpp"
#include "host/api/text.hpp"
#include "host/operators/convolution.hpp"
#include "host/operators/exact.hpp"
#include "host/operators/filter.hpp"
#include "host/operators/poisson.hpp"

struct qw_plan {  // NOLINT(readability-identifier-naming)
  std::unique_ptr<const qw::detail::Facade> engine;
  std::vector<std::int64_t> output_shape;
};

namespace qw::detail {
namespace {

thread_local ErrorText last_error{};

template <class T>
T& required(T* pointer, const char* name) {
  if (pointer == nullptr) refuse(name, " is a null pointer");
  return *pointer;
}

template <class Enum>
Enum enum_from(int value, int last, const char* what) {
  if (value < 0 || value > last) refuse(value, " is not ", what);
  return static_cast<Enum>(value);
}

template <class T>
std::vector<T> list_of(const T* values, int count, const char* name) {
  if (count < 0 || count > static_cast<int>(max_rank))
    refuse(name, " must have 0 to ", max_rank, " entries, got ", count);
  if (count > 0) required(values, name);
  return {values, values + count};
}

std::vector<std::int64_t> strides_of(const std::int64_t* strides, int rank) {
  return list_of(strides, strides == nullptr ? 0 : rank, "strides");
}

Options options_of(const qw_options* given) {
  if (given == nullptr) return {};
  if (given->size != sizeof(qw_options))
    refuse("options must start from QW_OPTIONS_INIT, but their size is ", given->size);
  return {enum_from<Backend>(given->backend, QW_BACKEND_CPU, "a back end"), given->device, given->threads,
          given->workspace_limit, given->may_overwrite_input != 0};
}

PlanTypes types_of(int precision, int domain) {
  enum_from<int>(domain, QW_REAL_TO_COMPLEX, "a domain");
  return {enum_from<bool>(precision, QW_DOUBLE, "a precision"), domain == QW_COMPLEX, domain != QW_REAL};
}

Problem problem_of(int rank, const std::int64_t* shape, int axis_count, const qw_axis* axes, int norm,
                   const std::int64_t* signal_strides, const std::int64_t* spectrum_strides) {
  Problem problem{list_of(shape, rank, "shape"),
                  {},
                  enum_from<Norm>(norm, QW_NORM_NONE, "a norm"),
                  strides_of(signal_strides, rank),
                  strides_of(spectrum_strides, rank)};
  for (const qw_axis& axis : list_of(axes, axis_count, "axes"))
    problem.axes.push_back({axis.index, enum_from<Kind>(axis.kind, QW_HARTLEY, "a kind")});
  return problem;
}

/// `make()` returns an engine, and `shape_of(engine)` its output's shape.
template <class Make, class ShapeOf>
int create(qw_plan** plan, const Make& make, const ShapeOf& shape_of) {
  return status_of(last_error, [&] {
    required(plan, "the place for the plan") = nullptr;
    auto engine = make();
    std::vector<std::int64_t> shape = shape_of(*engine);
    *plan = new qw_plan{std::move(engine), std::move(shape)};
  });
}

/// Calls body(engine) if the plan was made by the function `maker`.
template <class Engine, class Body>
int with(const qw_plan* plan, const char* maker, const Body& body) {
  return status_of(last_error, [&] {
    const auto* engine = dynamic_cast<const Engine*>(required(plan, "the plan").engine.get());
    if (engine == nullptr) refuse("this call needs a plan from ", maker);
    body(*engine);
  });
}

Data data(const void* pointer) { return {pointer, -1, true}; }

Stream stream_of(void* stream) { return static_cast<CUstream_st*>(stream); }

}  // namespace
}  // namespace qw::detail

using namespace qw;          // NOLINT(google-build-using-namespace): the functions below cannot be inside it
using namespace qw::detail;  // NOLINT(google-build-using-namespace)

const char* qw_version() { return QW_VERSION; }

const char* qw_last_error() { return last_error.data(); }

int qw_plan_transform(qw_plan** plan, int precision, int domain, int rank, const int64_t* shape,
                      int axis_count, const qw_axis* axes, int norm, const int64_t* signal_strides,
                      const int64_t* spectrum_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        return std::make_unique<Engine>(
            types_of(precision, domain),
            problem_of(rank, shape, axis_count, axes, norm, signal_strides, spectrum_strides),
            options_of(options));
      },
      [](const Engine& engine) { return engine.problem().spectrum().shape; });
}

int qw_forward(const qw_plan* plan, const void* signal, void* spectrum, void* stream, void* workspace) {
  return with<Engine>(plan, "qw_plan_transform", [&](const Engine& engine) {
    engine.run(false, data(signal), data(spectrum), stream_of(stream), workspace);
  });
}

int qw_inverse(const qw_plan* plan, const void* spectrum, void* signal, void* stream, void* workspace) {
  return with<Engine>(plan, "qw_plan_transform", [&](const Engine& engine) {
    engine.run(true, data(spectrum), data(signal), stream_of(stream), workspace);
  });
}

int qw_plan_filter(qw_plan** plan, int precision, int domain, int complex_multiplier, int rank,
                   const int64_t* shape, int axis_count, const qw_axis* axes, const int64_t* signal_strides,
                   const int64_t* multiplier_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        if (domain == QW_REAL && complex_multiplier != 0) refuse("a real spectrum has a real multiplier");
        const Problem problem =
            problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, signal_strides, multiplier_strides);
        return std::make_unique<FilterEngine>(types_of(precision, domain), complex_multiplier != 0, problem,
                                              nullptr, options_of(options));
      },
      [](const FilterEngine& engine) { return engine.multiplier().shape; });
}

int qw_filter(const qw_plan* plan, const void* signal, const void* multiplier, void* result, void* stream,
              void* workspace) {
  return with<FilterEngine>(plan, "qw_plan_filter", [&](const FilterEngine& engine) {
    engine.run(data(signal), data(multiplier), data(result), stream_of(stream), workspace);
  });
}

int qw_plan_poisson(qw_plan** plan, int precision, int rank, const int64_t* shape, int axis_count,
                    const qw_poisson_axis* axes, double shift, int eigenvalues, const int64_t* source_strides,
                    const int64_t* solution_strides, const qw_options* options) {
  return create(
      plan,
      [&] {
        PoissonProblem problem{list_of(shape, rank, "shape"),
                               {},
                               shift,
                               enum_from<Eigenvalues>(eigenvalues, QW_SPECTRAL, "a kind of eigenvalues"),
                               strides_of(source_strides, rank),
                               strides_of(solution_strides, rank)};
        for (const qw_poisson_axis& axis : list_of(axes, axis_count, "axes")) {
          problem.axes.push_back({axis.index, axis.spacing,
                                  enum_from<Boundary>(axis.low, QW_NEUMANN, "a boundary"),
                                  enum_from<Boundary>(axis.high, QW_NEUMANN, "a boundary"),
                                  enum_from<Grid>(axis.grid, QW_VERTEX, "a grid")});
        }
        return std::make_unique<PoissonEngine>(precision_of(types_of(precision, QW_REAL).is_double), problem,
                                               options_of(options));
      },
      [](const PoissonEngine& engine) { return engine.model().transform().shape; });
}

int qw_solve(const qw_plan* plan, const void* source, const void* const* walls, void* solution, void* stream,
             void* workspace) {
  return with<PoissonEngine>(plan, "qw_plan_poisson", [&](const PoissonEngine& engine) {
    std::vector<Face> faces;
    const std::vector<Wall>& all = engine.model().walls();
    for (std::size_t i = 0; walls != nullptr && i < all.size(); ++i) {
      if (walls[i] != nullptr)
        faces.push_back(
            {static_cast<int>(all[i].dimension), i % 2 == 0 ? Side::low : Side::high, data(walls[i])});
    }
    engine.run(data(source), data(solution), faces, stream_of(stream), workspace);
  });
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
        return std::make_unique<ConvolutionEngine>(types_of(precision, domain), problem, options_of(options));
      },
      [](const ConvolutionEngine& engine) { return engine.result().shape; });
}

int qw_spectrum_size(const qw_plan* plan, size_t* count) {
  return with<ConvolutionEngine>(plan, "qw_plan_convolution", [&](const ConvolutionEngine& engine) {
    required(count, "count") = static_cast<std::size_t>(engine.spectrum().elements);
  });
}

int qw_prepare_kernel(const qw_plan* plan, const void* kernel, void* spectrum, void* stream,
                      void* workspace) {
  return with<ConvolutionEngine>(plan, "qw_plan_convolution", [&](const ConvolutionEngine& engine) {
    engine.transform(data(kernel), data(spectrum), stream_of(stream), workspace);
  });
}

int qw_convolve(const qw_plan* plan, const void* signal, const void* spectrum, void* result, void* stream,
                void* workspace) {
  return with<ConvolutionEngine>(plan, "qw_plan_convolution", [&](const ConvolutionEngine& engine) {
    engine.run(data(signal), data(spectrum), data(result), stream_of(stream), workspace);
  });
}

int qw_next_fast_length(int64_t length, int real, int64_t* fast) {
  return status_of(last_error, [&] { required(fast, "fast") = next_fast_length(length, real != 0); });
}

int qw_plan_exact_convolution(qw_plan** plan, int64_t first_length, int64_t second_length,
                              const qw_options* options) {
  return create(
      plan, [&] { return std::make_unique<ExactEngine>(first_length, second_length, options_of(options)); },
      [](const ExactEngine& engine) { return engine.result().shape; });
}

int qw_convolve_exact(const qw_plan* plan, const int64_t* first, const int64_t* second, int64_t* result,
                      int64_t* refused, void* stream, void* workspace) {
  return with<ExactEngine>(plan, "qw_plan_exact_convolution", [&](const ExactEngine& engine) {
    const Data flag = data(refused);
    engine.run(data(first), data(second), data(result), refused == nullptr ? nullptr : &flag,
               stream_of(stream), workspace);
  });
}

int qw_output_shape(const qw_plan* plan, int64_t* shape) {
  return with<Facade>(plan, "", [&](const Facade& /*engine*/) {
    std::ranges::copy(plan->output_shape, &required(shape, "shape"));
  });
}

int qw_workspace_size(const qw_plan* plan, size_t* bytes) {
  return with<Facade>(plan, "",
                      [&](const Facade& engine) { required(bytes, "bytes") = engine.workspace_size(); });
}

int qw_describe(const qw_plan* plan, const char** text) {
  thread_local std::string description;
  return with<Facade>(plan, "", [&](const Facade& engine) {
    description = engine.describe();
    required(text, "text") = description.c_str();
  });
}

void qw_destroy_plan(qw_plan* plan) { delete plan; }
