// The C interface of distributed plans.
#include <quarterwave/mpi.h>

#include <algorithm>
#include <memory>
#include <string_view>

#include "host/api/plan_impl.hpp"
#include "interfaces/c/arguments.hpp"
#include "interfaces/c/last_error.hpp"
#include "mpi/distributed.hpp"

struct qw_mpi_plan {  // NOLINT(readability-identifier-naming)
  std::unique_ptr<qw::mpi::detail::Distributed> state;
  std::string_view maker;  // the function that made it
  bool is_separable = false;
};

namespace qw::mpi::detail {
namespace {

static_assert(std::size(qw_mpi_box{}.begin) == max_rank);

constexpr std::string_view transform_maker = "qw_mpi_plan_transform";
constexpr std::string_view filter_maker = "qw_mpi_plan_filter";
constexpr std::string_view solver_maker = "qw_mpi_plan_solver";

thread_local ErrorText last_mpi_error{};

Box box_from(const qw_mpi_box* box, int rank) {
  return {list_of(required(box, "the box").begin, rank, "the box"), list_of(box->end, rank, "the box")};
}

void give_box(const Box& box, qw_mpi_box* place) {
  required(place, "the place for the box") = {};
  std::ranges::copy(box.begin, place->begin);
  std::ranges::copy(box.end, place->end);
}

/// `convert()` reads the arguments, and returns what makes the plan from them. One rank's bad argument fails
/// all.
template <class Convert>
int create(qw_mpi_plan** plan, MPI_Comm comm, const Convert& convert) {
  if (plan != nullptr) *plan = nullptr;
  return status_of(last_mpi_error, [&] {
    std::function<qw_mpi_plan()> make;
    Communicator(comm).together([&] {
      required(plan, "the place for the plan");
      make = convert();
    });
    *plan = new qw_mpi_plan(make());
  });
}

/// Calls body(state) if the plan was made by the function `maker`, or if that is empty.
template <class Body>
int with(const qw_mpi_plan* plan, std::string_view maker, const Body& body) {
  return status_of(last_mpi_error, [&] {
    Distributed& state = *required(plan, "the plan").state;
    if (!maker.empty() && maker != plan->maker) refuse("this call needs a plan from ", maker);
    body(state);
  });
}

int solve(const qw_mpi_plan* plan, const void* source, const void* const* walls, void* solution,
          std::optional<double> shift, void* stream) {
  return with(plan, solver_maker, [&](Distributed& state) {
    state.run(false, data(source), data(solution), faces_of(*state.model(), walls), stream_of(stream), shift);
  });
}

template <class GivenAxis>
int give_spectrum_shape(int domain, int rank, const int64_t* shape, int axis_count, const GivenAxis* axes,
                        int64_t* spectrum_shape) {
  return status_of(last_mpi_error, [&] {
    const Problem problem = problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, nullptr, nullptr);
    std::ranges::copy(detail::spectrum_shape(types_of(QW_DOUBLE, domain), problem),
                      &required(spectrum_shape, "spectrum_shape"));
  });
}

template <class GivenAxis>
int give_transposed_box(int domain, int rank, const int64_t* shape, int axis_count, const GivenAxis* axes,
                        const qw_mpi_box* signal_box, MPI_Comm comm, qw_mpi_box* spectrum_box) {
  return status_of(last_mpi_error, [&] {
    PlanTypes types;
    Problem problem;
    Box signal;
    Communicator(comm).together([&] {
      required(spectrum_box, "the place for the box");
      types = types_of(QW_DOUBLE, domain);
      problem = problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, nullptr, nullptr);
      signal = box_from(signal_box, rank);
    });
    give_box(transposed_box(types, problem, signal, comm), spectrum_box);
  });
}

template <class GivenAxis>
int plan_distributed(qw_mpi_plan** plan, int precision, int domain, int rank, const int64_t* shape,
                     int axis_count, const GivenAxis* axes, int norm, const qw_mpi_box* signal_box,
                     const qw_mpi_box* spectrum_box, MPI_Comm comm, const qw_options* options) {
  return create(plan, comm, [&] {
    return [comm, types = types_of(precision, domain),
            problem = problem_of(rank, shape, axis_count, axes, norm, nullptr, nullptr),
            signal = box_from(signal_box, rank), spectrum = box_from(spectrum_box, rank),
            settings = options_of(options)] {
      return qw_mpi_plan{std::make_unique<Distributed>(types, problem, signal, spectrum, comm, settings),
                         transform_maker};
    };
  });
}

}  // namespace

