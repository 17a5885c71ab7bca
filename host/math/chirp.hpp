// Tables for lengths with a large prime factor. In Bluestein's method, since jk = (j^2 + k^2 - (k-j)^2) / 2,
// with c_j = exp(-pi i j^2 / n)
//
//   X_k = c_k sum_j (x_j c_j) conj(c_{k-j}),
//
// a convolution, which is done cyclically at a convenient length: X_k = c_k conj(DFT(conj(DFT(x c) *
// spectrum)))_k. Without the two conjugations the second DFT gives the same values at the indices -k.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "host/math/scalar.hpp"

namespace qw::detail {

template <class T>
struct ChirpTables {
  std::vector<Complex<T>> chirp;     // c_j, for `points` terms
  std::vector<Complex<T>> spectrum;  // the DFT of conj c, wrapped to `padded` terms, divided by `padded`
};

/// About the most memory that computing the tables takes: themselves, and two arrays in the wider type.
constexpr std::size_t chirp_peak_bytes(std::int64_t padded, std::size_t real_bytes) {
  return static_cast<std::size_t>(padded) * 11 * real_bytes;
}

/// Callers that ask for the same tables while others still hold them share one copy.
template <class T>
std::shared_ptr<const ChirpTables<T>> chirp_tables(std::int64_t points, std::int64_t padded);

/// Rader's method, for a prime p with a generator g: X_(g^-q) = x_0 + sum_r x_(g^r) w^(g^(r-q)), a cyclic
/// convolution of p - 1 points.
template <class T>
struct RaderTables {
  std::vector<std::int64_t> powers;  // g^r
  std::vector<Complex<T>> spectrum;  // the DFT of w^(g^-r), divided by p - 1
};

template <class T>
RaderTables<T> rader_tables(std::int64_t prime);

}  // namespace qw::detail
