// Work along one line, in which a vector's lanes are consecutive terms.
//
// The end of a line takes each term of the first half together with its mirror: points-k where there is a
// pair step, and otherwise points-1-k. A segment is a range of k over which all four of their parts move
// evenly through the line, so that one loop, chosen when planning, serves it.
#pragma once

#include <array>
#include <cstdint>

#include "host/math/scalar.hpp"

namespace qw::detail::cpu {

/// A table entry. Inside the kernels, `Complex` is their own type.
template <class T>
using Factor = Complex<T>;

/// A phase at consecutive indices: refine(coarse[j >> shift], fine[j % 2^shift]), or with no `coarse`
/// fine[j].
template <class T>
struct PhaseView {
  const Factor<T>* fine = nullptr;  // null if there is no such phase
  const Factor<T>* coarse = nullptr;
  int shift = 0;
};

/// Where one part of term k, or of its mirror, is: offset + k step. The weight is 0 if it is nowhere.
template <class T>
struct SegmentPart {
  std::int64_t offset = 0;
  std::int64_t step = 0;
  T weight = 0;
};

/// How the four parts of a segment lie.
enum class Form : std::uint8_t {
  plain,      // as the terms do
  paired,     // two by two, as the even and odd reals of two blocks that run either way
  split,      // each by itself with no gaps, running either way
  woven,      // the terms in the even reals of one block and their mirrors in the odd ones; it has no step
  odd_woven,  // the same the other way round
  straight,   // each term and each mirror as it is or back to front, or absent; it has no step
  scattered,  // in any other way
};

template <class T>
struct FoldSegment {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Form form = Form::scattered;
  std::array<SegmentPart<T>, 4> parts;  // the real and imaginary parts of the term, then of its mirror
  /// If paired: the part that is each half of each block, or 4 for none.
  std::array<std::uint8_t, 4> halves{4, 4, 4, 4};
};

/// Those of one end.
template <class T>
struct EndPhases {
  PhaseView<T> pair;
  PhaseView<T> twist;
  PhaseView<T> mirror_twist;  // at k
};

/// Some evenly spaced lines, and their terms.
template <class T>
struct SegmentCall {
  const EndPhases<T>* phases;
  std::array<T*, 2> line;   // by part
  std::array<T*, 4> terms;  // by part, where term 0 and its mirror would be
  std::int64_t term_stride;
  std::int64_t lines;
  std::int64_t line_pitch;
  std::int64_t terms_pitch;
};

/// Runs the couples from `begin` up to `end`.
template <class T>
using SegmentKernel = void (*)(const FoldSegment<T>&, const SegmentCall<T>&, std::int64_t begin,
                               std::int64_t end);

}  // namespace qw::detail::cpu
