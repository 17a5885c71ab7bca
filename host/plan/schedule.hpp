// A schedule: the list of passes that carries out a transform, and the arrays that each one works on.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/plan/pass.hpp"

namespace qw::detail {

/// The `second` arrays are the imaginary parts of split storage. `extra` is the first of some further inputs:
/// a filter's multiplier, or boundary values.
enum class Array : std::uint8_t { input, input_second, output, output_second, workspace, extra };

inline constexpr std::size_t max_extra_arrays = 6;

constexpr Array extra_array(std::size_t index) {
  return static_cast<Array>(static_cast<std::size_t>(Array::extra) + index);
}

/// The address of element zero of each Array, for one run. The workspace is aligned to 16 bytes at least.
struct Arrays {
  std::array<const void*, static_cast<std::size_t>(Array::extra) + max_extra_arrays> starts{};
  double shift = 0;  // that a solver adds to its eigenvalues
  const CallerCode* caller = nullptr;

  // The input is a destination only in schedules made for callers who allow that.
  void* operator[](Array array) const { return const_cast<void*>(starts[static_cast<std::size_t>(array)]); }
};

struct Address {
  Array array = Array::input;
  std::int64_t offset = 0;

  bool operator==(const Address&) const = default;
};

/// Where the source or the destination of a pass starts. For real data the two addresses are the same.
struct Place {
  Address real;
  Address imaginary;
  std::vector<std::int64_t> repeat_strides;  // one for each of the pass loop's repeats

  bool operator==(const Place&) const = default;
};

inline Place moved(Place place, std::int64_t reals) {
  place.real.offset += reals;
  place.imaginary.offset += reals;
  return place;
}

struct PlacedPass {
  Pass pass;
  Place source;
  Place destination;

  bool operator==(const PlacedPass&) const = default;
};

/// Passes that run in order, once for each index of the nested loops `repeats`. Repeats work on separate
/// lines but share their workspace: they are how a large batch gets through a small one.
struct PassLoop {
  std::vector<PlacedPass> passes;
  std::vector<std::int64_t> repeats;
  std::string purpose;  // "axis 0 (dft, 4096)"
  /// A copy with a scale of 0, for after the last repeat: the imaginary parts of the bins that must be real.
  std::optional<PlacedPass> clearing{};

  bool operator==(const PassLoop&) const = default;
};

struct Schedule {
  Precision precision = Precision::f32;
  std::vector<PassLoop> pass_loops;
  std::size_t workspace_bytes = 0;

  bool operator==(const Schedule&) const = default;
};

/// The pointers that one run of one pass works on.
template <class T>
struct Operands {
  const T* source_real;
  const T* source_imaginary;
  T* destination_real;
  T* destination_imaginary;
  const T* factors = nullptr;  // Array::extra
  FactorOffsets factor_offsets{};
  T shift = 0;
  const CallerCode* caller = nullptr;
};

inline std::int64_t repeat_count(const PassLoop& pass_loop) {
  std::int64_t count = 1;
  for (const std::int64_t length : pass_loop.repeats) count *= length;
  return count;
}

/// The operands of `placed` in repeat number `repeat` of its pass loop.
template <class T>
Operands<T> operands(const PassLoop& pass_loop, const PlacedPass& placed, std::int64_t repeat,
                     const Arrays& arrays) {
  std::int64_t source = 0;
  std::int64_t destination = 0;
  for (std::size_t loop = 0; loop < pass_loop.repeats.size(); ++loop) {
    const std::int64_t index = repeat % pass_loop.repeats[loop];
    repeat /= pass_loop.repeats[loop];
    source += index * placed.source.repeat_strides[loop];
    destination += index * placed.destination.repeat_strides[loop];
  }
  const auto at = [&](const Address& address, std::int64_t shift) {
    return static_cast<T*>(arrays[address.array]) + (address.offset + shift);
  };
  return {at(placed.source.real, source),
          at(placed.source.imaginary, source),
          at(placed.destination.real, destination),
          at(placed.destination.imaginary, destination),
          static_cast<const T*>(arrays[Array::extra]),
          {},
          static_cast<T>(arrays.shift),
          arrays.caller};
}

inline bool is_left_out(const PlacedPass& placed, const Arrays& arrays) {
  return arrays[placed.source.real.array] == nullptr;
}

/// Appends the pass loops of `part`, which then start that many reals into the input and the output.
void append(Schedule& schedule, Schedule part, std::int64_t input_offset = 0, std::int64_t output_offset = 0);

/// Puts an array of this many reals, which is not split, at the start of the workspace.
void move_to_workspace(Schedule& schedule, Array array, std::int64_t reals);

/// Makes the passes read from the output what they read from the input.
void read_from_output(Schedule& schedule);

/// How many times a run reads and writes the whole array.
int pass_count(const Schedule& schedule);

/// One line of text for each pass.
std::string describe(const Schedule& schedule);

}  // namespace qw::detail
