// The arguments of FFTW's legacy Fortran calls, as its C calls take them.
#pragma once

#include <cstring>
#include <iterator>
#include <vector>

#include <quarterwave/fftw/fftw3.h>

namespace qw::detail::fftw {

// A negative rank or a null list gives an empty one, and the planner then says what is wrong.

/// Fortran's first axis is the contiguous one, and C's last.
inline std::vector<int> reversed(const int* rank, const int* values) {
  if (*rank <= 0 || values == nullptr) return {};
  return {std::make_reverse_iterator(values + *rank), std::make_reverse_iterator(values)};
}

/// The guru calls have a list for each member, and keep their order.
inline std::vector<fftw_iodim> zipped(const int* rank, const int* n, const int* is, const int* os) {
  std::vector<fftw_iodim> dimensions;
  for (int d = 0; d < *rank && n != nullptr && is != nullptr && os != nullptr; ++d)
    dimensions.push_back({n[d], is[d], os[d]});
  return dimensions;
}

/// They are copied as bytes, since an integer need not be one of the enumeration's values.
inline std::vector<fftw_r2r_kind> reversed_kinds(const int* rank, const int* kinds) {
  const std::vector<int> numbers = reversed(rank, kinds);
  std::vector<fftw_r2r_kind> copies(numbers.size());
  if (!numbers.empty()) std::memcpy(copies.data(), numbers.data(), numbers.size() * sizeof(int));
  return copies;
}

}  // namespace qw::detail::fftw
