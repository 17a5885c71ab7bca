#pragma once

#include <cstdint>

#include "host/math/portable.hpp"

namespace qw::detail::gpu {

/// Division of numbers below 2^31 by a run-time constant, in three instructions (Granlund and Montgomery).
struct Divisor {
  std::uint32_t value = 1;
  std::uint32_t multiplier = 0;
  std::uint32_t shift = 0;

  Divisor() = default;

  explicit Divisor(std::int64_t divisor) : value(static_cast<std::uint32_t>(divisor)) {
    while ((std::uint64_t{1} << shift) < value) ++shift;
    multiplier = static_cast<std::uint32_t>((((std::uint64_t{1} << shift) - value) << 32) / value + 1);
  }

  /// Returns the lowest digit of `number` in this base, and leaves the rest of it in `number`.
  QW_INLINE std::uint32_t take_digit(std::uint32_t& number) const {
#ifdef __CUDA_ARCH__
    const std::uint32_t high = __umulhi(number, multiplier);
#else
    const auto high = static_cast<std::uint32_t>((std::uint64_t{number} * multiplier) >> 32);
#endif
    const std::uint32_t quotient = (high + number) >> shift;
    const std::uint32_t digit = number - quotient * value;
    number = quotient;
    return digit;
  }
};

}  // namespace qw::detail::gpu
