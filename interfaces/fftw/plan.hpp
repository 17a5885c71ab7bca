// A plan of FFTW's interface, in either precision.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <quarterwave/fftw/fftw3.h>

#include "host/api/raw_plan.hpp"

namespace qw::detail::fftw {

enum class Family : std::uint8_t { complex, to_half, from_half, real };

/// What a planner is asked, apart from the layout.
struct Job {
  Family family = Family::complex;
  /// For complex arrays that are not split, the second pointers are those of their imaginary parts.
  RawPointers pointers{};
  bool split = false;  // strides count reals, and not complex numbers
  int sign = -1;
  const fftw_r2r_kind* kinds = nullptr;
};

struct Dimensions {
  std::vector<Dimension> transformed;
  std::vector<Dimension> batch;
};

/// One array of the advanced interface.
struct Embedding {
  const int* lengths;  // of the array that it is part of; null for the usual ones
  int stride;
  int distance;
};

struct Many {
  int rank;
  const int* lengths;
  int count;
  Embedding input;
  Embedding output;
};

Dimensions dimensions_of(const Job& job, const Many& many);

class Plan {
 public:
  /// Throws if it is impossible.
  Plan(Precision precision, const Job& job, const Dimensions& dimensions, unsigned flags, int threads);

  void execute() const { execute(job_.family, job_.pointers); }

  /// It returns with the result, also on a device.
  void execute(Family family, RawPointers pointers) const;

  [[nodiscard]] std::string describe() const;

  /// The usual measure: 5 n log2 n for each complex transform, and half that for a real one.
  [[nodiscard]] double operations() const;

 private:
  [[nodiscard]] RawPointers in_order(RawPointers pointers) const;
  [[nodiscard]] gpu::Location locate(const RawPointers& pointers) const;
  [[nodiscard]] const Executor& own_executor() const;

  Job job_;
  Transform transform_;
  bool swapped_ = false;  // the split parts of interleaved numbers are named the other way round
  bool may_overwrite_;
  bool sees_devices_;
  std::optional<RawPlan> plan_;  // if there are any elements
};

}  // namespace qw::detail::fftw
