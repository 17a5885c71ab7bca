// The shared arithmetic on plain floating-point numbers, for kernels and for tables.
#pragma once

#include "host/math/constants.hpp"
#include "host/math/portable.hpp"

namespace qw::detail {

template <class V>
QW_INLINE constexpr V splat(double value) {
  return static_cast<V>(value);
}

#include "host/math/complex.inl"
// The butterflies build on the complex type.
#include "host/math/butterflies.inl"

}  // namespace qw::detail
