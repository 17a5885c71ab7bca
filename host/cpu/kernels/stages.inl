// Butterfly stages. The first and the last of a DFT can work straight on the user's memory.

template <int radix>
QW_INLINE void load_rows(Term (&x)[radix], const Real* first, std::int64_t pitch) {
  unrolled<radix>([&](auto r) QW_INLINE_LAMBDA { x[r] = load_row(first + r * pitch); });
}

template <int radix>
QW_INLINE void store_twiddled(const Term (&x)[radix], const Factor<Real>* twiddles, Real* first, std::int64_t pitch) {
  store_row(x[0], first);
  unrolled<radix - 1>(
      [&](auto r) QW_INLINE_LAMBDA { store_row(x[r + 1] * broadcast(twiddles[r]), first + (r + 1) * pitch); });
}

/// Vectors for which a stage that meets an array is worth its time to compile.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_SSE4 || HWY_TARGET == HWY_SSSE3
inline constexpr bool is_main_target = false;
#else
inline constexpr bool is_main_target = true;
#endif

template <int radix>
void run_stage(const Stage<Real>& stage, const Panels<Real>& panels) {
  const auto [butterflies, count, pitch, twiddles, spacing] = stage;
  const auto [data, panel_pitch, panel_count] = panels;
  const auto run = [&](const auto& store) QW_INLINE_LAMBDA {
    for (Real* panel = data; panel != data + panel_count * panel_pitch; panel += panel_pitch) {
      for (const Butterfly* item = butterflies; item != butterflies + count; ++item) {
        Term x[radix];
        load_rows(x, panel + item->slot, pitch);
        butterfly<radix>(x);
        store(x, item->index, panel + item->slot);
      }
    }
  };
  if (twiddles != nullptr) {
    return run([&](const Term(&x)[radix], std::int32_t index, Real* first)
                   QW_INLINE_LAMBDA { store_twiddled(x, twiddles + index, first, pitch); });
  }
  run([&](const Term(&x)[radix], std::int32_t /*index*/, Real* first) QW_INLINE_LAMBDA {
    unrolled<radix>([&](auto r) QW_INLINE_LAMBDA { store_row(x[r], first + r * pitch); });
  });
}

// Where a stage meets an array, the panels are its inner loop, so that it reads or writes along the rows.

template <int radix, bool by_taps>
void run_first(const Stage<Real>& stage, const Panels<Real>& panels, const Lines<Real>& source) {
  const auto [butterflies, count, pitch, twiddles, spacing] = stage;
  const auto [data, panel_pitch, panel_count] = panels;
  const auto [real, imaginary, groups, stride, real_scale, imaginary_scale, all_taps, ahead] = source;
  const std::int64_t gap = spacing * stride;
  const Vec sign = broadcast(imaginary_scale);
  for (std::int64_t j = 0; j < count; ++j) {
    const Tap<Real>* taps = by_taps ? all_taps + 2 * radix * j : nullptr;
    Real* first = data + butterflies[j].slot;
    for (const Group* group = groups; group != groups + panel_count; ++group, first += panel_pitch) {
      Term x[radix];
      if constexpr (by_taps) {
        const auto load = [&](const Real* part, const Tap<Real>& tap) QW_INLINE_LAMBDA {
          prefetch<lanes, false>(part + tap.offset + ahead);
          return load_vector(part + tap.offset) * broadcast(tap.weight);
        };
        const Real* parts[2] = {real + group->offset[0], imaginary + group->offset[0]};
        unrolled<radix>([&](auto r) QW_INLINE_LAMBDA { x[r] = {load(parts[0], taps[2 * r]), load(parts[1], taps[2 * r + 1])}; });
      } else {
        const Real* from = real + group->offset[0] + j * stride;
        unrolled<radix>([&](auto r) QW_INLINE_LAMBDA {
          prefetch<2 * lanes, false>(from + r * gap + ahead);
          x[r] = load_zipped(from + r * gap);
          x[r].im = x[r].im * sign;
        });
      }
      butterfly<radix>(x);
      store_twiddled(x, twiddles + (radix - 1) * j, first, pitch);
    }
  }
}

