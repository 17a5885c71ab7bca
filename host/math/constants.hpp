// Roots of unity as compile-time constants, and the compile-time loop that indexes them.
#pragma once

#include <cstdint>
#include <numeric>
#include <utility>

#include "portable.hpp"

namespace qw::detail {

/// The most points that one butterfly has. A DFT of so few is never split, whatever the limits.
inline constexpr std::int64_t largest_butterfly = 16;

/// cos(2 pi k / n) by its Taylor series on the first quadrant, in long double.
constexpr long double cosine_of_turn(int k, int n) {
  k %= n;
  if (2 * k > n) k = n - k;
  if (4 * k == n) return 0;
  const bool negative = 4 * k > n;
  const long double angle = 3.14159265358979323846264338327950288L * (negative ? n - 2 * k : 2 * k) / n;
  long double sum = 1;
  for (int order = 30; order > 0; order -= 2) sum = 1 - sum * angle * angle / (order * (order - 1));
  return negative ? -sum : sum;
}

constexpr long double sine_of_turn(int k, int n) { return cosine_of_turn(4 * (k % n) + 3 * n, 4 * n); }

template <int k, int n>
inline constexpr double cos_turn = static_cast<double>(cosine_of_turn(k, n));

template <int k, int n>
inline constexpr double sin_turn = static_cast<double>(sine_of_turn(k, n));

/// The smaller factor of the split that a butterfly of n points uses, or 1 if n is prime. Coprime factors
/// come first, because they need no twiddles between them.
constexpr int choose_butterfly_factor(int n) {
  int any = 1;
  int coprime = 1;
  for (int factor = 2; factor * factor <= n; ++factor) {
    if (n % factor != 0) continue;
    any = factor;
    if (std::gcd(factor, n / factor) == 1) coprime = factor;
  }
  return coprime > 1 ? coprime : any;
}

template <int n>
inline constexpr int butterfly_factor = choose_butterfly_factor(n);

template <int a, int b>
inline constexpr bool are_coprime = std::gcd(a, b) == 1;

/// A loop index that is a constant expression.
template <int i>
struct LoopIndex {
  static constexpr int value = i;
  QW_INLINE constexpr operator int() const { return i; }  // NOLINT(google-explicit-constructor)
};

}  // namespace qw::detail
