#include "host/math/factors.hpp"

#include <algorithm>
#include <bit>

namespace qw::detail {

bool is_smooth(std::int64_t n, std::int64_t largest) {
  for (std::int64_t factor = 2; factor <= largest && n > 1; ++factor) {
    while (n % factor == 0) n /= factor;
  }
  return n == 1;
}

std::int64_t largest_prime_factor(std::int64_t n) {
  for (std::int64_t factor = 2; factor * factor <= n; ++factor) {
    while (n > factor && n % factor == 0) n /= factor;
  }
  return n;
}

std::vector<std::int64_t> divisors(std::int64_t n) {
  std::vector<std::int64_t> found{1};
  while (n > 1) {
    const std::int64_t prime = largest_prime_factor(n);
    const std::size_t coprime = found.size();
    for (std::int64_t power = 1; n % prime == 0; n /= prime) {
      power *= prime;
      for (std::size_t i = 0; i < coprime; ++i) found.push_back(found[i] * power);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::int64_t convolution_length(std::int64_t n) {
  // A power of two times one small odd factor: at most a fifth too long, and nearly all in cheap stages.
  const std::int64_t least = std::max<std::int64_t>(2 * n - 2, 1);
  std::int64_t best = 2 * least;
  for (const std::int64_t odd : {1, 3, 5, 7, 9}) {
    const auto power = std::bit_ceil(static_cast<std::uint64_t>(divide_up(least, odd)));
    best = std::min(best, odd * static_cast<std::int64_t>(power));
  }
  return best;
}

std::int64_t fast_length(std::int64_t n, bool even) {
  if (even) return 2 * fast_length(divide_up(n, 2), false);
  auto best = static_cast<std::int64_t>(std::bit_ceil(static_cast<std::uint64_t>(n)));
  for (std::int64_t sevens = 1; sevens < best; sevens *= 7) {
    for (std::int64_t fives = sevens; fives < best; fives *= 5) {
      for (std::int64_t odd = fives; odd < best; odd *= 3)
        best = std::min(best, odd * static_cast<std::int64_t>(
                                        std::bit_ceil(static_cast<std::uint64_t>(divide_up(n, odd)))));
    }
  }
  return best;
}

bool suits_rader(std::int64_t n) { return is_smooth(n - 1) && largest_prime_factor(n) == n; }

}  // namespace qw::detail
