// One instruction set's vector of `Real`, with the shared arithmetic on it.
// Like the other files here, it is included once for each instruction set, inside that set's namespace.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<Real>;
using Vec = hn::Vec<Tag>;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag{}));

template <class V>
QW_INLINE V splat(double value) {
  return hn::Set(Tag{}, static_cast<Real>(value));
}

QW_INLINE Vec operator-(Vec value) { return hn::Neg(value); }

#include "host/math/complex.inl"
// The butterflies build on the complex type.
#include "host/math/butterflies.inl"

using Term = Complex<Vec>;

QW_INLINE Vec broadcast(Real value) { return hn::Set(Tag{}, value); }
QW_INLINE Term broadcast(const Factor<Real>& value) { return {broadcast(value.re), broadcast(value.im)}; }

QW_INLINE Vec load_vector(const Real* from) { return hn::LoadU(Tag{}, from); }
QW_INLINE void store_vector(Vec value, Real* to) { hn::StoreU(value, Tag{}, to); }

QW_INLINE Term load_row(const Real* row) { return {load_vector(row), load_vector(row + lanes)}; }

QW_INLINE void store_row(const Term& term, Real* row) {
  store_vector(term.re, row);
  store_vector(term.im, row + lanes);
}

/// Asks for the cache lines of `reals` reals.
template <int reals, bool writing>
QW_INLINE void prefetch(const Real* from) {
  constexpr int line = 64 / sizeof(Real);
  unrolled<(reals + line - 1) / line>([&](auto i) QW_INLINE_LAMBDA { __builtin_prefetch(from + i * line, writing); });
}
