// The way from a call straight to the CPU's kernel, for arrays about which nothing is in doubt.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <limits>
#include <new>

#include "host/api/checked_transform.hpp"
#include "host/cpu/direct_call.hpp"
#include "host/dispatch/host_memory.hpp"

namespace qw::detail {

/// Runs it, and reports a lack of memory as an Executor does.
[[gnu::always_inline]] inline void run_direct(const cpu::DirectCall& call, const void* input, void* output) {
  try {
    call(input, output);
  } catch (const std::bad_alloc&) {
    throw_no_host_memory();
  }
}

/// It never refuses. It accepts some of the calls that CheckedTransform::check() does, by a few comparisons
/// with figures from planning, and leaves all the others to that.
class DirectPath {
 public:
  /// It accepts nothing until open() is called.
  void set_arrays(const CheckedTransform& checked) {
    const std::uintptr_t real = real_bytes(checked.transform.precision);
    const auto bytes = [&](std::int64_t reals) { return static_cast<std::uintptr_t>(reals) * real; };
    const Footprint& input = checked.input;
    const Footprint& output = checked.output;
    misalignment_ = real - 1;
    reach_ = bytes(output.end - input.begin) - 1;
    meetings_ = reach_ + bytes(input.end - output.begin);
    least_input_ = least_size(input);
    least_output_ = least_size(output);
    can_overwrite_input_ = checked.can_overwrite_input;
  }

  /// Once for each aliasing. Other threads may be in find().
  void open(Aliasing aliasing, const cpu::DirectCall& call) {
    if (aliasing == Aliasing::in_place) in_place_.store(call);
    if (aliasing == Aliasing::apart) apart_[0].store(call);
    if (aliasing == (can_overwrite_input_ ? Aliasing::spare_input : Aliasing::apart)) apart_[1].store(call);
  }

  /// Empty unless the pointers are aligned and not null, the containers are long enough, and the arrays
  /// either are one or lie in ranges that do not meet.
  [[nodiscard, gnu::always_inline]] cpu::DirectCall find(const Data& input, const Data& output) const {
    const std::uintptr_t from = as_integer(input.pointer);
    const std::uintptr_t to = as_integer(output.pointer);
    if (from == 0 || to == 0 || ((from | to) & misalignment_) != 0) return {};
    if (!holds(input, least_input_) || !holds(output, least_output_)) return {};
    if (to - from + reach_ >= meetings_) return apart_[input.writable ? 1 : 0].load();
    return from == to ? in_place_.load() : cpu::DirectCall{};
  }

 private:
  class AtomicCall {
   public:
    void store(const cpu::DirectCall& call) {
      state_.store(call.state, std::memory_order_relaxed);
      function_.store(call.function, std::memory_order_release);
    }

    [[nodiscard, gnu::always_inline]] cpu::DirectCall load() const {
      const auto function = function_.load(std::memory_order_acquire);
      return {function, state_.load(std::memory_order_relaxed)};
    }

   private:
    std::atomic<decltype(cpu::DirectCall::function)> function_{nullptr};
    std::atomic<const void*> state_{nullptr};
  };

  /// The size of a bare pointer, -1, is the largest unsigned number.
  static constexpr std::uint64_t only_pointers = std::numeric_limits<std::uint64_t>::max();

  static bool holds(const Data& data, std::uint64_t least) {
    return static_cast<std::uint64_t>(data.size) >= least;
  }

  /// With negative strides a container does not start at element zero.
  static std::uint64_t least_size(const Footprint& array) {
    if (array.begin != 0) return only_pointers;
    return static_cast<std::uint64_t>((array.end + array.width - 1) / array.width);
  }

  std::uintptr_t misalignment_ = 0;
  // The ranges meet if output - input + reach_, modulo the size of memory, is less than meetings_.
  std::uintptr_t reach_ = 0;
  std::uintptr_t meetings_ = 0;
  std::uint64_t least_input_ = 0;  // elements
  std::uint64_t least_output_ = 0;
  std::array<AtomicCall, 2> apart_;  // by whether the input is writable
  AtomicCall in_place_;
  bool can_overwrite_input_ = false;
};

}  // namespace qw::detail
