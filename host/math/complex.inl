// Complex arithmetic over a value type V: a scalar in a kernel, a vector of lanes on the CPU.
//
// There is no include guard, because Highway compiles this once for each instruction set, inside that set's
// namespace. The including file provides "host/math/portable.hpp", the operators + - * and unary - on V, and
// `template <class V> V splat(double)`, which gives a constant in every lane.

template <class V>
struct Complex {
  V re;
  V im;
};

template <class V>
QW_INLINE Complex<V> operator+(const Complex<V>& a, const Complex<V>& b) {
  return {a.re + b.re, a.im + b.im};
}

template <class V>
QW_INLINE Complex<V> operator-(const Complex<V>& a, const Complex<V>& b) {
  return {a.re - b.re, a.im - b.im};
}

template <class V>
QW_INLINE Complex<V> operator*(const Complex<V>& a, const Complex<V>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

template <class V>
QW_INLINE Complex<V> operator*(const Complex<V>& a, const V& factor) {
  return {a.re * factor, a.im * factor};
}

template <class V>
QW_INLINE Complex<V> conj(const Complex<V>& a) {
  return {a.re, -a.im};
}

/// a + i b
template <class V>
QW_INLINE Complex<V> plus_i(const Complex<V>& a, const Complex<V>& b) {
  return {a.re - b.im, a.im + b.re};
}

/// a - i b
template <class V>
QW_INLINE Complex<V> minus_i(const Complex<V>& a, const Complex<V>& b) {
  return {a.re + b.im, a.im - b.re};
}

/// coarse * (1 + fine). With `fine` small, this rounds hardly more than one table entry does.
template <class V>
QW_INLINE Complex<V> refine(const Complex<V>& coarse, const Complex<V>& fine) {
  return coarse + coarse * fine;
}

/// The step between a real DFT of 2m points and a complex one of m, in either direction, on terms k and m-k:
/// with e = a + conj b and t = factor (a - conj b), a becomes e + t and b becomes conj(e - t).
template <class V>
QW_INLINE void mirror_butterfly(Complex<V>& a, Complex<V>& b, const Complex<V>& factor) {
  const Complex<V> even{a.re + b.re, a.im - b.im};
  const Complex<V> odd = factor * Complex<V>{a.re - b.re, a.im + b.im};
  a = even + odd;
  b = {even.re - odd.re, odd.im - even.im};
}

/// From terms k and -k of the DFT of a + i b, term k of the DFTs of the real sequences a and b.
template <class V>
QW_INLINE void separate_spectra(const Complex<V>& term, const Complex<V>& mirror, Complex<V> (&spectra)[2]) {
  const Complex<V> half = term * splat<V>(0.5);
  const Complex<V> partner = conj(mirror) * splat<V>(0.5);
  spectra[0] = half + partner;
  spectra[1] = {half.im - partner.im, partner.re - half.re};
}
