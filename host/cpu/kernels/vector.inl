// One instruction set's vector of `Real`, with the shared arithmetic on it.

using Tag = hn::ScalableTag<Real>;
using Vec = hn::Vec<Tag>;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag{}));

template <class V>
QW_INLINE V splat(double value) {
  if constexpr (std::is_same_v<V, Real>) {
    return static_cast<Real>(value);
  } else {
    return hn::Set(Tag{}, static_cast<Real>(value));
  }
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

/// Calls body(panel, item) for every item in every panel.
template <class Item, class Body>
QW_INLINE void for_each_item(const Item* items, std::int64_t count, const Panels<Real>& panels,
                             const Body& body) {
  const auto [data, pitch, panel_count] = panels;
  for (Real* panel = data; panel != data + panel_count * pitch; panel += pitch) {
    for (const Item* item = items; item != items + count; ++item) body(panel, *item);
  }
}
