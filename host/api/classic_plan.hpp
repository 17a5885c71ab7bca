// Each classic routine is one of the planner's transforms, with its own sign and scale.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <quarterwave/classic.hpp>

#include "host/api/transform_plan.hpp"

namespace qw::detail {

/// The arguments of a classic routine, apart from its arrays and its stream.
struct ClassicProblem {
  Routine routine;
  Precision precision;
  std::vector<std::int64_t> shape;
  int isign;
  std::int64_t batch;

  /// Throws InvalidArgument if it is impossible.
  void check() const;
};

/// The arrays of a problem that has been checked, and whose batch is not 0.
class ClassicArrays {
 public:
  explicit ClassicArrays(const ClassicProblem& problem);

  /// These throw InvalidArgument if the arrays are unfit. The first is for the one array of any routine but
  /// twofft, the second for twofft's four, and the third for either.
  [[nodiscard]] Operand operand_of(const Data& array) const { return {array, items_, precision_, "data"}; }
  [[nodiscard]] Call call_of(const Data* arrays, Stream stream) const;
  void check(const Data* arrays) const;

  [[nodiscard]] const Footprint& items() const { return items_; }

 private:
  Precision precision_;
  int isign_;
  std::optional<Footprint> reals_;  // of twofft
  Footprint items_;                 // of twofft, the spectra
};

class ClassicPlan {
 public:
  ClassicPlan(const ClassicProblem& problem, ClassicArrays arrays);

  [[gnu::always_inline]] void run(const Data* arrays, Stream stream) const {
    if (direct_ != nullptr && gpu::is_default(stream)) [[likely]] {
      if (const cpu::DirectCall call = direct_->find(*arrays, *arrays)) [[likely]]
        return run_direct(call, arrays->pointer, const_cast<void*>(arrays->pointer));
    }
    run_checked(arrays, stream);
  }

  [[nodiscard]] const Executor& executor() const { return two_reals_ ? *two_reals_ : transform_->executor(); }

 private:
  void run_checked(const Data* arrays, Stream stream) const;
  void run_sinft(const Operand& data, Stream stream) const;

  const DirectPath* direct_ = nullptr;  // if the process sees no GPU, and the transform is of the whole array
  bool is_sinft_;
  ClassicArrays arrays_;
  std::optional<TransformPlan> transform_;  // of any routine but twofft
  std::optional<Executor> two_reals_;
};

}  // namespace qw::detail
