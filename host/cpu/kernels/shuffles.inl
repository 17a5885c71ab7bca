// Everything that moves reals between lanes.

/// Reals in 128 bits, the span within which shuffles are cheap everywhere.
inline constexpr int granule = std::min<int>(16 / sizeof(Real), lanes);

#if HWY_TARGET == HWY_SCALAR

QW_INLINE Term unzip(Vec low, Vec high) { return {low, high}; }
QW_INLINE Term zip(const Term& term) { return term; }
QW_INLINE void transpose(Vec (& /*rows*/)[lanes]) {}
QW_INLINE void transpose_blocks(Vec* /*rows*/) {}

#else

/// Neighbouring complex numbers, in zipped order.
template <class V>
QW_INLINE Complex<V> unzip(V low, V high) {
  if constexpr (granule == 2) {
    return {hn::InterleaveLower(Tag{}, low, high), hn::InterleaveUpper(Tag{}, low, high)};
  } else {
    // Highway has no name for the even and odd lanes of each 128 bits.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    return {V{_mm512_shuffle_ps(low.raw, high.raw, 0x88)}, V{_mm512_shuffle_ps(low.raw, high.raw, 0xdd)}};
#elif HWY_TARGET == HWY_AVX2
    return {V{_mm256_shuffle_ps(low.raw, high.raw, 0x88)}, V{_mm256_shuffle_ps(low.raw, high.raw, 0xdd)}};
#else
    static_assert(sizeof(V) == 16);
    return {hn::ConcatEven(Tag{}, high, low), hn::ConcatOdd(Tag{}, high, low)};
#endif
  }
}

/// The reverse: `re` is the low vector.
QW_INLINE Term zip(const Term& term) {
  return {hn::InterleaveLower(Tag{}, term.re, term.im), hn::InterleaveUpper(Tag{}, term.re, term.im)};
}

/// Transposes the squares that `granule` vectors make in each 128 bits.
QW_INLINE void transpose_blocks(Vec* rows) {
  unrolled<granule / 2>([&](auto /*round*/) QW_INLINE_LAMBDA {
    Term mixed[granule / 2];
    unrolled<granule / 2>([&](auto i) QW_INLINE_LAMBDA { mixed[i] = zip({rows[i], rows[i + granule / 2]}); });
    unrolled<granule / 2>([&](auto i) QW_INLINE_LAMBDA {
      rows[2 * i] = mixed[i].re;
      rows[2 * i + 1] = mixed[i].im;
    });
  });
}

template <class V>
QW_INLINE void transpose(V (&rows)[lanes]) {
  if constexpr (lanes > 2 * granule) {
    unrolled<std::countr_zero(unsigned{lanes})>([&](auto /*round*/) QW_INLINE_LAMBDA {
      V mixed[lanes];
      unrolled<lanes / 2>([&](auto i) QW_INLINE_LAMBDA {
        mixed[i] = hn::ConcatEven(Tag{}, rows[2 * i + 1], rows[2 * i]);
        mixed[i + lanes / 2] = hn::ConcatOdd(Tag{}, rows[2 * i + 1], rows[2 * i]);
      });
      unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { rows[i] = mixed[i]; });
    });
  } else {
    transpose_blocks(rows);
    if constexpr (lanes > granule) {
      transpose_blocks(rows + granule);
      unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
        const V low = hn::ConcatLowerLower(Tag{}, rows[i + granule], rows[i]);
        rows[i + granule] = hn::ConcatUpperUpper(Tag{}, rows[i + granule], rows[i]);
        rows[i] = low;
      });
    }
  }
}

#endif

/// Vector i gets real i of each of some lines that are `apart`.
QW_INLINE void load_transposed(Vec* rows, const Real* from, std::int64_t apart) {
  unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
    rows[i] = load_blocks(Tag{}, [&](int b) QW_INLINE_LAMBDA { return from + (b * granule + i) * apart; });
  });
  transpose_blocks(rows);
}

QW_INLINE void store_transposed(Vec* rows, Real* to, std::int64_t apart) {
  transpose_blocks(rows);
  unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
    store_blocks(Tag{}, rows[i], [&](int b) QW_INLINE_LAMBDA { return to + (b * granule + i) * apart; });
  });
}

QW_INLINE Term load_zipped(const Real* from) { return unzip(load_vector(from), load_vector(from + lanes)); }
QW_INLINE void store_zipped(const Term& term, Real* to) { store_row(zip(term), to); }

/// Zipped order is symmetric, so this turns rising terms into falling ones.
QW_INLINE Term reversed(const Term& term) {
  return {hn::Reverse(Tag{}, term.re), hn::Reverse(Tag{}, term.im)};
}

/// Moves lanes between their order in memory, rising or falling, and zipped order.
class Reordering {
 public:
  QW_INLINE Reordering(bool zips, bool falling)
      : indices_(hn::SetTableIndices(Tag{}, tables[zips][falling].data())) {}

  QW_INLINE Vec operator()(Vec value) const { return hn::TableLookupLanes(value, indices_); }

 private:
  using Table = std::array<hwy::MakeSigned<Real>, lanes>;

  static constexpr auto tables = [] {
    std::array<std::array<Table, 2>, 2> all{};
    for (int lane = 0; lane < lanes; ++lane) {
      for (const int falling : {0, 1}) {
        const int place = falling != 0 ? lanes - 1 - zipped<Real>(lane, lanes) : zipped<Real>(lane, lanes);
        all[0][falling][place] = lane;
        all[1][falling][lane] = place;
      }
    }
    return all;
  }();

  decltype(hn::SetTableIndices(Tag{}, tables[0][0].data())) indices_;
};

HWY_NOINLINE Vec gather_several(const Real* from, std::int64_t step, int count) {
  Real values[lanes] = {};
  for (int i = 0; i < count; ++i) values[i] = from[i * step];
  return Reordering(true, false)(load_vector(values));
}

HWY_NOINLINE void scatter_several(Vec value, Real* to, std::int64_t step, int count) {
  Real values[lanes];
  store_vector(Reordering(false, false)(value), values);
  for (int i = 0; i < count; ++i) to[i * step] = values[i];
}

/// The first `count` of some evenly spaced reals, in zipped order. The other lanes hold nothing harmful.
QW_INLINE Vec gather(const Real* from, std::int64_t step, int count) {
  return count == 1 ? broadcast(*from) : gather_several(from, step, count);
}

QW_INLINE void scatter(Vec value, Real* to, std::int64_t step, int count) {
  if (count > 1) return scatter_several(value, to, step, count);
  *to = hn::GetLane(value);
}

/// One entry, or as a vector those from `index` on, zipped.
template <class V>
QW_INLINE Complex<V> look_up(const PhaseView<Real>& phase, std::int64_t index) {
  const auto fine = [&](std::int64_t i) QW_INLINE_LAMBDA -> Complex<V> {
    if constexpr (std::is_same_v<V, Real>) {
      return {phase.fine[i].re, phase.fine[i].im};
    } else {
      return load_zipped(&phase.fine[i].re);
    }
  };
  if (phase.coarse == nullptr) return fine(index);
  const Factor<Real>& coarse = phase.coarse[index >> phase.shift];
  return refine({splat<V>(coarse.re), splat<V>(coarse.im)},
                fine(index & ((std::int64_t{1} << phase.shift) - 1)));
}
