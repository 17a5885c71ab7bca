// Sine and cosine transforms of so few points that a product with their matrix is quicker than a DFT.

/// `half` is half the length, rounded up. With an odd length the middle element is its own mirror, and the
/// second matrix has a row or a column of zeros.
template <int half, bool mirrors_inputs>
void run_matrices(const Direct<Real>& direct, const Lines<Real>& source, const Lines<Real>& destination, std::int64_t groups) {
  const std::int64_t last = direct.length - 1;
  const std::int64_t from_stride = source.stride;
  const std::int64_t to_stride = destination.stride;
  for (const Group* group = source.groups; group != source.groups + groups; ++group) {
    const Real* from = source.real + group->offset[0];
    Real* to = destination.real + group->offset[1];
    Vec first[half];
    Vec second[half];
    unrolled<half>([&](auto j) QW_INLINE_LAMBDA {
      const Vec a = load_vector(from + (mirrors_inputs ? j : 2 * j) * from_stride);
      const Vec b = load_vector(from + (mirrors_inputs ? last - j : std::min<std::int64_t>(2 * j + 1, last)) * from_stride);
      first[j] = mirrors_inputs ? a + b : a;
      second[j] = mirrors_inputs ? a - b : b;
    });
    const Real* row = direct.matrices;
    for (std::int64_t k = 0; k < half; ++k, row += 2 * half) {
      Vec a = first[0] * broadcast(row[0]);
      Vec b = second[0] * broadcast(row[half]);
      unrolled<half - 1>([&](auto j) QW_INLINE_LAMBDA {
        a = a + first[j + 1] * broadcast(row[j + 1]);
        b = b + second[j + 1] * broadcast(row[half + j + 1]);
      });
      store_vector(mirrors_inputs ? b : a - b, to + (mirrors_inputs ? std::min(2 * k + 1, last) : last - k) * to_stride);
      store_vector(mirrors_inputs ? a : a + b, to + (mirrors_inputs ? 2 * k : k) * to_stride);
    }
  }
}

void run_direct(const Direct<Real>& direct, const Lines<Real>& source, const Lines<Real>& destination, std::int64_t groups) {
  unrolled<longest_direct / 2>([&](auto i) QW_INLINE_LAMBDA {
    constexpr int half = decltype(i)::value + 1;
    if ((direct.length + 1) / 2 != half) return;
    (direct.mirrors_inputs ? run_matrices<half, true> : run_matrices<half, false>)(direct, source, destination, groups);
  });
}
