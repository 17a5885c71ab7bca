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

#include "host/math/scalar.hpp"
#include "host/plan/fold.hpp"
#include "host/plan/limits.hpp"

namespace qw::detail::cpu {

using Slot = std::int32_t;

/// A table entry. Inside the kernels, `Complex` is their own type.
template <class T>
using Factor = Complex<T>;

template <class T>
struct Panels {
  T* data;
  std::int64_t pitch;
  std::int64_t count;
};

/// The lines of one panel, which are evenly spaced.
struct Group {
  std::array<std::int64_t, 2> offset;  // of the first, in the source and in the destination
  std::int64_t twiddle;                // the t of its four-step twiddle w^(t k)
  std::int64_t line;                   // its number in a split pass
  int lanes;                           // that have a line
};

/// How the elements of lines move between an array and panels.
template <class T>
struct Copy {
  const Slot* slots = nullptr;  // of each real of a line
  std::int64_t elements = 0;
  std::int64_t stride = 0;
  std::int64_t lane_stride = 0;
  bool complex = false;
  T real_scale = 1;  // 1 on loading
  T imaginary_scale = 1;
};

struct Butterfly {
  Slot slot;
  std::int32_t twiddle;
};

/// One stage of decimation in frequency, in place.
template <class T>
struct Stage {
  const Butterfly* butterflies;
  std::int64_t count;
  std::int64_t pitch;
  const Factor<T>* twiddles;  // radix - 1 for each butterfly, or null
};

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

/// Where a step stands, and what it does besides.
template <class T>
struct EndStep {
  bool after_dft = false;
  bool twists = false;
  T imaginary_sign = 1;  // on the side away from the DFT
};

/// A phase at consecutive indices: refine(coarse[j >> shift], fine[j % 2^shift + lane]).
template <class T>
struct PhaseView {
  const Factor<T>* coarse = nullptr;  // null if there is no such phase
  const T* fine_real = nullptr;
  const T* fine_imaginary = nullptr;
  int shift = 0;
};

/// The four-step twiddle of row k and lane l is phase(t k) times w^(l k).
template <class T>
struct LineTwiddles {
  const Slot* slots;
  std::int64_t rows;
  PhaseView<T> phase;
  const T* lanes;  // w^(l k) - 1, laid out as a panel; null if all lanes have the same t
};

/// A line in memory, read or written a vector of consecutive terms at a time.
template <class T>
struct TermLine {
  const Fold* fold = nullptr;
  T* real = nullptr;
  T* imaginary = nullptr;
  std::int64_t stride = 0;
};

/// A LineEnd for such vectors.
template <class T>
struct TermEnd {
  std::int64_t points = 0;
  PhaseView<T> twist;
  PhaseView<T> mirror_twist;  // the twist of term points-k, at k
  PhaseView<T> pair;
};

/// The steps of PointwisePass, and the exit end of a long line.
enum class TermStep : std::uint8_t { chirp_in, filter, chirp_out, separate, combine, finish };

template <class T>
struct TermWork {
  TermStep step;
  TermEnd<T> end;
  TermLine<T> sources[2];  // the second of each is for separate and combine
  TermLine<T> destinations[2];
  TermLine<T> factors;  // the chirp or its spectrum
  T scale;
};

template <class T>
struct Kernels {
  const char* name;
  int lanes;
  int registers;

  void (*load)(const Copy<T>&, const T* real, const T* imaginary, const Group*, const Panels<T>&);
  void (*store)(const Copy<T>&, const Panels<T>&, const Group*, T* real, T* imaginary);
  /// By radix; null where there is none.
  std::array<void (*)(const Stage<T>&, const Panels<T>&), largest_butterfly + 1> stages;
  void (*patch)(const Patch<T>*, std::int64_t count, const Panels<T>&);
  void (*twist)(const Twist<T>*, std::int64_t count, const EndStep<T>&, const Panels<T>&);
  void (*pair)(const Pair<T>*, std::int64_t count, const EndStep<T>&, const Panels<T>&);
  void (*twiddle)(const LineTwiddles<T>&, const Group*, const Panels<T>&);

  /// Fills slots[row] of each panel with terms group.line + lines * row onwards, through the entry end.
  void (*load_terms)(const TermEnd<T>&, const TermLine<T>&, const Slot* slots, std::int64_t rows,
                     std::int64_t lines, const Group*, const Panels<T>&);
  void (*run_terms)(const TermWork<T>&, std::int64_t begin, std::int64_t end);
};

/// For the best instruction set that this processor has and Highway allows.
template <class T>
const Kernels<T>& best_kernels();
template <>
const Kernels<float>& best_kernels();
template <>
const Kernels<double>& best_kernels();

}  // namespace qw::detail::cpu
