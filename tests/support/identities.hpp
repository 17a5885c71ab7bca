// Checks for sizes at which a reference of a dense input costs too much.
#pragma once

#include <gtest/gtest.h>

#include "tests/support/runner.hpp"

namespace qw::test {

/// A linear map that turns a shift of the signal into the right factors of the spectrum is fixed by its
/// response to an impulse. This checks all three, for a case with one axis, the last, and no orthogonal norm.
testing::AssertionResult satisfies_identities(const TestBackend& backend, const Case& c);

}  // namespace qw::test
