// The vector kernels, as a table of functions for one instruction set. The rest of the back end is compiled
// once, and takes the number of lanes as a value.
//
// A panel is scratch memory for as many lines as a vector has lanes. Each of its rows is one term of all
// those lines: a vector of real parts, then one of imaginary parts. A slot is the distance of a vector from
// the panel's start. Lanes never mix, so a butterfly is the scalar one, and its twiddles are the same in
// every lane.
#pragma once

#include <array>
#include <cstdint>

#include "host/cpu/ends/segment.hpp"
#include "host/math/scalar.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail::cpu {

using Slot = std::int32_t;

/// Separating the parts of neighbouring complex numbers is cheapest within each 128 bits, which leaves them
/// in "zipped" order: this one in lane `lane`. Putting them back undoes that, so it is never sorted out.
template <class T>
constexpr int zipped(int lane, int lanes) {
  constexpr int half = 8 / sizeof(T);  // complex numbers in 128 bits
  return lanes < 2 * half ? lane : lane / half % 2 * (lanes / 2) + lane / (2 * half) * half + lane % half;
}

template <class T>
struct Panels {
  T* data;
  std::int64_t pitch;
  std::int64_t count;
};

/// The lines of one panel, which are evenly spaced.
struct LineGroup {
  std::array<std::int64_t, 2> offset;  // of the first, in the source and in the destination
  std::int64_t twiddle;                // the t of its four-step twiddle w^(t k)
  std::int64_t line;                   // its number in a split pass
};

/// One real of a line, and what multiplies it on its way. The weight is 0 if there is no such real.
template <class T>
struct WeightedOffset {
  std::int64_t offset;
  T weight;
};

/// The lines of some panels, in an array.
template <class T>
struct PanelLines {
  T* real = nullptr;
  T* imaginary = nullptr;
  const LineGroup* groups = nullptr;
  std::int64_t stride = 0;  // between elements
  T real_scale = 1;
  T imaginary_scale = 1;
  /// Where lanes are neighbouring reals: those of each butterfly or step, in place of the stride and scales.
  const WeightedOffset<T>* offsets = nullptr;
  std::int64_t ahead = 0;  // how far on the memory is that will be wanted soon
};

/// How a plain copy moves the elements of lines between an array and panels.
struct Copy {
  const Slot* slots = nullptr;  // of each real of a line
  std::int64_t elements = 0;
  std::int64_t lane_stride = 0;
  int filled = 0;  // lanes that have a line
  bool complex = false;
  bool zipped = false;
};

struct Butterfly {
  Slot slot;
  std::int32_t index;  // of its twiddles; in a last stage, of its first result
};

/// One stage of decimation in frequency, in place.
template <class T>
struct PanelStage {
  const Butterfly* butterflies;
  std::int64_t count;
  std::int64_t pitch;
  const Factor<T>* twiddles;  // radix - 1 for each butterfly, or null
  std::int64_t spacing;       // between a butterfly's terms, in a first or last stage
  std::int64_t radix;
  const T* prime_table;  // of a radix that is not compiled for its size
};

/// The results that such a butterfly sums at a time.
inline constexpr int panel_prime_block = 3;

template <class T>
struct Patch {
  Slot slot;
  Slot origin;
  T weight;
};

template <class T>
struct Twist {
  Slot slot;
  Factor<T> factor;
};

/// Terms k and points-k, and where the second is written.
template <class T>
struct Pair {
  Slot slot;
  Slot partner;
  Slot partner_result;
  Factor<T> factor;
  Factor<T> twists[2];
};

/// Between the two passes of a symmetric DFT: one or two results k of a column of the first, which become one
/// or two points j of a column of the second.
template <class T>
struct Transposed {
  struct AndMirror {
    Slot slot;
    Slot mirror;
  };

  AndMirror sources[2];
  AndMirror destinations[2];
  Factor<T> twiddles[2][2];  // by j and by k
};

/// A twist or a pair step: where it stands, and what it does besides.
template <class T>
struct EndStep {
  bool after_dft = false;
  bool twists = false;
  T imaginary_sign = 1;  // on the side away from the DFT
  /// If given, that side is these lines, with two offsets for each term, and not the panel.
  const PanelLines<T>* lines = nullptr;
};

