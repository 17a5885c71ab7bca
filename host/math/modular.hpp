// The arithmetic of exact convolution, for the host and for kernels.
//
// The convolution is done modulo three primes below 2^31, whose product exceeds 2^90, and put together by
// Garner's method. One prime below 2^64 would cover all but the last 2^31 of the range, and needs products of
// 128 bits.
//
// The transform reduces a polynomial modulo x^h - w and x^h + w, over and over. Each block of a stage then
// has one twiddle, which depends on the block's number alone, and no reordering is needed between the
// directions.
#pragma once

#include <cstdint>

#include "host/math/portable.hpp"

namespace qw::detail {

inline constexpr int prime_count = 3;
/// Every prime has roots of unity of this order, in bits.
inline constexpr int most_modular_bits = 26;
/// A twiddle is the product of two table entries, the first chosen by this many low bits of its block.
inline constexpr int fine_root_bits = 12;

using Residue = std::uint32_t;

/// Residues are below the prime. A constant factor is kept times 2^32, in Montgomery's form.
struct Field {
  Residue prime;
  Residue inverse;  // -1 / prime mod 2^32
  Residue one;      // 2^32
  Residue square;   // 2^64

  QW_INLINE Residue reduced(Residue a) const { return a - prime < a ? a - prime : a; }
  QW_INLINE Residue plus(Residue a, Residue b) const { return reduced(a + b); }
  QW_INLINE Residue minus(Residue a, Residue b) const { return reduced(a + prime - b); }

  /// a b / 2^32, where only one of them need be below the prime.
  QW_INLINE Residue times(Residue a, Residue b) const {
    const std::uint64_t product = std::uint64_t{a} * b;
    const Residue multiple = a * b * inverse;
    return reduced(static_cast<Residue>((product + std::uint64_t{multiple} * prime) >> 32));
  }

  QW_INLINE Residue residue(std::int64_t value) const {
    const std::uint64_t size = magnitude(value);
    const Residue positive =
        plus(times(static_cast<Residue>(size >> 32), square), times(static_cast<Residue>(size), one));
    return value < 0 ? minus(0, positive) : positive;
  }

  /// `roots` has the fine entries, and then the coarse ones.
  QW_INLINE Residue twiddle(const Residue* roots, std::uint32_t block) const {
    constexpr std::uint32_t fine = 1U << fine_root_bits;
    return times(roots[block % fine], roots[fine + block / fine]);
  }

  /// The inverse takes the reciprocal of the twiddle, and doubles its points.
  template <bool inverse_direction>
  QW_INLINE void butterfly(Residue& x, Residue& y, Residue factor) const {
    const Residue turned = inverse_direction ? y : times(y, factor);
    const Residue difference = minus(x, turned);
    x = plus(x, turned);
    y = inverse_direction ? times(difference, factor) : difference;
  }

  static QW_INLINE std::uint64_t magnitude(std::int64_t value) {
    return value < 0 ? 0 - static_cast<std::uint64_t>(value) : static_cast<std::uint64_t>(value);
  }
};

struct Fields {
  Field at[prime_count];
  Residue scales[prime_count];  // undo the transforms' length, and the 2^-32 of the product between them
  Residue reciprocals[3];       // of the first prime modulo the second and the third, and of the second

  /// The integer of least magnitude with these results, modulo 2^64.
  QW_INLINE std::int64_t combined(Residue r0, Residue r1, Residue r2) const {
    const Residue low = at[0].times(r0, scales[0]);
    const Residue middle = at[1].times(at[1].minus(at[1].times(r1, scales[1]), low), reciprocals[0]);
    const Residue rest = at[2].times(at[2].minus(at[2].times(r2, scales[2]), low), reciprocals[1]);
    const Residue high = at[2].times(at[2].minus(rest, middle), reciprocals[2]);
    const std::uint64_t top = std::uint64_t{high} - (high > at[2].prime / 2 ? at[2].prime : 0);
    return static_cast<std::int64_t>(low + at[0].prime * (middle + at[1].prime * top));
  }
};

/// The largest magnitude in a sequence, and the sums of the halves of all of them.
struct Magnitudes {
  unsigned long long largest;  // NOLINT(google-runtime-int): the type of CUDA's atomics
  unsigned long long low;      // NOLINT(google-runtime-int)
  unsigned long long high;     // NOLINT(google-runtime-int)

  QW_INLINE void add(std::int64_t value) {
    const std::uint64_t size = Field::magnitude(value);
    largest = size > largest ? size : largest;
    low += size & 0xffffffffU;
    high += size >> 32;
  }

  /// Whether the sum times the other's largest is below 2^63. No term of their convolution is larger.
  QW_INLINE bool bounds(const Magnitudes& other) const {
    const std::uint64_t top = high + (low >> 32);
    if (other.largest == 0) return true;
    return top >> 31 == 0 && (top << 32 | (low & 0xffffffffU)) <= (~std::uint64_t{0} >> 1) / other.largest;
  }
};

QW_INLINE bool convolution_fits(const Magnitudes& a, const Magnitudes& b) {
  return a.bounds(b) || b.bounds(a);
}

}  // namespace qw::detail
