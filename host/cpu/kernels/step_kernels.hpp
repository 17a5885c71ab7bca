// The kernels whose vectors hold neighbouring complex numbers as they lie in memory, real and imaginary parts
// in turn. Such a vector has half as many numbers as one of a panel, so that short lines fill it and a
// butterfly of 16 points fits the registers.
//
// A step is one kernel and all its arguments, worked out when planning. It is run on a number of evenly
// spaced items, which are lines or tiles of columns. Distances count reals.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace qw::detail::cpu {

/// Where one butterfly, or one vector, is in an item and in the step's table.
struct Offsets {
  std::int32_t source = 0;
  std::int32_t destination = 0;
  std::int32_t table = 0;
};

/// Where a product with a matrix stores its results. They go in runs of a vector, or of two for mirrored
/// inputs.
struct MatrixResults {
  std::int32_t last_run = 0;    // where it starts; it may overlap the one before
  std::int32_t mirror_sum = 0;  // the mirror of result k is this less k
  bool lone_first = false;      // result 0 has no mirror
};

/// Each kernel reads only the members that concern it.
template <class T>
struct Step {
  /// Unless `ahead` is null, a butterfly also prefetches `ahead_reals` from there on.
  using Kernel = void (*)(const Step&, const T* source, T* destination, std::int64_t items, const T* ahead);

  Kernel kernel = nullptr;
  const Offsets* begin = nullptr;  // a kernel that has offsets has at least one
  const Offsets* end = nullptr;
  const T* table = nullptr;
  /// Point r of a butterfly is at `source_start + r * source_stride`, except that point 0 is at 0. Taking the
  /// points backwards in this way reverses the sign of the exponent, at no cost.
  std::int64_t source_start = 0;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  std::int64_t source_pitch = 0;  // from item to item
  std::int64_t destination_pitch = 0;
  std::int64_t length = 0;  // complex numbers in a butterfly, or in an item
  std::int64_t ahead_reals = 0;
  const Offsets* mirrors = nullptr;  // one for each of the offsets, in a transposition
  T source_sign = 1;                 // of imaginary parts
  std::array<T, 2> scales{1, 1};     // of the real and imaginary parts that are stored
  MatrixResults results{};
  bool is_stage = false;  // it is butterflies at the offsets, and can prefetch
};

/// The most points in a butterfly that is compiled for its size.
inline constexpr int largest_unrolled_radix = 32;
/// The results that a butterfly of a larger prime sums at a time.
inline constexpr int step_prime_block = 4;
/// The most vectors in each of the two sums of a product with a matrix.
inline constexpr int most_matrix_vectors = 6;

/// How the product of a line with a matrix uses the matrix's symmetry, and forms its result from two sums.
enum class MatrixForm : std::uint8_t {
  full,              // each sum has half of the elements, and they are added
  mirrored_inputs,   // the sums and the differences of mirror elements give the even and the odd results
  mirrored_outputs,  // the even and the odd elements give sums whose sum and difference are mirror results
};

/// For vectors of one width.
template <class T>
struct StepKernels {
  using Kernel = typename Step<T>::Kernel;

  /// Butterflies. Any may be null.
  struct Radix {
    Kernel last = nullptr;        // scales its results
    Kernel unscaled = nullptr;    // the same for a scale of 1
    Kernel twiddled = nullptr;    // multiplies them by twiddles that are the same in every lane
    Kernel transposed = nullptr;  // has twiddles for each lane, and stores each lane's results side by side
    Kernel long_transposed = nullptr;  // the same with a much smaller table, in two levels
    Kernel rows = nullptr;             // takes a whole contiguous line in each lane
  };

  int width;  // in complex numbers
  int registers;
  std::array<Radix, largest_unrolled_radix + 1> radices;
  Radix prime;  // any odd `length`; the table starts with its sines and cosines

  /// The twiddles and the transposition between two passes, by whether the first pass was of pairs of real
  /// columns, and by whether the second is to give such pairs.
  std::array<std::array<Kernel, 2>, 2> transpose;

  /// The pair step on `length` terms, after a DFT and before one.
  Kernel unpack;
  Kernel pack;

  /// Vectors at the offsets, times the scales: as they are, or with their reals or their numbers in reverse.
  Kernel copy;
  Kernel reverse_reals;
  Kernel reverse_numbers;
  /// Single reals at the offsets, times the first scale. If that is 0 they are not read.
  Kernel patch;
  /// `length` numbers, at least a vector of them: zeros, or products with the table's.
  Kernel clear;
  Kernel multiply;

  /// By form, and by the vectors in a sum less one.
  std::array<std::array<Kernel, most_matrix_vectors>, 3> matrix;
  /// A square matrix whose columns are one vector, or two. Either may be null.
  std::array<Kernel, 2> square_matrix;
};

/// For each width that this processor has and Highway allows, widest first, down to one complex number. There
/// are none if it has no vectors.
template <class T>
std::vector<const StepKernels<T>*> step_kernels();
template <>
std::vector<const StepKernels<float>*> step_kernels();
template <>
std::vector<const StepKernels<double>*> step_kernels();

}  // namespace qw::detail::cpu
