// One run of one plan, as data. A failing check prints its case as a line of text that can be run again:
//
//   QW_CASE='f32 half inverse shape=4,6 axes=0:dct2,1:dft' transform_tests --gtest_filter='*Replay*'
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "host/plan/limits.hpp"
#include "tests/support/accuracy.hpp"

namespace qw::test {

enum class CaseAliasing : std::uint8_t {
  apart,        // two allocations
  in_place,     // the same pointer twice
  interleaved,  // one allocation, in which the offsets and strides keep the arrays apart
};

constexpr std::size_t no_limit = std::numeric_limits<std::size_t>::max();

struct Case {
  Precision precision = Precision::f32;
  Domain domain = Domain::complex;
  Direction direction = Direction::forward;
  Problem problem;
  CaseAliasing aliasing = CaseAliasing::apart;
  /// Reals from an aligned address to the lowest one of each array. In place only the first counts.
  std::int64_t input_offset = 0;
  std::int64_t output_offset = 0;
  /// What the planner is told in place of the back end's own limits.
  std::optional<detail::Limits> limits;
  std::size_t workspace_limit = no_limit;
  bool own_workspace = false;  // the test supplies exactly workspace_size() bytes
  bool may_overwrite_input = false;
  int threads = 0;
  std::uint64_t seed = 1;
};

std::string name(Kind kind);
std::string to_string(const Case& c);

/// Reads what to_string writes. Words come in any order, and those left out keep their defaults.
Case parse_case(const std::string& text);

/// A kind with the types that it acts on.
struct Family {
  Domain domain = Domain::complex;
  Kind kind = Kind::dft;

  [[nodiscard]] bool allows(std::int64_t length) const;
  [[nodiscard]] std::string name() const;

  /// `counted` plus 1 for dct1, minus 1 for dst1, and doubled for packed if it is odd.
  [[nodiscard]] std::int64_t length_for(std::int64_t counted) const;

  /// The forward float transform of some axes of a row-major array.
  [[nodiscard]] Case along(const Shape& shape, const std::vector<int>& axes) const;
};

const std::vector<Kind>& sine_and_cosine_kinds();

/// The DFTs in all their forms, and the Hartley, sine and cosine transforms of real data.
const std::vector<Family>& families();

/// The case in both precisions and both directions.
std::vector<Case> variants(const Case& c);

}  // namespace qw::test
