// Work along one line, in which a vector's lanes are consecutive terms.
//
// The end of a line takes each term of the first half together with its mirror: points-k where there is a
// pair step, and otherwise points-1-k. A stretch is a range of k over which all four of their parts move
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
struct Strand {
  std::int64_t offset = 0;
  std::int64_t step = 0;
  T weight = 0;
};

/// How the four strands of a stretch lie.
enum class Form : std::uint8_t {
  plain,      // as the terms do
  paired,     // two by two, as the even and odd reals of two blocks that run either way
  split,      // each by itself with no gaps, running either way
  woven,      // the terms in the even reals of one block and their mirrors in the odd ones; it has no step
  straight,   // each term and each mirror as it is or back to front, or absent; it has no step
  scattered,  // in any other way
};

template <class T>
struct Stretch {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  Form form = Form::scattered;
  std::array<Strand<T>, 4> strands;  // the real and imaginary parts of the term, then of its mirror
  /// If paired: the strand that is each half of each block, or 4 for none.
  std::array<std::uint8_t, 4> halves{4, 4, 4, 4};
};

/// One call's share of a stretch, in some evenly spaced lines.
template <class T>
struct StretchRun {
  std::int64_t begin;
  std::int64_t end;
  bool vectors;  // the parts lie as the stretch's form assumes
  PhaseView<T> pair;
  PhaseView<T> twist;
  PhaseView<T> mirror_twist;  // at k
  T scale;

  std::array<T*, 2> line;  // by part
  /// By part, term `begin` and its mirror. The mirror is not written if it is null.
  std::array<T*, 4> terms;
  std::int64_t term_stride;
  std::int64_t lines;
  std::int64_t line_pitch;
  std::int64_t terms_pitch;
};

}  // namespace qw::detail::cpu
