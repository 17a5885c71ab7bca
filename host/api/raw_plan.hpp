// One direction of any transform that the planner has, for the layers that present other libraries'
// interfaces.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "host/dispatch/executor.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

/// The address of element zero of the input and of the output. The second of each is for split storage.
using RawPointers = std::array<void*, 4>;

/// For a layer that knows where its data is. Host data then costs no CUDA call, unless QW_BACKEND asks for
/// them.
Options options_for(bool on_device, int threads);

/// Its input and output may overlap in any way. What a call needs is planned when it is first needed.
class RawPlan {
 public:
  /// It refuses an output that overlaps itself.
  RawPlan(const Transform& transform, int threads);

  [[nodiscard]] const Executor& executor_for(const RawPointers& pointers, bool may_overwrite_input,
                                             bool on_device) const;

  /// How such a call is planned, for a layer that puts several in one executor, where they share their
  /// tables. It refers to this plan.
  [[nodiscard]] Variant variant_for(const RawPointers& pointers, bool may_overwrite_input) const;

  /// Whether the arrays overlap without being in place, so that the input must first be copied.
  [[nodiscard]] bool copies_input(const RawPointers& pointers) const;

  [[nodiscard]] std::size_t output_bytes() const;

  /// It refuses a null or misaligned pointer.
  [[nodiscard]] Call call(const RawPointers& pointers, Stream stream = {}) const;

  /// What has been planned so far holds about this much.
  [[nodiscard]] std::size_t table_bytes() const;

 private:
  enum class Sharing : std::uint8_t {
    apart,
    spare_input,  // apart, and the input may be spoilt
    in_place,
    tangled,  // they overlap in some other way, so the input is copied first
  };

  [[nodiscard]] Sharing sharing_of(const RawPointers& pointers, bool may_overwrite_input) const;
  [[nodiscard]] Schedule schedule_for(Sharing sharing, const Limits& limits,
                                      std::size_t workspace_limit) const;

  Transform transform_;
  int threads_;
  std::array<Footprint, 2> arrays_;
  std::array<bool, 2> split_;
  bool can_be_in_place_ = false;
  bool can_use_input_;

  // By sharing, and by whether the arrays are on a device.
  mutable std::mutex mutex_;
  mutable std::array<std::unique_ptr<const Executor>, 8> executors_;
  mutable std::array<std::atomic<const Executor*>, 8> ready_{};
};

}  // namespace qw::detail