// Functions with C linkage are the header's, whatever their namespace.
extern "C" {

QW_API const char* qw_mpi_last_error() { return last_mpi_error.data(); }

QW_API int qw_mpi_slab(int rank, const int64_t* shape, int axis, MPI_Comm comm, qw_mpi_box* box) {
  return status_of(last_mpi_error, [&] { give_box(slab(list_of(shape, rank, "shape"), comm, axis), box); });
}

QW_API int qw_mpi_pencil(int rank, const int64_t* shape, int whole_axis, MPI_Comm comm, qw_mpi_box* box) {
  return status_of(last_mpi_error,
                   [&] { give_box(pencil(list_of(shape, rank, "shape"), comm, whole_axis), box); });
}

QW_API int qw_mpi_spectrum_shape(int domain, int rank, const int64_t* shape, int axis_count,
                                 const qw_axis* axes, int64_t* spectrum_shape) {
  return give_spectrum_shape(domain, rank, shape, axis_count, axes, spectrum_shape);
}

QW_API int qw_mpi_pruned_spectrum_shape(int domain, int rank, const int64_t* shape, int axis_count,
                                        const qw_pruned_axis* axes, int64_t* spectrum_shape) {
  return give_spectrum_shape(domain, rank, shape, axis_count, axes, spectrum_shape);
}

QW_API int qw_mpi_transposed_box(int domain, int rank, const int64_t* shape, int axis_count,
                                 const qw_axis* axes, const qw_mpi_box* signal_box, MPI_Comm comm,
                                 qw_mpi_box* spectrum_box) {
  return give_transposed_box(domain, rank, shape, axis_count, axes, signal_box, comm, spectrum_box);
}

QW_API int qw_mpi_pruned_transposed_box(int domain, int rank, const int64_t* shape, int axis_count,
                                        const qw_pruned_axis* axes, const qw_mpi_box* signal_box,
                                        MPI_Comm comm, qw_mpi_box* spectrum_box) {
  return give_transposed_box(domain, rank, shape, axis_count, axes, signal_box, comm, spectrum_box);
}

QW_API int qw_mpi_plan_transform(qw_mpi_plan** plan, int precision, int domain, int rank,
                                 const int64_t* shape, int axis_count, const qw_axis* axes, int norm,
                                 const qw_mpi_box* signal_box, const qw_mpi_box* spectrum_box, MPI_Comm comm,
                                 const qw_options* options) {
  return plan_distributed(plan, precision, domain, rank, shape, axis_count, axes, norm, signal_box,
                          spectrum_box, comm, options);
}

QW_API int qw_mpi_plan_pruned_transform(qw_mpi_plan** plan, int precision, int domain, int rank,
                                        const int64_t* shape, int axis_count, const qw_pruned_axis* axes,
                                        int norm, const qw_mpi_box* signal_box,
                                        const qw_mpi_box* spectrum_box, MPI_Comm comm,
                                        const qw_options* options) {
  return plan_distributed(plan, precision, domain, rank, shape, axis_count, axes, norm, signal_box,
                          spectrum_box, comm, options);
}

QW_API int qw_mpi_forward(const qw_mpi_plan* plan, const void* signal, void* spectrum, void* stream) {
  return with(plan, transform_maker, [&](Distributed& state) {
    state.run(false, data(signal), data(spectrum), {}, stream_of(stream));
  });
}

QW_API int qw_mpi_inverse(const qw_mpi_plan* plan, const void* spectrum, void* signal, void* stream) {
  return with(plan, transform_maker, [&](Distributed& state) {
    state.run(true, data(spectrum), data(signal), {}, stream_of(stream));
  });
}

QW_API int qw_mpi_plan_filter(qw_mpi_plan** plan, int precision, int domain, int complex_multiplier, int rank,
                              const int64_t* shape, int axis_count, const qw_axis* axes,
                              const void* const* factors, const qw_mpi_box* box, MPI_Comm comm,
                              const qw_options* options) {
  return create(plan, comm, [&] {
    const PlanTypes types = types_of(precision, domain);
    const bool complex = is_complex_multiplier(domain, complex_multiplier);
    const bool separable = factors != nullptr;
    const Problem problem = problem_of(rank, shape, axis_count, axes, QW_NORM_BACKWARD, nullptr, nullptr);
    return [=, tables = separable ? factors_of(types, complex, problem, factors) : AxisFactors(),
            own = box_from(box, rank), settings = options_of(options)] {
      return qw_mpi_plan{std::make_unique<Distributed>(types, complex, problem, separable ? &tables : nullptr,
                                                       own, comm, settings),
                         filter_maker, separable};
    };
  });
}

QW_API int qw_mpi_multiplier_box(const qw_mpi_plan* plan, qw_mpi_box* box) {
  return with(plan, filter_maker, [&](const Distributed& state) { give_box(state.multiplier_box(), box); });
}

QW_API int qw_mpi_filter(const qw_mpi_plan* plan, const void* signal, const void* multiplier, void* result,
                         void* stream) {
  return with(plan, filter_maker, [&](Distributed& state) {
    if (plan->is_separable) state.communicator().together([&] { require_no_multiplier(multiplier); });
    state.run(false, data(signal), data(result), {}, stream_of(stream), {}, data(multiplier));
  });
}

QW_API int qw_mpi_plan_solver(qw_mpi_plan** plan, int precision, int rank, const int64_t* shape,
                              int axis_count, const qw_solver_axis* axes, double shift, int eigenvalues,
                              const qw_mpi_box* box, MPI_Comm comm, const qw_options* options) {
  return create(plan, comm, [&] {
    return [comm, type = precision_of(types_of(precision, QW_REAL).is_double),
            problem = poisson_problem_of(rank, shape, axis_count, axes, shift, eigenvalues),
            own = box_from(box, rank), settings = options_of(options)] {
      return qw_mpi_plan{std::make_unique<Distributed>(type, problem, own, comm, settings), solver_maker};
    };
  });
}

QW_API int qw_mpi_solve(const qw_mpi_plan* plan, const void* source, const void* const* walls, void* solution,
                        void* stream) {
  return solve(plan, source, walls, solution, std::nullopt, stream);
}

QW_API int qw_mpi_solve_shifted(const qw_mpi_plan* plan, const void* source, const void* const* walls,
                                void* solution, double shift, void* stream) {
  return solve(plan, source, walls, solution, shift, stream);
}

QW_API int qw_mpi_exchanges(const qw_mpi_plan* plan, int* count) {
  return with(plan, {}, [&](const Distributed& state) { required(count, "count") = state.exchanges(); });
}

QW_API int qw_mpi_workspace_size(const qw_mpi_plan* plan, size_t* bytes) {
  return with(plan, {}, [&](const Distributed& state) { required(bytes, "bytes") = state.workspace_size(); });
}

QW_API int qw_mpi_describe(const qw_mpi_plan* plan, const char** text) {
  thread_local std::string description;
  return with(plan, {}, [&](const Distributed& state) {
    description = state.describe();
    required(text, "text") = description.c_str();
  });
}

QW_API void qw_mpi_destroy_plan(qw_mpi_plan* plan) { delete plan; }

QW_API int qw_mpi_slab_f(int rank, const int64_t* shape, int axis, MPI_Fint comm, qw_mpi_box* box) {
  return qw_mpi_slab(rank, shape, axis, MPI_Comm_f2c(comm), box);
}

QW_API int qw_mpi_pencil_f(int rank, const int64_t* shape, int whole_axis, MPI_Fint comm, qw_mpi_box* box) {
  return qw_mpi_pencil(rank, shape, whole_axis, MPI_Comm_f2c(comm), box);
}

QW_API int qw_mpi_transposed_box_f(int domain, int rank, const int64_t* shape, int axis_count,
                                   const qw_pruned_axis* axes, const qw_mpi_box* signal_box, MPI_Fint comm,
                                   qw_mpi_box* spectrum_box) {
  return qw_mpi_pruned_transposed_box(domain, rank, shape, axis_count, axes, signal_box, MPI_Comm_f2c(comm),
                                      spectrum_box);
}

QW_API int qw_mpi_plan_transform_f(qw_mpi_plan** plan, int precision, int domain, int rank,
                                   const int64_t* shape, int axis_count, const qw_pruned_axis* axes, int norm,
                                   const qw_mpi_box* signal_box, const qw_mpi_box* spectrum_box,
                                   MPI_Fint comm, const qw_options* options) {
  return qw_mpi_plan_pruned_transform(plan, precision, domain, rank, shape, axis_count, axes, norm,
                                      signal_box, spectrum_box, MPI_Comm_f2c(comm), options);
}

QW_API int qw_mpi_plan_filter_f(qw_mpi_plan** plan, int precision, int domain, int complex_multiplier,
                                int rank, const int64_t* shape, int axis_count, const qw_axis* axes,
                                const void* const* factors, const qw_mpi_box* box, MPI_Fint comm,
                                const qw_options* options) {
  return qw_mpi_plan_filter(plan, precision, domain, complex_multiplier, rank, shape, axis_count, axes,
                            factors, box, MPI_Comm_f2c(comm), options);
}

QW_API int qw_mpi_plan_solver_f(qw_mpi_plan** plan, int precision, int rank, const int64_t* shape,
                                int axis_count, const qw_solver_axis* axes, double shift, int eigenvalues,
                                const qw_mpi_box* box, MPI_Fint comm, const qw_options* options) {
  return qw_mpi_plan_solver(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, box,
                            MPI_Comm_f2c(comm), options);
}

QW_API int qw_mpi_agree_f(const qw_mpi_plan* plan, MPI_Fint comm, const char* complaint) {
  return status_of(last_mpi_error, [&] {
    const auto complain = [&] {
      if (complaint != nullptr) refuse(complaint);
    };
    plan != nullptr ? plan->state->communicator().together(complain)
                    : Communicator(MPI_Comm_f2c(comm)).together(complain);
  });
}

}  // extern "C"

}  // namespace qw::mpi::detail
