// The conventions that much scientific code was written to, zero-based, in float and double.
//
// Data is in host or device memory, as pointers or containers. `batch` items lie back to back. `isign` is +1
// or -1, and the forward transform is +1. Each routine keeps its plans in a small cache; long lines use
// workspace.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <type_traits>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::detail {

enum class Routine : std::uint8_t { fourn, twofft, realft, sinft, cosft1, cosft2 };

QW_API void run_classic(Routine routine, bool is_double, const Data* arrays, const std::int64_t* shape,
                        std::size_t rank, int isign, std::int64_t batch, Stream stream);

/// The same, as version 0.1.0 exported it.
QW_API void run_classic(Routine routine, bool is_double, std::initializer_list<Data> arrays,
                        const std::vector<std::int64_t>& shape, int isign, std::int64_t batch, Stream stream);

template <class Array>
using RealOf = typename Element<typename Inspected<Array>::Value>::Real;

template <bool complex, class Array>
void run_in_place(Routine routine, Array& array, const std::int64_t* shape, std::size_t rank, int isign,
                  std::int64_t batch, Stream stream) {
  using Real = RealOf<Array>;
  static_assert(Element<Real>::is_valid, "the precision is float or double");
  using Expected = std::conditional_t<complex, std::complex<Real>, Real>;
  const Data data = data_of<Expected, true>(array);
  run_classic(routine, std::is_same_v<Real, double>, &data, shape, rank, isign, batch, stream);
}

}  // namespace qw::detail

namespace qw::classic {

/// Lets go of the plans that these routines keep. Call it before cudaDeviceReset(), which frees their tables.
QW_API void clear_cache();

/// H_k = sum_j h_j exp(isign 2 pi i jk/n), in place and unscaled.
template <class Complexes>
void four1(Complexes&& h, std::int64_t n, int isign, std::int64_t batch = 1, Stream stream = {}) {
  detail::run_in_place<true>(detail::Routine::fourn, h, &n, 1, isign, batch, stream);
}

/// four1 along every axis of a row-major array.
template <class Complexes>
void fourn(Complexes&& h, const std::vector<std::int64_t>& shape, int isign, std::int64_t batch = 1,
           Stream stream = {}) {
  detail::run_in_place<true>(detail::Routine::fourn, h, shape.data(), shape.size(), isign, batch, stream);
}

/// The full +1 spectra of two real arrays, from one complex transform. The two share their rounding error, so
/// a much smaller one loses digits to the larger.
template <class RealsA, class RealsB, class ComplexesA, class ComplexesB>
void twofft(RealsA&& a, RealsB&& b, ComplexesA&& spectrum_a, ComplexesB&& spectrum_b, std::int64_t n,
            std::int64_t batch = 1, Stream stream = {}) {
  using Real = detail::RealOf<RealsA>;
  static_assert(detail::Element<Real>::is_valid, "the precision is float or double");
  const std::array<detail::Data, 4> arrays{detail::data_of<Real, false>(a), detail::data_of<Real, false>(b),
                                           detail::data_of<std::complex<Real>, true>(spectrum_a),
                                           detail::data_of<std::complex<Real>, true>(spectrum_b)};
  detail::run_classic(detail::Routine::twofft, std::is_same_v<Real, double>, arrays.data(), &n, 1, 1, batch,
                      stream);
}

/// n a and n b, from the spectra that twofft gives.
template <class ComplexesA, class ComplexesB, class RealsA, class RealsB>
void twofft_inverse(ComplexesA&& spectrum_a, ComplexesB&& spectrum_b, RealsA&& a, RealsB&& b, std::int64_t n,
                    std::int64_t batch = 1, Stream stream = {}) {
  using Real = detail::RealOf<RealsA>;
  static_assert(detail::Element<Real>::is_valid, "the precision is float or double");
  const std::array<detail::Data, 4> arrays{detail::data_of<std::complex<Real>, false>(spectrum_a),
                                           detail::data_of<std::complex<Real>, false>(spectrum_b),
                                           detail::data_of<Real, true>(a), detail::data_of<Real, true>(b)};
  detail::run_classic(detail::Routine::twofft, std::is_same_v<Real, double>, arrays.data(), &n, 1, -1, batch,
                      stream);
}

/// +1: the +1 spectrum of an even number of reals, in the order of Kind::packed. -1: from that to (n/2) f.
template <class Reals>
void realft(Reals&& f, std::int64_t n, int isign, std::int64_t batch = 1, Stream stream = {}) {
  detail::run_in_place<false>(detail::Routine::realft, f, &n, 1, isign, batch, stream);
}

/// F_k = sum_{j=1}^{n-1} f_j sin(pi jk/n). f_0 is ignored, and F_0 is 0.
template <class Reals>
void sinft(Reals&& f, std::int64_t n, std::int64_t batch = 1, Stream stream = {}) {
  detail::run_in_place<false>(detail::Routine::sinft, f, &n, 1, 1, batch, stream);
}

/// On n+1 values: F_k = (f_0 + (-1)^k f_n) / 2 + sum_{j=1}^{n-1} f_j cos(pi jk/n).
template <class Reals>
void cosft1(Reals&& f, std::int64_t n, std::int64_t batch = 1, Stream stream = {}) {
  detail::run_in_place<false>(detail::Routine::cosft1, f, &n, 1, 1, batch, stream);
}

/// +1: F_k = sum_j f_j cos(pi k (j + 1/2) / n). -1: f_j = F_0 / 2 + sum_{k>0} F_k cos(pi k (j + 1/2) / n).
template <class Reals>
void cosft2(Reals&& f, std::int64_t n, int isign, std::int64_t batch = 1, Stream stream = {}) {
  detail::run_in_place<false>(detail::Routine::cosft2, f, &n, 1, isign, batch, stream);
}

}  // namespace qw::classic
