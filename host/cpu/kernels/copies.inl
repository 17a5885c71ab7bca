// Lines into panels and back. There are three ways: vectors of neighbouring lines, transposed runs of
// contiguous lines, and, for any other layout or an incomplete group, one real at a time.

/// Strided rows defeat the hardware's prefetcher.
inline constexpr std::int64_t rows_ahead = 6;

template <bool complex>
void load_neighbours(const Copy<Real>& copy, const Real* array, const Group* groups,
                     const Panels<Real>& panels) {
  const Vec sign = broadcast(copy.imaginary_scale);
  const std::int64_t stride = copy.stride;
  for (std::int64_t element = 0; element < copy.elements; ++element, array += stride) {
    Real* row = panels.data + copy.slots[complex ? 2 * element : element];
    for (std::int64_t p = 0; p < panels.count; ++p, row += panels.pitch) {
      if (groups[p].lanes != lanes) continue;
      const Real* from = array + groups[p].offset[0];
      __builtin_prefetch(from + rows_ahead * stride);
      if constexpr (complex) {
        if constexpr (sizeof(Term) > 64) __builtin_prefetch(from + rows_ahead * stride + lanes);
        const Term term = load_interleaved(from);
        store_row({term.re, term.im * sign}, row);
      } else {
        store_vector(load_vector(from), row);
      }
    }
  }
}

template <bool complex>
void store_neighbours(const Copy<Real>& copy, const Panels<Real>& panels, const Group* groups, Real* array) {
  const Vec real_scale = broadcast(copy.real_scale);
  const Vec imaginary_scale = broadcast(copy.imaginary_scale);
  const std::int64_t stride = copy.stride;
  const std::int64_t elements = copy.elements;
  const Slot* slots = copy.slots;
  const auto [data, pitch, count] = panels;
  for (std::int64_t element = 0; element < elements; ++element, array += stride) {
    const Real* row = data + slots[complex ? 2 * element : element];
    for (std::int64_t p = 0; p < count; ++p, row += pitch) {
      if (groups[p].lanes != lanes) continue;
      Real* to = array + groups[p].offset[1];
      __builtin_prefetch(to + rows_ahead * stride, 1);
      if constexpr (complex) {
        if constexpr (sizeof(Term) > 64) __builtin_prefetch(to + rows_ahead * stride + lanes, 1);
        const Term term = load_row(row);
        store_interleaved({term.re * real_scale, term.im * imaginary_scale}, to);
      } else {
        store_vector(load_vector(row) * real_scale, to);
      }
    }
  }
}

#if HWY_TARGET != HWY_SCALAR

// A transposition takes 128 bits from each line. Loading them straight into place leaves only shuffles within
// 128-bit blocks, which are cheap everywhere.

inline constexpr int granule = 16 / sizeof(Real);

/// Block b of the result comes from `from + b * step`.
template <class D>
QW_INLINE hn::Vec<D> load_blocks(D d, const Real* from, std::int64_t step) {
  constexpr auto blocks = static_cast<std::int64_t>(hn::MaxLanes(D{})) / granule;
  if constexpr (blocks == 1) {
    return hn::LoadU(d, from);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_blocks(half, from + blocks / 2 * step, step), load_blocks(half, from, step));
  }
}

template <class D>
QW_INLINE void store_blocks(D d, hn::Vec<D> value, Real* to, std::int64_t step) {
  constexpr auto blocks = static_cast<std::int64_t>(hn::MaxLanes(D{})) / granule;
  if constexpr (blocks == 1) {
    hn::StoreU(value, d, to);
  } else {
    const hn::Half<D> half;
    store_blocks(half, hn::LowerHalf(half, value), to, step);
    store_blocks(half, hn::UpperHalf(half, value), to + blocks / 2 * step, step);
  }
}

QW_INLINE void transpose_blocks(Vec (&rows)[granule]) {
  unrolled<granule / 2>([&](auto /*round*/) QW_INLINE_LAMBDA {
    Vec mixed[granule];
    unrolled<granule / 2>([&](auto i) QW_INLINE_LAMBDA {
      mixed[2 * i] = hn::InterleaveLower(Tag{}, rows[i], rows[i + granule / 2]);
      mixed[2 * i + 1] = hn::InterleaveUpper(Tag{}, rows[i], rows[i + granule / 2]);
    });
    unrolled<granule>([&](auto i) QW_INLINE_LAMBDA { rows[i] = mixed[i]; });
  });
}

/// Calls body(first real) for runs that cover a line. The last may overlap the one before it.
template <class Body>
QW_INLINE void for_each_granule(std::int64_t reals, const Body& body) {
  for (std::int64_t first = 0; first < reals; first += granule) body(std::min(first, reals - granule));
}

