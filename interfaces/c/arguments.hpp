// The arguments of the C interfaces, as those of C++.
#pragma once

#include <quarterwave/quarterwave.h>

#include <vector>

#include <quarterwave/filter.hpp>

#include "host/api/checked_problem.hpp"
#include "host/operators/poisson_model.hpp"
#include "host/support/text.hpp"

namespace qw::detail {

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
  return std::vector<T>(values, values + count);
}

inline std::vector<std::int64_t> strides_of(const std::int64_t* strides, int rank) {
  return list_of(strides, strides == nullptr ? 0 : rank, "strides");
}

inline Options options_of(const qw_options* given) {
  if (given == nullptr) return {};
  if (given->size != sizeof(qw_options))
    refuse("options must start from QW_OPTIONS_INIT, but their size is ", given->size);
  return {enum_from<Backend>(given->backend, QW_BACKEND_CPU, "a back end"), given->device, given->threads,
          given->workspace_limit, given->may_overwrite_input != 0};
}

inline PlanTypes types_of(int precision, int domain) {
  enum_from<int>(domain, QW_REAL_TO_COMPLEX, "a domain");
  return {enum_from<bool>(precision, QW_DOUBLE, "a precision"), domain == QW_COMPLEX, domain != QW_REAL};
}

inline Axis axis_of(const qw_pruned_axis& axis) {
  return {axis.index, enum_from<Kind>(axis.kind, QW_HARTLEY, "a kind"), axis.length, axis.modes};
}

inline Axis axis_of(const qw_axis& axis) { return axis_of(qw_pruned_axis{axis.index, axis.kind, 0, 0}); }

template <class GivenAxis>
Problem problem_of(int rank, const std::int64_t* shape, int axis_count, const GivenAxis* axes, int norm,
                   const std::int64_t* signal_strides, const std::int64_t* spectrum_strides) {
  Problem problem{list_of(shape, rank, "shape"),
                  {},
                  enum_from<Norm>(norm, QW_NORM_NONE, "a norm"),
                  strides_of(signal_strides, rank),
                  strides_of(spectrum_strides, rank)};
  for (const GivenAxis& axis : list_of(axes, axis_count, "axes")) problem.axes.push_back(axis_of(axis));
  return problem;
}

inline bool is_complex_multiplier(int domain, int complex) {
  if (domain == QW_REAL && complex != 0) refuse("a real spectrum has a real multiplier");
  return complex != 0;
}

inline void require_no_multiplier(const void* multiplier) {
  if (multiplier != nullptr) refuse("a separable filter has its own factors, so the multiplier must be null");
}

inline AxisFactors factors_of(const PlanTypes& types, bool complex, const Problem& problem,
                              const void* const* factors) {
  const CheckedProblem checked(types, problem);
  AxisFactors tables;
  for (const void* given : list_of(factors, static_cast<int>(problem.axes.size()), "factors")) {
    const std::int64_t reals =
        checked.spectrum().shape[checked.axes()[tables.size()].index] * (complex ? 2 : 1);
    const auto add = [&](const auto* first) {
      tables.emplace_back(&required(first, "an axis's list of factors"), first + reals);
    };
    types.is_double ? add(static_cast<const double*>(given)) : add(static_cast<const float*>(given));
  }
  return tables;
}

inline PoissonAxis poisson_axis_of(const qw_poisson_axis& axis) {
  return {axis.index, axis.spacing, enum_from<Boundary>(axis.low, QW_OPEN, "a boundary"),
          enum_from<Boundary>(axis.high, QW_OPEN, "a boundary"),
          enum_from<Grid>(axis.grid, QW_VERTEX, "a grid")};
}

inline PoissonAxis poisson_axis_of(const qw_solver_axis& given) {
  PoissonAxis axis =
      poisson_axis_of(qw_poisson_axis{given.spacing, given.index, given.low, given.high, given.grid});
  const bool has_values = given.widths != nullptr || given.lower != nullptr || given.diagonal != nullptr ||
                          given.upper != nullptr;
  if (has_values && given.count < 1)
    refuse("axis ", given.index, " has widths or rows, but their count is ", given.count);
  if (!has_values && given.count != 0)
    refuse("axis ", given.index, " has a count of ", given.count, ", but no widths or rows");
  const auto values = [&](const double* first) {
    return std::vector(first, first == nullptr ? first : first + given.count);
  };
  axis.widths = values(given.widths);
  axis.rows = {values(given.lower), values(given.diagonal), values(given.upper)};
  return axis;
}

template <class Axis>
PoissonProblem poisson_problem_of(int rank, const std::int64_t* shape, int axis_count, const Axis* axes,
                                  double shift, int eigenvalues) {
  PoissonProblem problem{list_of(shape, rank, "shape"),
                         {},
                         shift,
                         enum_from<Eigenvalues>(eigenvalues, QW_SPECTRAL, "a kind of eigenvalues")};
  for (const Axis& axis : list_of(axes, axis_count, "axes")) problem.axes.push_back(poisson_axis_of(axis));
  return problem;
}

inline Data data(const void* pointer) { return {pointer, -1, true}; }

inline Stream stream_of(void* stream) { return static_cast<CUstream_st*>(stream); }

inline std::vector<Face> faces_of(const PoissonModel& model, const void* const* walls) {
  std::vector<Face> faces;
  for (std::size_t i = 0; walls != nullptr && i < model.walls().size(); ++i) {
    if (walls[i] != nullptr)
      faces.push_back({static_cast<int>(model.walls()[i].dimension), i % 2 == 0 ? Side::low : Side::high,
                       data(walls[i])});
  }
  return faces;
}

}  // namespace qw::detail
