// One direction of a transform, with all that planning can say about the arrays of its calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "host/arrays/call.hpp"
#include "host/arrays/footprint.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail {

/// How the input of a call lies to its output.
enum class Aliasing : std::uint8_t {
  apart,
  in_place,
  spare_input,  // apart, and the input may be overwritten
  overlapping,  // in any other way, so that the input must be copied first
};

inline constexpr std::size_t aliasing_count = 4;

/// The addresses of element zero. The imaginary parts count only in split storage.
struct ArrayPointers {
  void* input = nullptr;
  void* input_imaginary = nullptr;
  void* output = nullptr;
  void* output_imaginary = nullptr;
};

/// What any interface may say of one call.
struct TransformArguments {
  Data input;  // if it is writable, a transform that can use it as workspace does
  Data output;
  Stream stream{};
  Workspace workspace{};
  void* input_imaginary = nullptr;  // of split arrays
  void* output_imaginary = nullptr;
  bool on_device = false;    // only an interface that plans for the host and for devices apart says so
  bool maps_pinned = false;  // Call::maps_pinned
};

/// There are two ways to one. That of a Problem is CheckedProblem::direction(), and refuses arrays that
/// overlap in part. That of a bare Transform accepts them, as FFTW does.
struct CheckedTransform {
  CheckedTransform() = default;
  /// It refuses an output that overlaps itself.
  explicit CheckedTransform(const Transform& bare);

  [[nodiscard]] bool is_empty() const { return input.elements == 0; }
  [[nodiscard]] bool is_split() const {
    return transform.input == Storage::split || transform.output == Storage::split;
  }

  /// It only compares the pointers, which may be null.
  [[nodiscard]] Aliasing aliasing_of(const ArrayPointers& pointers, bool may_overwrite_input) const;

  /// Of a transform that is not empty. Fills in a new call, or throws InvalidArgument if the arrays are
  /// unfit.
  Aliasing check(const TransformArguments& arguments, Call& call) const;

  Transform transform;  // only its precision, if it is empty
  Footprint input;      // of each part, if it is split
  Footprint output;
  const char* name = "transform";
  const char* input_name = "input";
  const char* output_name = "output";
  bool can_be_in_place = false;
  bool can_overwrite_input = false;
  bool accepts_overlap = false;
  std::string why_not_in_place;  // unless it can be, or accepts overlap
  std::string why_not_writable;  // empty unless the output overlaps itself, when every call is refused
};

}  // namespace qw::detail
