// The DFT down some vectors of neighbouring columns, by decimation in frequency. The first stage reads an
// array and the last writes one, in natural order. Those between work in place in scratch.
#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "host/cpu/steps/step_list.hpp"

namespace qw::detail::cpu {

/// What a DFT does besides.
struct DftOptions {
  int sign = -1;
  double scale = 1;
  bool conjugates = false;  // its results

  template <class T>
  [[nodiscard]] std::array<T, 2> scales() const {
    return {static_cast<T>(scale), static_cast<T>(conjugates ? -scale : scale)};
  }
};

/// Rows of an item.
struct MatrixAt {
  Location start;
  std::int64_t stride = 0;
};

// A cost is a time, in units of about one vector instruction. The figures in costs are counts of the kernels'
// instructions, adjusted to their times on a Zen 3.

/// Of one butterfly whose points in an array, if any, are `stride` apart.
template <class T>
double butterfly_cost(std::int64_t radix, bool twiddled, std::int64_t stride, const StepKernels<T>& kernels);

/// Of starting a step.
inline constexpr double step_cost = 40;

/// Of a vector's trip to the second level of the cache.
inline constexpr double far_cost = 3;

struct Radices {
  double cost = HUGE_VAL;  // for one vector of columns
  std::vector<std::int64_t> in_order;
};

/// Finds the cheapest stages for vectors of one width.
template <class T>
class RadixSearch {
 public:
  /// The results of the last stage are spread over `destination_reals`.
  RadixSearch(const StepKernels<T>& kernels, std::int64_t destination_reals)
      : kernels_(kernels), destination_reals_(destination_reals) {}

  /// For points that are in scratch.
  const Radices& best(std::int64_t points);
  /// For points that are `stride` apart in an array.
  Radices best(std::int64_t points, std::int64_t stride);

 private:
  const StepKernels<T>& kernels_;
  std::int64_t destination_reals_;
  std::map<std::int64_t, Radices> known_;
};

/// Makes a step a stage, and has it take the points of its butterflies, which are `stride` apart, in the
/// order that `sign` needs.
template <class T>
void set_points(Step<T>& step, std::int64_t radix, std::int64_t stride, int sign) {
  step.is_stage = true;
  step.length = radix;
  step.source_start = sign > 0 ? radix * stride : 0;
  step.source_stride = sign > 0 ? -stride : stride;
}

template <class T>
class ColumnStages {
 public:
  /// For up to `vectors` at a time.
  ColumnStages(StepList<T>& list, const StepKernels<T>& kernels, const Radices& radices, std::int64_t vectors,
               const DftOptions& options);

  /// The vectors of a row of the scratch are side by side, and so are any `width` rows that a transposition
  /// stores.
  [[nodiscard]] Location scratch() const { return scratch_; }
  [[nodiscard]] std::int64_t row_offset(std::int64_t row) const;
  [[nodiscard]] std::int64_t row_reals() const { return levels_.back().pitch; }

  /// `vectors` says where each is in a row of the source and of the destination. With no source, the points
  /// are in the scratch. Vectors may overlap, in place only if there is more than one stage.
  void write(const std::optional<MatrixAt>& source, const MatrixAt& destination,
             std::span<const Offsets> vectors);

 private:
  struct Level {
    std::int64_t radix = 1;
    std::int64_t span = 1;    // rows between the points of a butterfly
    std::int64_t pitch = 0;   // the same in reals of the scratch
    std::int64_t weight = 1;  // of its digit in the index of a result
    const T* table = nullptr;
    std::int64_t twiddles = 0;  // where in the table they start
    std::span<const Offsets> butterflies{};
  };

  [[nodiscard]] std::vector<Offsets> butterflies_of(std::size_t level, const std::optional<MatrixAt>& source,
                                                    const MatrixAt& destination,
                                                    std::span<const Offsets> vectors) const;
  void write_from(std::size_t level, const std::optional<MatrixAt>& source, Location block,
                  const MatrixAt& destination);

  StepList<T>& list_;
  const StepKernels<T>& kernels_;
  DftOptions options_;
  std::vector<Level> levels_;
  std::size_t first_near_ = 0;  // the first level whose blocks stay in the nearest cache
  /// The last stage waits for all the blocks, so that it can write a destination that is in no near cache in
  /// order.
  bool in_order_ = false;
  Location scratch_;
};

/// The vectors of columns that a tile should have, for its scratch to stay in the nearest cache.
template <class T>
std::int64_t vectors_in_tile(std::int64_t points, const StepKernels<T>& kernels);

}  // namespace qw::detail::cpu
