// Runs cases on guarded memory, and holds them to the reference.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <vector>

#include "tests/support/any_plan.hpp"
#include "tests/support/backend.hpp"
#include "tests/support/case.hpp"
#include "tests/support/layout.hpp"

namespace qw::test {

class Runner {
 public:
  Runner(const TestBackend& backend, const Case& c);

  /// Lays the input out, transforms it and collects the result. It throws if the run wrote anything but the
  /// result: a gap, a margin, or an input that it had to keep.
  [[nodiscard]] Values run(const Values& input) const;

  /// The case's own input, or a further one.
  [[nodiscard]] Values random_input(int draw = 0) const;

  [[nodiscard]] const AnyPlan& plan() const { return plan_; }

 private:
  Space space_;
  Case case_;
  AnyPlan plan_;
};

/// Plans the case and calls `test`. A failure, an exception or a crash is reported with the whole case.
testing::AssertionResult holds(const TestBackend& backend, const Case& c,
                               const std::function<testing::AssertionResult(const Runner&)>& test);

/// The error on random input. A tiny case is run on several inputs.
ErrorMeter measure_error(const Runner& runner, const Case& c);

/// Whether that error is within the bound.
testing::AssertionResult is_right(const TestBackend& backend, const Case& c);

/// The same for each case, up to the first that fails.
testing::AssertionResult are_right(const TestBackend& backend, const std::vector<Case>& cases);

}  // namespace qw::test