template <int radix, bool by_taps>
void run_last(const Stage<Real>& stage, const Panels<Real>& panels, const Lines<Real>& destination) {
  const auto [butterflies, count, pitch, twiddles, spacing] = stage;
  const auto [data, panel_pitch, panel_count] = panels;
  const auto [real, imaginary, groups, stride, real_scale, imaginary_scale, all_taps, ahead] = destination;
  const std::int64_t gap = spacing * stride;
  const Vec scales[2] = {broadcast(real_scale), broadcast(imaginary_scale)};
  for (const Butterfly* item = butterflies; item != butterflies + count; ++item) {
    const std::int64_t k = item->index;
    const Tap<Real>* taps = by_taps ? all_taps + 2 * radix * k : nullptr;
    const Real* first = data + item->slot;
    for (const Group* group = groups; group != groups + panel_count; ++group, first += panel_pitch) {
      Term x[radix];
      load_rows(x, first, 2 * lanes);
      butterfly<radix>(x);
      if constexpr (by_taps) {
        Real* parts[2] = {real + group->offset[1], imaginary + group->offset[1]};
        unrolled<radix>([&](auto r) QW_INLINE_LAMBDA {
          store_vector(x[r].re * broadcast(taps[2 * r].weight), parts[0] + taps[2 * r].offset);
          store_vector(x[r].im * broadcast(taps[2 * r + 1].weight), parts[1] + taps[2 * r + 1].offset);
        });
      } else {
        Real* to = real + group->offset[1] + k * stride;
        unrolled<radix>([&](auto r) QW_INLINE_LAMBDA {
          prefetch<2 * lanes, true>(to + r * gap + ahead);
          store_zipped({x[r].re * scales[0], x[r].im * scales[1]}, to + r * gap);
        });
      }
    }
  }
}

/// Lines as short as one butterfly go from memory to memory through the registers.
template <int radix, bool contiguous>
void run_alone(const Lines<Real>& source, const Lines<Real>& destination, std::int64_t groups, std::array<std::int64_t, 2> apart) {
  const Lines<Real> from = source;
  const Lines<Real> to = destination;
  for (const Group* group = from.groups; group != from.groups + groups; ++group) {
    const Real* input = from.real + group->offset[0];
    Real* output = to.real + group->offset[1];
    Term x[radix];
    if constexpr (contiguous) {
      prefetch<2 * radix * lanes, false>(input + from.ahead);
      prefetch<2 * radix * lanes, true>(output + to.ahead);
    }
    constexpr int step = contiguous ? granule / 2 : 1;
    unrolled<radix / step>([&](auto i) QW_INLINE_LAMBDA {
      if constexpr (contiguous) {
        Vec rows[granule];
        load_transposed(rows, input + i * granule, apart[0]);
        unrolled<step>([&](auto r) QW_INLINE_LAMBDA { x[i * step + r] = {rows[2 * r], rows[2 * r + 1]}; });
      } else {
        x[i] = load_zipped(input + i * from.stride);
      }
    });
    unrolled<radix>([&](auto r) QW_INLINE_LAMBDA { x[r].im = x[r].im * broadcast(from.imaginary_scale); });
    butterfly<radix>(x);
    unrolled<radix / step>([&](auto i) QW_INLINE_LAMBDA {
      Vec rows[2 * step];
      unrolled<step>([&](auto r) QW_INLINE_LAMBDA {
        rows[2 * r] = x[i * step + r].re * broadcast(to.real_scale);
        rows[2 * r + 1] = x[i * step + r].im * broadcast(to.imaginary_scale);
      });
      if constexpr (contiguous) {
        store_transposed(rows, output + i * granule, apart[1]);
      } else {
        store_zipped({rows[0], rows[1]}, output + i * to.stride);
      }
    });
  }
}

