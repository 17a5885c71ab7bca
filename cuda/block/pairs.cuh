// Terms with their mirrors, and the arithmetic on them that turns a complex DFT into a real, sine or cosine
// transform. host/math/reductions.hpp has the derivations.
#pragma once

#include <type_traits>

#include "tile.cuh"

namespace qw::detail::gpu {

/// Where a thread finds the terms of its line and their mirrors. Only in a split pass are those in another
/// line.
struct PairedLine {
  SharedAddress start;
  SharedAddress mirror_start;
  std::uint32_t last;  // the mirror of term j is last - j
  std::uint32_t column = 0;
};

/// Some terms of a line, j[0], j[1], ..., and their mirrors.
template <int count, class T>
struct Pairs {
  Complex<T> terms[count];
  Complex<T> mirrors[count];

  /// The term of pair i that has real c.
  template <class C>
  __device__ __forceinline__ Complex<T>& term(int i, C /*c*/) {
    return C::value < 2 ? terms[i] : mirrors[i];
  }

  template <class C>
  __device__ __forceinline__ T& real(int i, C c) {
    return C::value % 2 == 0 ? term(i, c).re : term(i, c).im;
  }

  /// Calls body(i, c) for each real.
  template <class Body>
  static __device__ __forceinline__ void for_each_real(const Body& body) {
    unrolled<count>([&](auto i) { unrolled<pair_reals>([&](auto c) { body(i, c); }); });
  }

  /// Real c becomes real source[c], or 0 if weight[c] is.
  __device__ __forceinline__ void permute(const std::uint8_t (&source)[pair_reals],
                                          const T (&weight)[pair_reals]) {
    const Pairs old = *this;
    for_each_real([&](int i, auto c) {
      const Complex<T> from = source[c] < 2 ? old.terms[i] : old.mirrors[i];
      real(i, c) = weight[c] == 0 ? T{0} : source[c] % 2 == 0 ? from.re : from.im;
    });
  }

  /// `mirror` is the line's last index, or 0 where the mirror of term 0 is itself.
  __device__ __forceinline__ void read(const TermMap& map, const PairedLine& line, std::uint32_t mirror,
                                       const std::uint32_t (&j)[count]) {
    SharedAddress at[2 * count];
    locate(at, map, line, mirror, j);
    Complex<T> all[2 * count];
    read_terms(all, at, map.imaginary);
    unrolled<count>([&](auto i) {
      mirrors[i] = all[2 * (count - 1 - i)];
      terms[i] = all[2 * (count - 1 - i) + 1];
    });
  }

  /// A term that is its own mirror keeps the value in `terms`, and a repeated pair that of its first.
  __device__ __forceinline__ void write(const TermMap& map, const PairedLine& line, std::uint32_t mirror,
                                        const std::uint32_t (&j)[count]) const {
    SharedAddress at[2 * count];
    locate(at, map, line, mirror, j);
    Complex<T> all[2 * count];
    unrolled<count>([&](auto i) {
      all[2 * (count - 1 - i)] = mirrors[i];
      all[2 * (count - 1 - i) + 1] = terms[i];
    });
    write_terms(all, at, map.imaginary);
  }

  __device__ __forceinline__ void twist(const EndFactors& end, const PairedLine& line,
                                        const std::uint32_t (&j)[count], std::uint32_t reversed_bits = 0) {
    if (end.twist.coarse == absent) return;
    std::uint32_t index[count];
    unrolled<count>([&](auto i) { index[i] = j[i]; });
    if (reversed_bits != 0) unrolled<count>([&](auto i) { index[i] = __brev(j[i]) >> (32 - reversed_bits); });
    Complex<T> w[count];
    read_factors(w, end.twist, line.column, index);
    const Complex<T> product = load_complex(shared<T>(end.twist_product + line.column * end.product_pitch));
    unrolled<count>([&](auto i) {
      terms[i] = terms[i] * w[i];
      mirrors[i] = mirrors[i] * (product * conj(w[i]));
    });
  }

  /// The step between a real DFT and the complex one of half its length.
  __device__ __forceinline__ void pair_step(const SharedFactors& factors, const PairedLine& line,
                                            const std::uint32_t (&j)[count]) {
    if (factors.coarse == absent) return;
    Complex<T> w[count];
    read_factors(w, factors, line.column, j);
    unrolled<count>([&](auto i) { mirror_butterfly(terms[i], mirrors[i], w[i]); });
  }

  __device__ __forceinline__ void before_dft(const EndFactors& end, const PairedLine& line,
                                             const std::uint32_t (&j)[count]) {
    twist(end, line, j);
    pair_step(end.pair, line, j);
  }

  __device__ __forceinline__ void after_dft(const EndFactors& end, const PairedLine& line,
                                            const std::uint32_t (&j)[count],
                                            std::uint32_t reversed_bits = 0) {
    pair_step(end.pair, line, j);
    twist(end, line, j, reversed_bits);
  }

 private:
  static __device__ __forceinline__ void locate(SharedAddress (&at)[2 * count], const TermMap& map,
                                                const PairedLine& line, std::uint32_t mirror,
                                                const std::uint32_t (&j)[count]) {
    std::uint32_t index[2 * count];
    unrolled<count>([&](auto i) {
      at[2 * (count - 1 - i)] = line.mirror_start;
      index[2 * (count - 1 - i)] = mirror - j[i];
      at[2 * (count - 1 - i) + 1] = line.start;
      index[2 * (count - 1 - i) + 1] = j[i];
    });
    place_terms(at, map, index);
  }
};

/// The pairs for a batch of indices.
template <class T, class Indices>
using PairsFor = Pairs<std::extent_v<std::remove_reference_t<Indices>>, T>;

}  // namespace qw::detail::gpu