/// The four-step twiddle of row k and line t is w^(t k).
template <class T>
struct LineTwiddles {
  const Slot* slots;
  std::int64_t rows;
  /// With no `coarse`, `fine` has a row of `pitch` lines for each k.
  PhaseView<T> phase;
  std::int64_t pitch;
  const T* lanes;  // w^(l k) - 1 for lane l, laid out as a panel; null if all lanes have the same t
};

/// Neighbouring lines that go through the registers with no panel.
template <class T>
struct ShortLines {
  std::int64_t length = 0;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
  const T* matrices = nullptr;
};

inline constexpr std::int64_t longest_direct = 16;

/// Multiplies rows of an array in place by a combination of factors.
template <class T>
struct Product {
  std::array<Dimension, 2> extents;  // along a row, and from row to row; the array has the output strides
  int factor_count = 1;
  bool reciprocal_sum = false;
  bool complex = false;
  bool complex_factors = false;
  T factor_sign = 1;  // of imaginary parts
  T element_sign = 1;
  T shift = 0;  // the last term of a sum
};

template <class T>
struct Kernels {
  using ShortKernel = void (*)(const ShortLines<T>&, const T* source, T* destination,
                               const std::array<Dimension, 2>& vectors);
  using InPanels = void (*)(const PanelStage<T>&, const Panels<T>&);
  using Transposition = void (*)(const Transposed<T>*, std::int64_t count, const Panels<T>&);
  using WithLines = void (*)(const PanelStage<T>&, const Panels<T>&, const PanelLines<T>&);

  /// Any of them may be null.
  struct Radix {
    InPanels stage;
    /// A first stage that reads the lines, and a last that writes them: zipped complex numbers, or by
    /// offsets.
    std::array<WithLines, 2> zipped;
    std::array<WithLines, 2> weighted;
  };

  const char* name;
  int lanes;
  int registers;

  std::array<Radix, largest_butterfly + 1> radices;
  InPanels prime_stage;
  void (*load)(const Copy&, const Panels<T>&, const PanelLines<T>&);
  void (*store)(const Copy&, const Panels<T>&, const PanelLines<T>&);
  void (*patch)(const Patch<T>*, std::int64_t count, const Panels<T>&);
  void (*twist)(const Twist<T>*, std::int64_t count, const EndStep<T>&, const Panels<T>&);
  void (*pair)(const Pair<T>*, std::int64_t count, const EndStep<T>&, const Panels<T>&);
  /// From pairs of real columns, to such pairs, and both.
  Transposition separate;
  Transposition join;
  Transposition separate_and_join;
  void (*twiddle)(const LineTwiddles<T>&, const LineGroup*, const Panels<T>&);
  /// Applies the twiddles to zipped lanes on their way to contiguous lines, which are `lines.stride` apart.
  void (*turn)(const LineTwiddles<T>&, const Panels<T>&, const PanelLines<T>& lines);
  /// A sine or cosine transform by two matrices of half its size, whose rows alternate. Either its even and
  /// its odd results come from the sums and the differences of mirror elements, or its mirror results are the
  /// sums and the differences of what its even and its odd elements give.
  ShortKernel mirrored_inputs;
  ShortKernel mirrored_outputs;

  /// The kernel for a segment of that form, at the end before the DFT and at the one after it.
  SegmentKernel<T> (*entering_kernel)(Form, const EndPhases<T>&);
  SegmentKernel<T> (*leaving_kernel)(Form, const EndPhases<T>&);
  void (*multiply)(const Product<T>&, T* data, const std::array<const T*, max_factors>& factors);
};

/// For the best instruction set that this processor has and Highway allows.
template <class T>
const Kernels<T>& best_kernels();
template <>
const Kernels<float>& best_kernels();
template <>
const Kernels<double>& best_kernels();

/// Those with half the lanes, for work too small to fill these. Null if there are none.
template <class T>
const Kernels<T>* narrower_kernels(const Kernels<T>& kernels);
template <>
const Kernels<float>* narrower_kernels(const Kernels<float>& kernels);
template <>
const Kernels<double>* narrower_kernels(const Kernels<double>& kernels);

}  // namespace qw::detail::cpu
