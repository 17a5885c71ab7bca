#pragma once

#include <cstdint>

namespace qw::detail::cpu {

/// The largest prime factor that has a stage of its own. A length with a larger one is a convolution.
inline constexpr std::int64_t largest_prime_radix = 127;

}  // namespace qw::detail::cpu
