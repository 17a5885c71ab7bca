// One instruction set's vector of `Real`, with the shared arithmetic on it.
// Like the other files here, it is included once for each instruction set, inside that set's namespace.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<Real>;
using Vec = hn::Vec<Tag>;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag{}));

/// Whether this instruction set is worth the time that specialised kernels take to compile.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_SSSE3
inline constexpr bool is_main_target = false;
#else
inline constexpr bool is_main_target = true;
#endif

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

/// Evenly spaced rows. A compiler that saw that they are the same for every butterfly would work out all
/// their offsets first, and keep them on the stack.
template <class Pointer>
class Spaced {
 public:
  QW_INLINE Spaced(Pointer first, std::int64_t reals)
      : first_(reinterpret_cast<Bytes>(first)), step_(reals * std::int64_t{sizeof(Real)}) {
    asm volatile("" : "+r"(step_), "+r"(first_));
  }

  /// Four rows share a pointer, and are at addresses that an instruction can name.
  template <int r>
  QW_INLINE Pointer operator[](Index<r> /*index*/) const {
    return reinterpret_cast<Pointer>(first_ + r / 4 * 4 * step_ + r % 4 * step_);
  }

 private:
  using Bytes = std::conditional_t<std::is_const_v<std::remove_pointer_t<Pointer>>, const char*, char*>;

  Bytes first_;
  std::int64_t step_;
};

/// Asks for the cache lines of `reals` reals.
template <int reals, bool writing>
QW_INLINE void prefetch(const Real* from) {
  constexpr int line = 64 / sizeof(Real);
  unrolled<(reals + line - 1) / line>([&](auto i)
                                          QW_INLINE_LAMBDA { __builtin_prefetch(from + i * line, writing); });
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
