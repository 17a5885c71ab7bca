#include "host/dispatch/table_bytes.hpp"

#include <algorithm>
#include <set>
#include <utility>
#include <variant>

#include "host/cpu/line_matrix.hpp"
#include "host/math/factors.hpp"

namespace qw::detail {
namespace {

/// For each point of a DFT that is done in a tile: its twiddles, its places and the factors at its two ends.
constexpr std::size_t bytes_per_tile_point = 160;
/// What any pass needs, and what one of a long line adds for tables that are kept in two levels.
constexpr std::size_t bytes_per_pass = std::size_t{8} << 10;
constexpr std::size_t bytes_per_long_pass = std::size_t{160} << 10;

class TableTally {
 public:
  void add(const Schedule& schedule) {
    real_ = real_bytes(schedule.precision);
    for (const PassLoop& pass_loop : schedule.pass_loops) {
      for (const PlacedPass& placed : pass_loop.passes)
        std::visit([&](const auto& pass) { add_pass(pass); }, placed.pass.work);
    }
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static std::size_t size(std::int64_t count) { return static_cast<std::size_t>(count); }

  template <class Other>
  void add_pass(const Other& /*pass*/) {
    bytes_ += bytes_per_pass;
  }

  void add_pass(const TilePass& pass) {
    for (const auto& [axis, method] : pass.axes) {
      // A short line may have its whole matrix, and a prime stage has half of its own for each width of
      // vector.
      const std::int64_t reals = axis.length * (axis.operation == Operation::dft ? 2 : 1);
      const std::size_t side = size(reals <= cpu::longest_matrix_line ? reals + 8 : 0);
      const std::size_t prime = size(method.padded == 0 ? largest_prime_factor(method.points) : 0);
      bytes_ += bytes_per_pass + size(std::max(method.points, method.padded)) * bytes_per_tile_point +
                (side * side + 3 * prime * prime) * real_;
    }
  }

  void add_pass(const SplitPass& pass) {
    bytes_ += bytes_per_long_pass + 2 * size(pass.length) * bytes_per_tile_point;
  }

  void add_pass(const PointwisePass& pass) {
    bytes_ += bytes_per_long_pass;
    if (pass.method.padded != 0 && chirps_.emplace(pass.method.points, pass.method.padded).second)
      bytes_ += size(pass.method.points + pass.method.padded) * 2 * real_;
  }

  void add_pass(const FilterPass& pass) {
    add_pass(pass.forward);
    add_pass(pass.inverse);
    add_factors(pass.multiplier);
  }

  void add_pass(const MultiplyPass& pass) { add_factors(pass.multiplier); }

  void add_pass(const ExactPass& /*pass*/) { bytes_ += bytes_per_long_pass; }

  void add_pass(const TridiagonalPass& pass) {
    bytes_ += bytes_per_pass + size(pass.length) * 4 * (real_ + sizeof(double));
    for (const auto& table : pass.eigenvalues) bytes_ += table->size() * (real_ + sizeof(double));
  }

  /// The passes share a table, and in float its rounded copy.
  void add_factors(const Multiplier& multiplier) {
    for (const auto& table : multiplier.tables) {
      if (factors_.insert(table.get()).second)
        bytes_ += table->size() * (sizeof(double) + (real_ == sizeof(float) ? real_ : 0));
    }
  }

  std::size_t bytes_ = 0;
  std::size_t real_ = 0;
  std::set<std::pair<std::int64_t, std::int64_t>> chirps_;
  std::set<const void*> factors_;
};

}  // namespace

std::size_t cpu_table_bytes(const std::vector<Schedule>& schedules) {
  TableTally tally;
  for (auto schedule = schedules.begin(); schedule != schedules.end(); ++schedule) {
    if (std::find(schedules.begin(), schedule, *schedule) == schedule) tally.add(*schedule);
  }
  return tally.bytes();
}

}  // namespace qw::detail
