// A vector of `width` complex numbers with their parts in turn, and the shared arithmetic on it.

template <int width>
using Tag = hn::FixedTag<Real, 2 * std::size_t{width}>;

/// A real factor for each part.
template <int width>
struct Interleaved {
  hn::Vec<Tag<width>> parts;

  static Interleaved all(Real value) { return {hn::Set(Tag<width>{}, value)}; }
};

template <class V>
V splat(double value) {
  return V::all(static_cast<Real>(value));
}

#include "host/math/complex.inl"

template <int width>
struct Complex<Interleaved<width>> {
  hn::Vec<Tag<width>> parts;
};

template <int width>
using Numbers = Complex<Interleaved<width>>;

template <int width>
Numbers<width> load_numbers(const Real* from) {
  return {hn::LoadU(Tag<width>{}, from)};
}

template <int width>
void store_numbers(const Numbers<width>& value, Real* to) {
  hn::StoreU(value.parts, Tag<width>{}, to);
}

/// Highway names few shuffles of two vectors, and compilers choose well among the instructions for any.
template <class Pick, int reals, class V, int... lane>
V pick_lanes(V a, V b, std::integer_sequence<int, lane...> /*lanes*/) {
  // A register can be longer than the vector in it.
  constexpr int skipped = static_cast<int>(sizeof...(lane)) - reals;
  constexpr std::array<int, sizeof...(lane)> from{
      (Pick{}(lane % reals) + Pick{}(lane % reals) / reals * skipped)...};
#if __has_builtin(__builtin_shufflevector)
  return V{__builtin_shufflevector(a.raw, b.raw, from[lane]...)};
#else
  return V{__builtin_shuffle(a.raw, b.raw, decltype(a.raw < b.raw){from[lane]...})};
#endif
}

/// Real i of the result is real pick(i) of a followed by b.
template <int width, class Pick>
Numbers<width> shuffled(const Numbers<width>& a, const Numbers<width>& b, Pick /*pick*/) {
  return {pick_lanes<Pick, 2 * width>(a.parts, b.parts,
                                      std::make_integer_sequence<int, sizeof(a.parts) / sizeof(Real)>{})};
}

template <int width>
Numbers<width> swap_parts(const Numbers<width>& a) {
  return shuffled(a, a, [](int i) { return i ^ 1; });
}

template <int width>
Numbers<width> reverse_numbers(const Numbers<width>& a) {
  return shuffled(a, a, [](int i) { return i ^ (2 * width - 2); });
}

template <int width>
Numbers<width> reverse_reals(const Numbers<width>& a) {
  return shuffled(a, a, [](int i) { return i ^ (2 * width - 1); });
}

/// One factor for real parts, and another for imaginary parts.
template <int width>
Interleaved<width> by_part(Real real, Real imaginary) {
  return {shuffled<width>({hn::Set(Tag<width>{}, real)}, {hn::Set(Tag<width>{}, imaginary)}, [](int i) {
            return i + i % 2 * 2 * width;
          }).parts};
}

template <int width>
Numbers<width> operator+(const Numbers<width>& a, const Numbers<width>& b) {
  return {a.parts + b.parts};
}

template <int width>
Numbers<width> operator-(const Numbers<width>& a, const Numbers<width>& b) {
  return {a.parts - b.parts};
}

template <int width>
Numbers<width> operator*(const Numbers<width>& a, const Interleaved<width>& factor) {
  return {a.parts * factor.parts};
}

// These two products are exact, and the sum that follows takes them in at no cost.

template <int width>
Numbers<width> conj(const Numbers<width>& a) {
  return a * by_part<width>(1, -1);
}

template <int width>
Numbers<width> times_minus_i(const Numbers<width>& a) {
  return conj(swap_parts(a));
}

template <int width>
Numbers<width> plus_i(const Numbers<width>& a, const Numbers<width>& b) {
#if HWY_TARGET == HWY_AVX2
  // This overwrites neither operand, so minus_i() of the same two needs no copy.
  const auto swapped = swap_parts(b).parts.raw;
  constexpr bool is_float = sizeof(Real) == 4;
  if constexpr (sizeof(a) == 16 && is_float) return {{_mm_addsub_ps(a.parts.raw, swapped)}};
  if constexpr (sizeof(a) == 16 && !is_float) return {{_mm_addsub_pd(a.parts.raw, swapped)}};
  if constexpr (sizeof(a) == 32 && is_float) return {{_mm256_addsub_ps(a.parts.raw, swapped)}};
  if constexpr (sizeof(a) == 32 && !is_float) return {{_mm256_addsub_pd(a.parts.raw, swapped)}};
#else
  return a - times_minus_i(b);
#endif
}

template <int width>
Numbers<width> minus_i(const Numbers<width>& a, const Numbers<width>& b) {
  Numbers<width> first = a;
#if HWY_TARGET == HWY_AVX2
  // Its plus_i() always goes with it, and is to come first.
  asm("" : "+x"(first.parts.raw) : "x"(plus_i(a, b).parts.raw));
#endif
  return first + times_minus_i(b);
}

