// A plan of FFTW's interface, in either precision.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <quarterwave/fftw/fftw3.h>

#include "host/api/transform_plan.hpp"

namespace qw::detail::fftw {

enum class TransformFamily : std::uint8_t { complex, to_half, from_half, real };

/// What a planner is asked, apart from the layout.
struct PlanRequest {
  TransformFamily family = TransformFamily::complex;
  /// For complex arrays that are not split, the second pointers are those of their imaginary parts.
  ArrayPointers pointers{};
  bool split = false;  // strides count reals, and not complex numbers
  int sign = -1;
  const fftw_r2r_kind* kinds = nullptr;
};

struct GuruDimensions {
  std::vector<Dimension> transformed;
  std::vector<Dimension> batch;
};

/// One array of the advanced interface.
struct Embedding {
  const int* lengths;  // of the array that it is part of; null for the usual ones
  int stride;
  int distance;
};

struct AdvancedLayout {
  int rank;
  const int* lengths;
  int count;
  Embedding input;
  Embedding output;
};

GuruDimensions dimensions_of(const PlanRequest& request, const AdvancedLayout& many);

/// What an execute function needs to go straight to the CPU's kernel, as far as planning can tell.
struct DirectCalls {
  cpu::DirectCall own;  // on the plan's own arrays, which are these:
  const void* input = nullptr;
  void* output = nullptr;
  std::array<const DirectPath*, 4> by_family{};  // for new arrays; at most one is not null
  bool may_overwrite_input = false;
};

class Plan {
 public:
  /// Throws if it is impossible.
  Plan(Precision precision, const PlanRequest& request, const GuruDimensions& dimensions, unsigned flags,
       int threads);

  /// They last as long as the plan.
  [[nodiscard]] const DirectCalls& direct_calls() const { return direct_; }

  void execute() const;

  /// It returns with the result, also on a device.
  void execute(TransformFamily family, ArrayPointers pointers) const;

  [[nodiscard]] std::string describe() const;

  /// The usual measure: 5 n log2 n for each complex transform, and half that for a real one.
  [[nodiscard]] double operations() const;

 private:
  [[nodiscard]] ArrayPointers in_order(ArrayPointers pointers) const;
  [[nodiscard]] gpu::MemoryLocation locate(const ArrayPointers& pointers) const;
  void prepare(int threads);
  [[nodiscard]] TransformArguments arguments_of(const ArrayPointers& pointers) const;
  void run(const ArrayPointers& pointers) const;

  PlanRequest request_;
  Transform transform_;
  bool swapped_ = false;  // the split parts of interleaved numbers are named the other way round
  bool may_overwrite_;
  bool sees_devices_;
  std::optional<TransformPlan> plan_;  // if there are any elements
  DirectCalls direct_;
  std::optional<Call> own_call_;  // on the plan's own arrays, if they are fit and on the host
};

}  // namespace qw::detail::fftw
