// A plan of cuFFT's interface. Only a run tells it its direction, and whether it is in place.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "host/api/transform_plan.hpp"
#include "interfaces/cufft/layout.hpp"

namespace qw::detail::cufft {

class Plan {
 public:
  /// For the current device, on which it puts nothing. Throws if it is impossible.
  explicit Plan(const PlanRequest& request);

  /// Puts the tables of every way of running it on the device, so that a run has only kernels to queue.
  void prepare();

  [[nodiscard]] cufftType type() const { return type_; }

  /// Enough for every way of running it, at any alignment.
  [[nodiscard]] std::size_t work_size() const { return work_size_; }

  /// It must have been prepared. With a null work area it borrows one in the order of the stream.
  void run(void* input, void* output, int direction, Stream stream, void* work_area) const;

 private:
  cufftType type_;
  std::unique_ptr<TransformPlan> plan_;       // forward apart and in place, then any inverse likewise
  std::vector<TransformPlan::Usage> usages_;  // one for each of those
  std::size_t work_size_ = 0;
};

}  // namespace qw::detail::cufft