/// Calls put(i, vector) with lane i of the vectors get(0), get(1), ..., both counted in zipped order.
template <class Get, class Put>
QW_INLINE void transpose_zipped(const Get& get, const Put& put) {
  Vec rows[lanes];
  unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { rows[i] = get(Index<zipped<Real>(i, lanes)>{}); });
  transpose(rows);
  unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { put(Index<zipped<Real>(i, lanes)>{}, rows[i]); });
}

/// Each line fills radix / lanes panels. Its last vector of butterflies may overlap the one before.
template <int radix, bool two_levels>
QW_INLINE void open_lines(const Opening<Real>& opening, const Panels<Real>& panels, const Lines<Real>& source) {
  const auto [columns, slots, all_twiddles, all_coarse] = opening;
  const auto [data, pitch, count] = panels;
  const std::int64_t ahead = source.ahead;
  const Vec sign = broadcast(source.imaginary_scale);
  for (std::int64_t p = 0; p < count; p += radix / lanes) {
    const Real* line = source.real + source.groups[p].offset[0];
    const Real* twiddles = all_twiddles;
    const Factor<Real>* coarse = all_coarse;
    for (std::int64_t next = 0; next < columns; next += lanes) {
      const std::int64_t j = std::min(next, columns - lanes);
      Term x[radix];
      unrolled<radix>([&](auto r) QW_INLINE_LAMBDA {
        const Real* from = line + 2 * (j + r * columns);
        prefetch<2 * lanes, false>(from + ahead);
        x[r] = load_zipped(from);
        x[r].im = x[r].im * sign;
      });
      butterfly<radix>(x);
      unrolled<radix - 1>([&](auto r) QW_INLINE_LAMBDA {
        const Term twiddle = load_row(twiddles + 2 * lanes * r);
        x[r + 1] = x[r + 1] * (two_levels ? refine(broadcast(coarse[r]), twiddle) : twiddle);
      });
      if (two_levels) coarse += radix - 1;
      if (!two_levels) twiddles += 2 * lanes * (radix - 1);
      unrolled<radix / lanes>([&](auto c) QW_INLINE_LAMBDA {
        Real* rows[lanes];
        unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { rows[i] = data + (p + c) * pitch + slots[j + i]; });
        transpose_zipped([&](auto i) QW_INLINE_LAMBDA { return x[c * lanes + i].re; },
                         [&](auto i, Vec part) QW_INLINE_LAMBDA { store_vector(part, rows[i]); });
        transpose_zipped([&](auto i) QW_INLINE_LAMBDA { return x[c * lanes + i].im; },
                         [&](auto i, Vec part) QW_INLINE_LAMBDA { store_vector(part, rows[i] + lanes); });
      });
    }
  }
}

template <int radix>
void run_opening(const Opening<Real>& opening, const Panels<Real>& panels, const Lines<Real>& source) {
  if (opening.coarse != nullptr) return open_lines<radix, true>(opening, panels, source);
  open_lines<radix, false>(opening, panels, source);
}

template <int radix>
constexpr Kernels<Real>::Radix radix_kernels() {
  Kernels<Real>::Radix kernels{};
  if constexpr (radix >= 2 && radix != 12 && radix != 14 && radix != 15) {
    kernels.stage = run_stage<radix>;
    // The smallest radix of a DFT comes first, and the largest last.
    if constexpr (is_main_target && radix != 11 && radix != 13) {
      kernels.zipped = {run_first<radix, false>, run_last<radix, false>};
      kernels.tapped = {run_first<radix, true>, run_last<radix, true>};
    }
    if constexpr (is_main_target && radix % 4 == 0) kernels.alone = {run_alone<radix, false>, run_alone<radix, true>};
    if constexpr (lanes > 1 && radix % lanes == 0 && (radix == 4 || radix == 8 || radix == lanes))
      kernels.opening = run_opening<radix>;
  }
  return kernels;
}