void load_contiguous(const Copy<Real>& copy, std::int64_t reals, const Real* lines, Real* panel) {
  const Vec sign = broadcast(copy.complex ? copy.imaginary_scale : 1);
  const std::int64_t apart = copy.lane_stride;
  const Slot* slots = copy.slots;
  for_each_granule(reals, [&](std::int64_t first) QW_INLINE_LAMBDA {
    Vec rows[granule];
    unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
      rows[i] = load_blocks(Tag{}, lines + first + i * apart, granule * apart);
    });
    transpose_blocks(rows);
    unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
      store_vector(i % 2 == 1 ? rows[i] * sign : rows[i], panel + slots[first + i]);
    });
  });
}

void store_contiguous(const Copy<Real>& copy, std::int64_t reals, const Real* panel, Real* lines) {
  const Vec scales[2] = {broadcast(copy.real_scale),
                         broadcast(copy.complex ? copy.imaginary_scale : copy.real_scale)};
  const std::int64_t apart = copy.lane_stride;
  const Slot* slots = copy.slots;
  for_each_granule(reals, [&](std::int64_t first) QW_INLINE_LAMBDA {
    Vec rows[granule];
    unrolled<granule>(
        [&](auto i) QW_INLINE_LAMBDA { rows[i] = load_vector(panel + slots[first + i]) * scales[i % 2]; });
    transpose_blocks(rows);
    unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
      store_blocks(Tag{}, rows[i], lines + first + i * apart, granule * apart);
    });
  });
}

#endif

/// Lanes with no line get zeros, which are quick to compute with.
void load_singly(const Copy<Real>& copy, const Real* const (&parts)[2], int count, Real* panel) {
  const int width = copy.complex ? 2 : 1;
  for (std::int64_t element = 0; element < copy.elements; ++element) {
    for (int part = 0; part < width; ++part) {
      Real* row = panel + copy.slots[width * element + part];
      const Real* from = parts[part] + element * copy.stride;
      const Real sign = part == 0 ? 1 : copy.imaginary_scale;
      store_vector(hn::Zero(Tag{}), row);
      for (int lane = 0; lane < count; ++lane) row[lane] = from[lane * copy.lane_stride] * sign;
    }
  }
}

void store_singly(const Copy<Real>& copy, const Real* panel, int count, Real* const (&parts)[2]) {
  const int width = copy.complex ? 2 : 1;
  for (std::int64_t element = 0; element < copy.elements; ++element) {
    for (int part = 0; part < width; ++part) {
      const Real* row = panel + copy.slots[width * element + part];
      Real* to = parts[part] + element * copy.stride;
      const Real scale = part == 0 ? copy.real_scale : copy.imaginary_scale;
      for (int lane = 0; lane < count; ++lane) to[lane * copy.lane_stride] = row[lane] * scale;
    }
  }
}

enum class Way : std::uint8_t { neighbours, contiguous, singly };

QW_INLINE Way way_of(const Copy<Real>& copy, const Real* real, const Real* imaginary) {
  const int width = copy.complex ? 2 : 1;
  if (copy.complex && imaginary != real + 1) return Way::singly;
  if (copy.lane_stride == width) return Way::neighbours;
#if HWY_TARGET != HWY_SCALAR
  if (copy.stride == width && copy.elements * width >= granule) return Way::contiguous;
#endif
  return Way::singly;
}

void load(const Copy<Real>& copy, const Real* real, const Real* imaginary, const Group* groups,
          const Panels<Real>& panels) {
  const Way way = way_of(copy, real, imaginary);
  if (way == Way::neighbours)
    (copy.complex ? load_neighbours<true> : load_neighbours<false>)(copy, real, groups, panels);
  for (std::int64_t p = 0; p < panels.count; ++p) {
    const std::int64_t offset = groups[p].offset[0];
    Real* panel = panels.data + p * panels.pitch;
    if (way == Way::singly || groups[p].lanes != lanes) {
      load_singly(copy, {real + offset, imaginary + offset}, groups[p].lanes, panel);
#if HWY_TARGET != HWY_SCALAR
    } else if (way == Way::contiguous) {
      load_contiguous(copy, copy.elements * copy.stride, real + offset, panel);
#endif
    }
  }
}

void store(const Copy<Real>& copy, const Panels<Real>& panels, const Group* groups, Real* real,
           Real* imaginary) {
  const Way way = way_of(copy, real, imaginary);
  if (way == Way::neighbours)
    (copy.complex ? store_neighbours<true> : store_neighbours<false>)(copy, panels, groups, real);
  for (std::int64_t p = 0; p < panels.count; ++p) {
    const std::int64_t offset = groups[p].offset[1];
    const Real* panel = panels.data + p * panels.pitch;
    if (way == Way::singly || groups[p].lanes != lanes) {
      store_singly(copy, panel, groups[p].lanes, {real + offset, imaginary + offset});
#if HWY_TARGET != HWY_SCALAR
    } else if (way == Way::contiguous) {
      store_contiguous(copy, copy.elements * copy.stride, panel, real + offset);
#endif
    }
  }
}
