// The Thomas algorithm on many lines at once.
#pragma once

#include <cstdint>

#include "host/math/tridiagonal.hpp"

namespace qw::detail::cpu {

/// Lines side by side: element j of line k is at j * pitch + k.
template <class T>
struct TridiagonalPanel {
  static constexpr std::int64_t most_lines = 128;

  const TridiagonalRow<T>* rows;
  std::int64_t length;
  std::int64_t lines;
  std::int64_t pitch;
  T scale;
  const T* sums;  // of each line
  T* values;      // the source, and then the solution
  // Room for the substitutions, laid out as the values are. Only periodic lines have the second.
  T* after;
  T* before;
  // If the lines are neighbours in these arrays, the sweeps move each row as they reach it, so that their
  // arithmetic hides the wait for memory.
  const T* source = nullptr;
  T* destination = nullptr;
  std::int64_t source_stride = 0;
  std::int64_t destination_stride = 0;
};

void solve_panel(const TridiagonalPanel<float>& panel);
void solve_panel(const TridiagonalPanel<double>& panel);

}  // namespace qw::detail::cpu
