// DFTs of a few points held in registers, with exponent sign -1, in natural order on both sides.
//
// Included after "complex.inl", on the same terms; it also needs "host/math/constants.hpp".

template <class Body, int... i>
QW_INLINE void unrolled(const Body& body, std::integer_sequence<int, i...> /*indices*/) {
  (body(LoopIndex<i>{}), ...);
}

/// Calls body(LoopIndex<0>{}) up to body(LoopIndex<count-1>{}).
template <int count, class Body>
QW_INLINE void unrolled(const Body& body) {
  unrolled(body, std::make_integer_sequence<int, count>{});
}

/// a * exp(-2 pi i k / n), with the savings that multiples of an eighth of a turn allow.
template <int k, int n, class V>
QW_INLINE Complex<V> rotate(const Complex<V>& a) {
  if constexpr (k % n == 0) {
    return a;
  } else if constexpr (4 * k == n) {
    return {a.im, -a.re};
  } else if constexpr (8 * k == n) {
    return Complex<V>{a.re + a.im, a.im - a.re} * splat<V>(cos_turn<1, 8>);
  } else if constexpr (8 * k == 3 * n) {
    return {(a.im - a.re) * splat<V>(cos_turn<1, 8>), (a.re + a.im) * splat<V>(-cos_turn<1, 8>)};
  } else {
    return a * Complex<V>{splat<V>(cos_turn<k, n>), splat<V>(-sin_turn<k, n>)};
  }
}

template <int n, class V>
QW_INLINE void butterfly(Complex<V> (&x)[n]);

/// Odd n. With s_j = x_j + x_{n-j} and d_j = x_j - x_{n-j}, results k and n-k are
/// x_0 + sum_j s_j cos(2 pi jk/n) -+ i sum_j d_j sin(2 pi jk/n).
template <int n, class V>
QW_INLINE void odd_butterfly(Complex<V> (&x)[n]) {
  constexpr int half = n / 2;
  const Complex<V> first = x[0];
  Complex<V> sums[half];
  Complex<V> differences[half];
  unrolled<half>([&](auto j) QW_INLINE_LAMBDA {
    sums[j] = x[j + 1] + x[n - 1 - j];
    differences[j] = x[j + 1] - x[n - 1 - j];
    x[0] = x[0] + sums[j];
  });
  unrolled<half>([&](auto result) QW_INLINE_LAMBDA {
    constexpr int k = decltype(result)::value + 1;
    Complex<V> even = first + sums[0] * splat<V>(cos_turn<k, n>);
    Complex<V> odd = differences[0] * splat<V>(sin_turn<k, n>);
    unrolled<half - 1>([&](auto term) QW_INLINE_LAMBDA {
      constexpr int j = decltype(term)::value + 2;
      even = even + sums[j - 1] * splat<V>(cos_turn<j * k, n>);
      odd = odd + differences[j - 1] * splat<V>(sin_turn<j * k, n>);
    });
    x[k] = minus_i(even, odd);
    x[n - k] = plus_i(even, odd);
  });
}

/// The DFT of load(0), load(1), ..., whose results go to store(k, result). Each point is asked for when it is
/// needed and each result handed over when it is ready, which spares registers. All loads come before any
/// store.
///
/// A composite n = a b is b DFTs of a points and then a DFTs of b. Coprime factors use the index maps of Good
/// and Thomas, j = b j1 + a j2 mod n and k = (k1 mod a, k2 mod b); others those of Cooley and Tukey, with
/// twiddles.
template <int n, class Load, class Store>
QW_INLINE void stream_butterfly(const Load& load, const Store& store) {
  constexpr int a = butterfly_factor<n> == 1 || n == 4 ? n : butterfly_factor<n>;
  constexpr int b = n / a;
  decltype(load(LoopIndex<0>{})) rows[a][b];
  unrolled<b>([&](auto j2) QW_INLINE_LAMBDA {
    constexpr int second = decltype(j2)::value;
    decltype(load(LoopIndex<0>{})) column[a];
    unrolled<a>([&](auto j1) QW_INLINE_LAMBDA {
      column[j1] = load(LoopIndex<(b * decltype(j1)::value + (are_coprime<a, b> ? a : 1) * second) % n>{});
    });
    butterfly<a>(column);
    unrolled<a>([&](auto k1) QW_INLINE_LAMBDA {
      rows[k1][j2] = rotate<are_coprime<a, b> ? 0 : decltype(k1)::value * second, n>(column[k1]);
    });
  });
  unrolled<a>([&](auto k1) QW_INLINE_LAMBDA {
    butterfly<b>(rows[k1]);
    unrolled<b>([&](auto i) QW_INLINE_LAMBDA {
      constexpr int k = decltype(k1)::value + a * decltype(i)::value;
      store(LoopIndex<k>{}, rows[k1][are_coprime<a, b> ? k % b : k / a]);
    });
  });
}

template <int n, class V>
QW_INLINE void butterfly(Complex<V> (&x)[n]) {
  if constexpr (n == 2) {
    const Complex<V> difference = x[0] - x[1];
    x[0] = x[0] + x[1];
    x[1] = difference;
  } else if constexpr (n == 4) {
    const Complex<V> even_sum = x[0] + x[2];
    const Complex<V> even_difference = x[0] - x[2];
    const Complex<V> odd_sum = x[1] + x[3];
    const Complex<V> odd_difference = x[1] - x[3];
    x[0] = even_sum + odd_sum;
    x[1] = minus_i(even_difference, odd_difference);
    x[2] = even_sum - odd_sum;
    x[3] = plus_i(even_difference, odd_difference);
  } else if constexpr (butterfly_factor<n> > 1) {
    stream_butterfly<n>([&](auto j) QW_INLINE_LAMBDA { return x[j]; },
                        [&](auto k, const Complex<V>& result) QW_INLINE_LAMBDA { x[k] = result; });
  } else if constexpr (n > 1) {
    odd_butterfly<n>(x);
  }
}
