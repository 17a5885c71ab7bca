// What the comparisons of integers and of floating-point numbers share.
#pragma once

#include "sass/warp.hpp"

namespace qw::sim::sass {

// The lanes in which the instruction's relation holds.
template <class T>
Mask related(const Instruction& in, const LaneValues<T>& a, const LaneValues<T>& b) {
  const Mask less = lanes_where([&](int lane) { return a[lane] < b[lane]; });
  const Mask equal = lanes_where([&](int lane) { return a[lane] == b[lane]; });
  const Mask greater = lanes_where([&](int lane) { return a[lane] > b[lane]; });
  if (in.has("LT")) return less;
  if (in.has("EQ")) return equal;
  if (in.has("GT")) return greater;
  if (in.has("LE")) return less | equal;
  if (in.has("NE")) return less | greater;
  if (in.has("GE")) return greater | equal;
  // Those that end in U also hold if either side is a NaN.
  if (in.has("GEU")) return ~less;
  if (in.has("NEU")) return ~equal;
  if (in.has("LEU")) return ~greater;
  if (in.has("GTU")) return ~(less | equal);
  if (in.has("EQU")) return ~(less | greater);
  if (in.has("LTU")) return ~(greater | equal);
  return in.has("NAN") ? ~(less | equal | greater) : less | equal | greater;
}

inline Mask combined(const Warp& warp, const Instruction& in, Mask outcome) {
  const Mask other = warp.holds(in.conditions[0]);
  return in.has("OR") ? outcome | other : in.has("XOR") ? outcome ^ other : outcome & other;
}

inline void set_flags(Warp& warp, const Instruction& in, Mask first, Mask second, Mask lanes) {
  first = combined(warp, in, first);
  second = combined(warp, in, second);
  warp.set(in.flags[0], first, lanes);
  warp.set(in.flags[1], second, lanes);
}

}  // namespace qw::sim::sass
