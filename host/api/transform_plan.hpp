// The one way in for a transform, from any interface.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include <quarterwave/plan.hpp>

#include "host/api/checked_transform.hpp"
#include "host/api/direct_path.hpp"
#include "host/api/plan_impl.hpp"

namespace qw::detail {

/// A transform in one or more directions. A call is checked against its direction, and the aliasing of its
/// arrays then picks a schedule.
class TransformPlan final : public PlanImpl {
 public:
  /// A kind of call that has a schedule of its own.
  struct Usage {
    std::size_t direction;
    Aliasing aliasing;
  };

  /// Direction 0 is forward and 1 is inverse. Every call that is possible is prepared.
  TransformPlan(const PlanTypes& types, const Problem& problem, const Options& options,
                const LimitOverrides& overrides = {});

  /// For an interface that has its own way to state a problem. A usage that prepare() has not been given is
  /// planned at its first call, with options_for() the place of the arrays and `threads`.
  TransformPlan(const std::vector<Transform>& directions, int threads);

  /// At most once, before any call. These usages share their tables, and executor() is then theirs. They
  /// serve the calls that have this `on_device`.
  void prepare(const std::vector<Usage>& usages, const Options& options, bool on_device = false,
               int likely_device = -1, const LimitOverrides& overrides = {});

  void run(std::size_t direction, const TransformArguments& arguments) const;

  /// The same, with the direct path inline.
  [[gnu::always_inline]] void run(std::size_t direction, const Data& input, const Data& output, Stream stream,
                                  const Workspace& workspace) const {
    if (const cpu::DirectCall call = find_direct(direction, input, output, stream)) [[likely]]
      return run_direct(call, input.pointer, const_cast<void*>(output.pointer));
    run_checked(direction, input, output, stream, workspace);
  }

  /// For calls on the legacy stream that are not `on_device`.
  [[nodiscard]] const DirectPath& direct_path(std::size_t direction) const {
    return directions_[direction].direct;
  }

  [[nodiscard]] const CheckedTransform& checked(std::size_t direction) const {
    return directions_[direction].checked;
  }
  [[nodiscard]] const std::vector<std::int64_t>& spectrum_shape() const { return checked(0).output.shape; }

  /// How a usage is planned. It refers to this plan.
  [[nodiscard]] Variant variant_of(const Usage& usage) const;

  /// What has been planned so far holds about this much. It never waits for planning.
  [[nodiscard]] std::size_t table_bytes() const;

  [[nodiscard]] const Executor& executor() const override { return *prepared_; }
  [[nodiscard]] Fusable fusable(bool inverse) const override;
  void run_plainly(bool inverse, const Data& input, const Data& multiplier, const Data& output,
                   Stream stream) const override;

 private:
  /// Where a usage runs. The variant is set before the executor, and neither changes again.
  struct Slot {
    std::atomic<const Executor*> executor{nullptr};
    std::size_t variant = 0;
  };

  struct PerDirection {
    mutable DirectPath direct;
    CheckedTransform checked;
    mutable std::array<std::array<Slot, aliasing_count>, 2> slots;  // on the host, and on a device
  };

  [[nodiscard, gnu::always_inline]] cpu::DirectCall find_direct(std::size_t direction, const Data& input,
                                                                const Data& output, Stream stream) const {
    if (!gpu::is_legacy(stream) && !(has_no_gpu_ && gpu::is_default(stream))) [[unlikely]]
      return {};
    return directions_[direction].direct.find(input, output);
  }

  void run_checked(std::size_t direction, const TransformArguments& arguments) const;
  /// Out of line, so that the direct path needs no room on the stack for the arguments.
  void run_checked(std::size_t direction, const Data& input, const Data& output, Stream stream,
                   const Workspace& workspace) const;
  void set_direction(std::size_t direction, CheckedTransform checked);
  [[nodiscard]] Slot& slot_of(const Usage& usage, bool on_device) const;
  std::unique_ptr<const Executor> make_executor(const std::vector<Usage>& usages, const Options& options,
                                                int likely_device, const LimitOverrides& overrides) const;
  void publish(const Executor& executor, const std::vector<Usage>& usages, bool on_device) const;
  void plan_late(const Usage& usage, const TransformArguments& arguments) const;
  [[nodiscard]] std::string summary() const override { return summary_; }

  std::vector<PerDirection> directions_;
  bool has_no_gpu_ = false;  // in the process, so that no default stream has work to wait for
  int threads_ = 0;
  std::string summary_;
  std::unique_ptr<const Executor> prepared_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<const Executor>> planned_late_;
};

}  // namespace qw::detail