/// a (re + i im)
template <int width>
Numbers<width> product(const Numbers<width>& a, const Interleaved<width>& re, const Interleaved<width>& im) {
  const Numbers<width> crossed = swap_parts(a) * im;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const auto fused = [&](auto instruction) {
    return Numbers<width>{{instruction(a.parts.raw, re.parts.raw, crossed.parts.raw)}};
  };
#define QW_FUSED(name) fused([](auto... operands) { return name(operands...); })
  constexpr bool is_float = sizeof(Real) == 4;
  if constexpr (sizeof(a) == 16 && is_float) return QW_FUSED(_mm_fmaddsub_ps);
  if constexpr (sizeof(a) == 16 && !is_float) return QW_FUSED(_mm_fmaddsub_pd);
  if constexpr (sizeof(a) == 32 && is_float) return QW_FUSED(_mm256_fmaddsub_ps);
  if constexpr (sizeof(a) == 32 && !is_float) return QW_FUSED(_mm256_fmaddsub_pd);
  if constexpr (sizeof(a) == 64 && is_float) return QW_FUSED(_mm512_fmaddsub_ps);
  if constexpr (sizeof(a) == 64 && !is_float) return QW_FUSED(_mm512_fmaddsub_pd);
#undef QW_FUSED
#else
  return a * re - conj(crossed);
#endif
}

template <int width>
Numbers<width> operator*(const Numbers<width>& a, const Numbers<width>& b) {
  return product<width>(a, {shuffled(b, b, [](int i) { return i & ~1; }).parts},
                        {shuffled(b, b, [](int i) { return i | 1; }).parts});
}

/// Every other real, each twice. On x86 the load itself does that.
template <int width>
Interleaved<width> load_doubled(const Real* from) {
  const Numbers<width> loaded = load_numbers<width>(from);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  constexpr bool is_float = sizeof(Real) == 4;
  if constexpr (sizeof(loaded) == 32 && is_float) return {{_mm256_moveldup_ps(loaded.parts.raw)}};
  if constexpr (sizeof(loaded) == 32 && !is_float) return {{_mm256_movedup_pd(loaded.parts.raw)}};
  if constexpr (sizeof(loaded) == 64 && is_float) return {{_mm512_moveldup_ps(loaded.parts.raw)}};
  if constexpr (sizeof(loaded) == 64 && !is_float) return {{_mm512_movedup_pd(loaded.parts.raw)}};
#endif
  return {shuffled(loaded, loaded, [](int i) { return i & ~1; }).parts};
}

/// Times the numbers in a table, of which it also reads the next real.
template <int width>
Numbers<width> times_each(const Numbers<width>& a, const Real* table) {
  return product(a, load_doubled<width>(table), load_doubled<width>(table + 1));
}

/// Times the numbers in a table that has two vectors for them, which the products take straight from memory:
/// each real part twice, and then each imaginary part as -im, im.
template <int width>
Numbers<width> times_spread(const Numbers<width>& a, const Real* table) {
  return {a.parts * load_numbers<width>(table).parts +
          swap_parts(a).parts * load_numbers<width>(table + 2 * width).parts};
}

/// Times one number.
template <int width>
Numbers<width> times_one(const Numbers<width>& a, const Real* number) {
  return product(a, Interleaved<width>::all(number[0]), Interleaved<width>::all(number[1]));
}

/// The form of rotate() for these vectors.
template <int k, int n, int width>
Numbers<width> rotate(const Numbers<width>& a) {
  constexpr auto cosine = static_cast<Real>(cos_turn<k, n>);
  constexpr auto sine = static_cast<Real>(sin_turn<k, n>);
  if constexpr (k % n == 0) {
    return a;
  } else if constexpr (4 * k == n) {
    return times_minus_i(a);
  } else if constexpr (8 * k == n) {
    return (a + times_minus_i(a)) * Interleaved<width>::all(cosine);
  } else if constexpr (8 * k == 3 * n) {
    return plus_i(a, a) * Interleaved<width>::all(cosine);
  } else {
    return a * Interleaved<width>::all(cosine) + swap_parts(a) * by_part<width>(sine, -sine);
  }
}

#include "host/math/butterflies.inl"

/// Number j of vector i changes places with number i of vector j. It stops after the squares of `side`.
template <int width, int side = width, int distance = 1>
void transpose(Numbers<width>* rows) {
  if constexpr (distance < side) {
    unrolled<side>([&](auto i) {
      if constexpr ((decltype(i)::value & distance) == 0) {
        const Numbers<width> a = rows[i];
        const Numbers<width> b = rows[i + distance];
        rows[i] =
            shuffled(a, b, [](int r) { return (r / 2 & distance) == 0 ? r : r + 2 * (width - distance); });
        rows[i + distance] =
            shuffled(a, b, [](int r) { return r + 2 * ((r / 2 & distance) == 0 ? distance : width); });
      }
    });
    transpose<width, side, 2 * distance>(rows);
  }
}
