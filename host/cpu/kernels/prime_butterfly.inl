// The butterfly of an odd size that is known only at run time. It is odd_butterfly() as two loops, which take
// about radix / 2 products for each point. Up to largest_prime_radix that is quicker than a convolution.

/// `table` is from prime_table(). All loads come before any store.
template <int block, class V, class Load, class Store>
QW_INLINE void prime_butterfly(std::int64_t radix, const Real* table, const Load& load, const Store& store) {
  const std::int64_t half = radix / 2;
  Complex<V> sums[largest_prime_radix / 2];
  Complex<V> differences[largest_prime_radix / 2];
  const Complex<V> first = load(0);
  Complex<V> total = first;
  for (std::int64_t j = 0; j < half; ++j) {
    const Complex<V> term = load(j + 1);
    const Complex<V> mirror = load(radix - 1 - j);
    sums[j] = term + mirror;
    differences[j] = term - mirror;
    total = total + sums[j];
  }
  store(0, total);
  for (std::int64_t k = 1; k <= half; k += block) {
    Complex<V> even[block];
    Complex<V> odd[block];
    unrolled<block>([&](auto i) QW_INLINE_LAMBDA {
      even[i] = first + sums[0] * splat<V>(table[i]);
      odd[i] = differences[0] * splat<V>(table[block + i]);
    });
    table += 2 * block;
    for (std::int64_t j = 1; j < half; ++j, table += 2 * block) {
      unrolled<block>([&](auto i) QW_INLINE_LAMBDA { even[i] = even[i] + sums[j] * splat<V>(table[i]); });
      unrolled<block>(
          [&](auto i) QW_INLINE_LAMBDA { odd[i] = odd[i] + differences[j] * splat<V>(table[block + i]); });
    }
    unrolled<block>([&](auto i) QW_INLINE_LAMBDA {
      if (k + i > half) return;
      store(k + i, minus_i(even[i], odd[i]));
      store(radix - k - i, plus_i(even[i], odd[i]));
    });
  }
}
