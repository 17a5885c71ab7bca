// Finds the lengths at which the planner changes its mind, by asking it.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "tests/support/backend.hpp"
#include "tests/support/case.hpp"

namespace qw::test {

/// Two neighbours in a series of cases whose plans have different passes.
struct Threshold {
  std::int64_t length = 0;  // that gives `below`
  Case below;
  Case above;
};

/// Rising lengths up to `longest`, one list for each sort that has a method of its own: powers of two, even
/// and odd lengths with factors up to 13, larger primes, and twice those.
std::vector<Shape> length_classes(std::int64_t longest);

/// By bisection, so it overlooks a change that is undone between two lengths that it tries.
std::vector<Threshold> find_thresholds(const TestBackend& backend,
                                       const std::function<Case(std::int64_t)>& series, const Shape& lengths);

}  // namespace qw::test
