// The canonical problem: one direction of one transform, already checked, in the planner's terms.
// Every stride and offset from here on counts reals, whatever the element type.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "host/math/operation.hpp"

namespace qw::detail {

enum class Precision : std::uint8_t { f32, f64 };

constexpr std::size_t real_bytes(Precision precision) { return precision == Precision::f32 ? 4 : 8; }

/// How an array holds its elements. Split arrays have one pointer for each part, with the same strides.
enum class Storage : std::uint8_t { real, interleaved, split };

/// A filter multiplies each element of a spectrum by a combination of this many factors at most.
inline constexpr std::size_t max_factors = 3;
using FactorOffsets = std::array<std::int64_t, max_factors>;

/// An index that a loop runs over, and how far it moves in the array read and in the array written.
struct Dimension {
  std::int64_t length = 1;
  std::int64_t input_stride = 0;
  std::int64_t output_stride = 0;
  FactorOffsets factor_strides{};

  bool operator==(const Dimension&) const = default;
};

/// The part of a line that an array holds. The rest is read as zeros, or is not written.
struct Window {             // on a dft axis it may wrap round: a negative place p is then element count + p
  std::int64_t begin = 0;   // its first place in the line, which is element 0 unless it is negative
  std::int64_t count = -1;  // negative for the whole line

  [[nodiscard]] constexpr bool is_whole() const { return count < 0; }
  bool operator==(const Window&) const = default;
};

struct TransformAxis {
  int label = 0;  // the caller's number for this axis, for descriptions
  Operation operation = Operation::dft;
  std::int64_t length = 1;  // n: the length of the signal, also where one side holds n/2+1 bins
  std::int64_t input_stride = 0;
  std::int64_t output_stride = 0;
  Window input{};
  Window output{};

  bool operator==(const TransformAxis&) const = default;
};

/// No length is 0, and at most one axis is real_to_half or half_to_real. With no axis it is a scaled copy.
struct Transform {
  Precision precision = Precision::f32;
  Storage input = Storage::real;
  Storage output = Storage::real;
  std::vector<TransformAxis> axes;
  std::vector<Dimension> batch;
  int sign = -1;               // of the exponent, on every Fourier axis
  long double scale = 1;       // multiplies the result
  bool orthogonalize = false;  // weights the end points of types I to III by sqrt 2, as SciPy does
  /// The scale is applied in steps, from the first load on, so that no sum overflows unless the result does.
  bool guards_range = false;
  /// A function stands for the input, so no element may be loaded twice. It may read the output array, too.
  bool reads_once = false;
  /// A function stands for the output, which is therefore written by the last pass alone.
  bool writes_once = false;
};

constexpr bool is_type_1(Operation operation) {
  return operation == Operation::dct1 || operation == Operation::dst1;
}

/// Elements that an axis spans in the input, zero padding aside.
constexpr std::int64_t input_length(const TransformAxis& axis) {
  if (!axis.input.is_whole()) return axis.input.count;
  return axis.operation == Operation::half_to_real ? axis.length / 2 + 1 : axis.length;
}

/// Elements in an axis's spectrum, with no window.
constexpr std::int64_t spectrum_length(const TransformAxis& axis) {
  const bool halved = axis.operation == Operation::real_to_half || axis.operation == Operation::half_to_real;
  return halved ? axis.length / 2 + 1 : axis.length;
}

/// Elements that an axis spans in the output.
constexpr std::int64_t output_length(const TransformAxis& axis) {
  if (!axis.output.is_whole()) return axis.output.count;
  return axis.operation == Operation::real_to_half ? axis.length / 2 + 1 : axis.length;
}

}  // namespace qw::detail
