#include "tests/support/thresholds.hpp"

#include <bit>
#include <utility>
#include <variant>

#include "tests/support/planning.hpp"

namespace qw::test {
namespace {

/// The sort of each pass and, for a tile, its number of axes.
using Structure = std::vector<std::pair<std::size_t, std::size_t>>;

Structure structure_of(const detail::Schedule& schedule) {
  Structure structure;
  const std::string* purpose = nullptr;
  for (const detail::PassLoop& pass_loop : schedule.pass_loops) {
    // What is left of a batch after its full groups repeats their passes.
    if (purpose != nullptr && pass_loop.purpose == *purpose) continue;
    purpose = &pass_loop.purpose;
    for (const detail::PlacedPass& placed : pass_loop.passes) {
      const auto* tile = std::get_if<detail::TilePass>(&placed.pass.work);
      structure.emplace_back(placed.pass.work.index(), tile != nullptr ? tile->axes.size() : 0);
    }
  }
  return structure;
}

bool is_prime(std::int64_t n) {
  for (std::int64_t divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return false;
  }
  return true;
}

}  // namespace

std::vector<Shape> length_classes(std::int64_t longest) {
  std::vector<Shape> classes(5);
  for (std::int64_t n = 2; n <= longest; ++n) {
    if (std::has_single_bit(static_cast<std::uint64_t>(n))) {
      classes[0].push_back(n);
    } else if (is_smooth(n)) {
      classes[1 + n % 2].push_back(n);
    } else if (is_prime(n)) {
      classes[3].push_back(n);
      if (2 * n <= longest) classes[4].push_back(2 * n);
    }
  }
  return classes;
}

std::vector<Threshold> find_thresholds(const TestBackend& backend,
                                       const std::function<Case(std::int64_t)>& series,
                                       const Shape& lengths) {
  const detail::Limits own = limits_of(backend);
  const auto structure = [&](std::size_t index) {
    const Case c = series(lengths[index]);
    return structure_of(schedule_for(c, c.limits.value_or(own)));
  };
  std::vector<Threshold> thresholds;
  const Structure last = structure(lengths.size() - 1);
  for (std::size_t low = 0; structure(low) != last; ++low) {
    const Structure first = structure(low);
    for (std::size_t high = lengths.size() - 1; high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (structure(middle) == first ? low : high) = middle;
    }
    thresholds.push_back({lengths[low], series(lengths[low]), series(lengths[low + 1])});
  }
  return thresholds;
}

}  // namespace qw::test
