// The canonical problem: one direction of one transform, already checked, in the planner's terms.
// Every stride and offset below the facade counts reals, whatever the element type.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace qw::detail {

enum class Precision : std::uint8_t { f32, f64 };

constexpr std::size_t real_bytes(Precision precision) { return precision == Precision::f32 ? 4 : 8; }

/// How an array holds its elements. Split arrays have one pointer for each part, with the same strides.
enum class Storage : std::uint8_t { real, interleaved, split };

/// An unscaled transform along one axis. The sine and cosine types are SciPy's with norm="backward".
enum class Operation : std::uint8_t {
  dft,
  real_to_half,    // n reals to the bins 0..n/2
  half_to_real,    // the sum over the Hermitian extension of the bins 0..n/2
  real_to_packed,  // as real_to_half, kept in n reals
  packed_to_real,
  dct1,
  dct2,
  dct3,
  dct4,
  dst1,
  dst2,
  dst3,
  dst4,
};

/// An index that a loop runs over, and how far it moves in the array read and in the array written.
struct Dimension {
  std::int64_t length = 1;
  std::int64_t input_stride = 0;
  std::int64_t output_stride = 0;

  bool operator==(const Dimension&) const = default;
};

struct TransformAxis {
  int label = 0;  // the caller's number for this axis, for descriptions
  Operation operation = Operation::dft;
  std::int64_t length = 1;  // n: the length of the signal, also where one side holds n/2+1 bins
  std::int64_t input_stride = 0;
  std::int64_t output_stride = 0;
  std::int64_t stored_input = -1;  // if not negative, the input holds only this many elements; the rest are 0

  bool operator==(const TransformAxis&) const = default;
};

/// No length is 0, there is at least one axis, and at most one is real_to_half or half_to_real.
struct Transform {
  Precision precision = Precision::f32;
  Storage input = Storage::real;
  Storage output = Storage::real;
  std::vector<TransformAxis> axes;
  std::vector<Dimension> batch;
  int sign = -1;               // of the exponent, on every Fourier axis
  double scale = 1;            // multiplies the result
  bool orthogonalize = false;  // weights the end points of types I to III by sqrt 2, as SciPy does
};

/// Elements that an axis spans in the input, zero padding aside.
constexpr std::int64_t input_length(const TransformAxis& axis) {
  if (axis.stored_input >= 0) return axis.stored_input;
  return axis.operation == Operation::half_to_real ? axis.length / 2 + 1 : axis.length;
}

/// Elements that an axis spans in the output.
constexpr std::int64_t output_length(const TransformAxis& axis) {
  return axis.operation == Operation::real_to_half ? axis.length / 2 + 1 : axis.length;
}

}  // namespace qw::detail
