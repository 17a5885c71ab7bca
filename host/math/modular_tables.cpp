#include "host/math/modular_tables.hpp"

#include <algorithm>
#include <array>

namespace qw::detail {
namespace {

/// 7 2^26 + 1, 27 2^26 + 1 and 15 2^27 + 1. They rise, so a residue of one is below the next.
constexpr std::array<Residue, prime_count> primes{469762049, 1811939329, 2013265921};
constexpr std::array<Residue, prime_count> generators{3, 13, 31};

std::uint64_t power(std::uint64_t base, std::uint64_t exponent, Residue prime) {
  std::uint64_t result = 1;
  for (base %= prime; exponent != 0; exponent /= 2, base = base * base % prime) {
    if (exponent % 2 != 0) result = result * base % prime;
  }
  return result;
}

std::uint64_t reciprocal(std::uint64_t value, Residue prime) { return power(value, prime - 2, prime); }

Residue as_factor(std::uint64_t value, Residue prime) { return static_cast<Residue>((value << 32) % prime); }

Field field_of(Residue prime) {
  // Each of Newton's steps doubles the bits that are right.
  Residue inverse = 1;
  for (int bits = 1; bits < 32; bits *= 2) inverse *= 2 - prime * inverse;
  return {prime, 0 - inverse, as_factor(1, prime), as_factor(as_factor(1, prime), prime)};
}

}  // namespace

Fields modular_fields(int bits) {
  Fields fields{};
  for (std::size_t i = 0; i < primes.size(); ++i) {
    fields.at[i] = field_of(primes.at(i));
    fields.scales[i] =
        as_factor(as_factor(reciprocal(std::uint64_t{1} << bits, primes.at(i)), primes.at(i)), primes.at(i));
  }
  const auto divisor = [](std::size_t of, std::size_t modulo) {
    return as_factor(reciprocal(primes.at(of), primes.at(modulo)), primes.at(modulo));
  };
  fields.reciprocals[0] = divisor(0, 1);
  fields.reciprocals[1] = divisor(0, 2);
  fields.reciprocals[2] = divisor(1, 2);
  return fields;
}

// Bit i of a block's number contributes a root of order 2^(i+2).
std::vector<Residue> modular_roots(int prime, int bits, bool inverse) {
  const Field field = field_of(primes.at(static_cast<std::size_t>(prime)));
  const std::uint64_t generator = generators.at(static_cast<std::size_t>(prime));
  std::vector<Residue> roots;
  const auto append = [&](int first_bit, int end_bit) {
    const std::size_t start = roots.size();
    roots.push_back(field.one);
    for (int bit = first_bit; bit < end_bit; ++bit) {
      const std::uint64_t root = power(generator, (field.prime - 1) >> (bit + 2), field.prime);
      const Residue factor = as_factor(inverse ? reciprocal(root, field.prime) : root, field.prime);
      for (std::size_t i = start, end = roots.size(); i < end; ++i)
        roots.push_back(field.times(roots[i], factor));
    }
  };
  append(0, std::min(bits - 1, fine_root_bits));
  roots.resize(std::size_t{1} << fine_root_bits);
  append(fine_root_bits, bits - 1);
  return roots;
}

}  // namespace qw::detail
