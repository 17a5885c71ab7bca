// Completes the spectrum of a real signal from its half: F[-k] = conj(F[k]), with each index modulo its
// length.
#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "host/dispatch/executor.hpp"

namespace qw::detail {

class HermitianCompletion {
 public:
  /// The spectrum is interleaved, and its strides count reals. `axes` are the transformed ones, and the last
  /// of them holds its bins up to n/2 so far.
  HermitianCompletion(Precision precision, std::vector<Dimension> axes, std::vector<Dimension> batch,
                      int threads);

  void run(void* spectrum, bool on_device, Stream stream) const;

 private:
  [[nodiscard]] Schedule schedule(const Limits& limits) const;

  Precision precision_;
  std::vector<Dimension> axes_;
  std::vector<Dimension> batch_;
  int threads_;
  Footprint footprint_;

  // For the host and for devices, each made when it is first needed.
  mutable std::mutex mutex_;
  mutable std::array<std::unique_ptr<const Executor>, 2> executors_;
};

}  // namespace qw::detail
