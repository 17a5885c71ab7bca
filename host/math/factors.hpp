#pragma once

#include <cstdint>
#include <vector>

namespace qw::detail {

/// The largest prime that has a butterfly on every back end.
inline constexpr std::int64_t largest_smooth_prime = 13;

/// Whether n has no prime factor over `largest`.
bool is_smooth(std::int64_t n, std::int64_t largest = largest_smooth_prime);

/// 1 for 1.
std::int64_t largest_prime_factor(std::int64_t n);

/// The divisors of n, in rising order.
std::vector<std::int64_t> divisors(std::int64_t n);

/// A quick length for Bluestein's convolution of n points: at least 2n-2, since the chirp is even.
std::int64_t convolution_length(std::int64_t n);

/// The least length from n on with no prime factor over 7, and even if asked.
std::int64_t fast_length(std::int64_t n, bool even);

/// Whether n is a prime, and n - 1 smooth.
bool suits_rader(std::int64_t n);

constexpr std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

constexpr std::int64_t round_up(std::int64_t a, std::int64_t multiple) {
  return divide_up(a, multiple) * multiple;
}

/// The lowest `bits` bits of `index` in reverse order.
constexpr std::int64_t reverse_bits(std::int64_t index, int bits) {
  std::int64_t reversed = 0;
  for (int bit = 0; bit < bits; ++bit) reversed |= ((index >> bit) & 1) << (bits - 1 - bit);
  return reversed;
}

}  // namespace qw::detail
