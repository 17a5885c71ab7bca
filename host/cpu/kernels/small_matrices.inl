// Sine and cosine transforms so short that they go from memory to memory through the registers, with no
// panel.

/// A sine or cosine transform of neighbouring lines, by two matrices of half its size. `half` is rounded up:
/// with an odd length the middle element is its own mirror, and the second matrix has a row or a column of
/// zeros.
template <int half, bool mirrors_inputs>
void run_half_matrices(const ShortLines<Real>& lines, const Real* source, Real* destination,
                       const std::array<Dimension, 2>& loops) {
  const std::int64_t last = lines.length - 1;
  const std::int64_t from_stride = lines.source_stride;
  const std::int64_t to_stride = lines.destination_stride;
  const Real* matrices = lines.matrices;
  const auto transform = [&](const Real* from, Real* to) QW_INLINE_LAMBDA {
    Vec first[half];
    Vec second[half];
    unrolled<half>([&](auto j) QW_INLINE_LAMBDA {
      const Vec a = load_vector(from + (mirrors_inputs ? j : 2 * j) * from_stride);
      const Vec b = load_vector(from + (mirrors_inputs ? last - j : std::min<std::int64_t>(2 * j + 1, last)) *
                                           from_stride);
      first[j] = mirrors_inputs ? a + b : a;
      second[j] = mirrors_inputs ? a - b : b;
    });
    const Real* row = matrices;
#pragma GCC unroll 4
    for (std::int64_t k = 0; k < half; ++k, row += 2 * half) {
      Vec a = first[0] * broadcast(row[0]);
      Vec b = second[0] * broadcast(row[half]);
      unrolled<half - 1>([&](auto j) QW_INLINE_LAMBDA {
        a = a + first[j + 1] * broadcast(row[j + 1]);
        b = b + second[j + 1] * broadcast(row[half + j + 1]);
      });
      store_vector(mirrors_inputs ? b : a - b,
                   to + (mirrors_inputs ? std::min(2 * k + 1, last) : last - k) * to_stride);
      store_vector(mirrors_inputs ? a : a + b, to + (mirrors_inputs ? 2 * k : k) * to_stride);
    }
  };
  const auto [inner, outer] = loops;
  for (std::int64_t o = 0; o < outer.length;
       ++o, source += outer.input_stride, destination += outer.output_stride) {
    for (std::int64_t i = 0; i < inner.length; ++i)
      transform(source + i * inner.input_stride, destination + i * inner.output_stride);
  }
}

template <bool mirrors_inputs>
void run_small_matrices(const ShortLines<Real>& lines, const Real* source, Real* destination,
                        const std::array<Dimension, 2>& loops) {
  unrolled<longest_direct / 2>([&](auto i) QW_INLINE_LAMBDA {
    constexpr int half = decltype(i)::value + 1;
    if ((lines.length + 1) / 2 == half)
      run_half_matrices<half, mirrors_inputs>(lines, source, destination, loops);
  });
}
