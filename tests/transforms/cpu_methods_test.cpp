// Within a pass the CPU chooses its method by the length, by how many lines there are to fill the lanes, and
// by their strides. These problems are large enough to meet each method, at each width of vector.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>

#include "tests/support/effort.hpp"
#include "tests/support/runner.hpp"

namespace qw::test {
namespace {

/// Up to `longest`, evenly in its logarithm: a power of two, a product of small primes, or any number.
std::int64_t medium_length(std::mt19937_64& random, std::int64_t longest) {
  auto length = static_cast<std::int64_t>(
      2 * std::pow(static_cast<double>(longest) / 2, static_cast<double>(random() % 1024) / 1024));
  const std::uint64_t sort = random() % 5;
  while (sort < 4 && !(sort < 2 ? (length & (length - 1)) == 0 : is_smooth(length))) --length;
  return length;
}

class CpuMethods : public BackendTest {};

TEST_P(CpuMethods, MediumProblems) {
  constexpr std::int64_t most_points = 1 << 16;
  constexpr std::array<std::int64_t, 8> counts{1, 1, 1, 2, 5, 16, 19, 40};
  std::mt19937_64 random(seed());
  for (std::int64_t i = 0; i < 200 * effort(); ++i) {
    const Family& family = families()[random() % families().size()];
    Shape shape{counts.at(random() % counts.size())};
    const std::int64_t inner = random() % 3 == 0 ? counts.at(random() % counts.size()) : 1;
    std::vector<int> axes;
    for (int axis = 1; axis <= 3 && (axis == 1 || random() % 3 == 0); ++axis) {
      const std::int64_t room = most_points / inner / element_count(shape);
      if (room < 4) break;
      shape.push_back(family.length_for(medium_length(random, room)));
      axes.push_back(axis);
    }
    if (inner > 1) shape.push_back(inner);
    Case c = variants(family.along(shape, axes))[random() % 4];
    c.input_offset = static_cast<std::int64_t>(random() % 2);
    ASSERT_TRUE(is_right(backend(), random() % 3 == 0 ? in_place(c) : c));
  }
}

QW_RUN_ON(CpuMethods, cpu_targets());

}  // namespace
}  // namespace qw::test
