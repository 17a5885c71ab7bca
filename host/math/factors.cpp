#include "host/math/factors.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace qw::detail {
namespace {

constexpr std::array<std::int64_t, 6> small_primes{2, 3, 5, 7, 11, 13};

}  // namespace

bool is_smooth(std::int64_t n) {
  for (const std::int64_t prime : small_primes) {
    while (n > 1 && n % prime == 0) n /= prime;
  }
  return n == 1;
}

std::vector<std::int64_t> divisors(std::int64_t n) {
  std::vector<std::int64_t> found{1};
  for (const std::int64_t prime : small_primes) {
    const std::size_t coprime = found.size();
    for (std::int64_t power = prime; n % prime == 0; n /= prime, power *= prime) {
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

bool suits_rader(std::int64_t n) {
  if (!is_smooth(n - 1)) return false;
  for (std::int64_t divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return false;
  }
  return true;
}

}  // namespace qw::detail
