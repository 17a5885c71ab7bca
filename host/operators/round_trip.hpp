// From a caller's problem to the planner's filter.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "host/api/checked_problem.hpp"
#include "host/dispatch/executor.hpp"
#include "host/plan/filter_planner.hpp"

namespace qw::detail {

/// Both directions of a problem, from its signal to `result`, with no multiplier yet.
Filter round_trip(const CheckedProblem& problem, const Footprint& result);

/// Makes one direction of a transform read, or the inverse write, only as many points of each axis as
/// `stored` has.
void keep_first(Transform& transform, const std::vector<std::int64_t>& stored, bool inverse);

/// Says how far each dimension of the problem's shape moves one of the filter's factors.
void set_factor_strides(Filter& filter, std::size_t factor, const std::vector<std::int64_t>& strides);

/// Gives the filter a table for each dimension that has any `factors`. Beyond max_factors, the smallest are
/// multiplied out.
void set_tables(Filter& filter, std::vector<std::vector<double>> factors);

/// Out of place, and then in place.
std::vector<Variant> filter_variants(const Filter& filter, const char* name, bool can_be_in_place);

}  // namespace qw::detail
