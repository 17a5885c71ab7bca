// The steps around butterflies: transpositions, the pair step, products and copies.

/// Takes `width` rows of the first pass, or twice as many if it `joins`. steps/four_step.cpp has the
/// formulas.
template <int width, bool separates, bool joins>
HWY_FLATTEN void run_transpose(const RealStep& step, const Real* source, Real* destination,
                               std::int64_t items, const Real* /*ahead*/) {
  const Interleaved<width> signs = by_part<width>(step.source_sign, -step.source_sign);
  for_each_item(step, source, destination, items, [&](const Real* from, Real* to) {
    for (std::int64_t place = 0; place < step.end - step.begin; ++place) {
      const Offsets at = step.begin[place];
      const Offsets mirror = separates || joins ? step.mirrors[place] : at;
      const Spaced rows(from + at.source, step.source_stride);
      const Spaced mirror_rows(from + mirror.source, -step.source_stride);
      const Real* twiddles = step.table + at.table;
      const auto row = [&](auto k) {
        Numbers<width> value = load_numbers<width>(rows[k]);
        if constexpr (separates) value = value + load_numbers<width>(mirror_rows[k]) * signs;
        return times_each(value, twiddles + 2 * width * k);
      };
      const auto put = [&](Numbers<width>* square, const Spaced<Real*>& columns) {
        transpose(square);
        unrolled<width>([&](auto i) { store_numbers(square[i], columns[i]); });
      };
      Numbers<width> square[width];
      if constexpr (joins) {
        Numbers<width> mirror_square[width];
        unrolled<width>([&](auto i) {
          const Numbers<width> even = row(LoopIndex<2 * decltype(i)::value>{});
          const Numbers<width> odd = row(LoopIndex<2 * decltype(i)::value + 1>{});
          square[i] = plus_i(even, odd);
          mirror_square[i] = conj(even) + swap_parts(odd);
        });
        put(mirror_square, {to + mirror.destination, -step.destination_stride});
      } else {
        unrolled<width>([&](auto i) { square[i] = row(i); });
      }
      put(square, {to + at.destination, step.destination_stride});
    }
  });
}

template <int width>
struct Mirrored {
  Numbers<width> terms;
  Numbers<width> mirrors;  // in the order of their terms
};

/// mirror_butterfly() on terms k and length - k, with factors that include the scale. The side of the DFT has
/// no term `length`, but room for it. It can work in place, since the last vector, which may overlap the one
/// before it, is read first.
template <int width, bool packing>
HWY_FLATTEN void run_pairs(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                           const Real* /*ahead*/) {
  const std::int64_t last = 2 * std::max<std::int64_t>(step.length / 2 + 1 - width, 0);
  const std::int64_t top = 2 * (step.length + 1 - width);  // where the mirrors of the first vector are
  const Interleaved<width> scale = Interleaved<width>::all(step.scales[0]);
  const Real* factors = step.table;
  const auto joined = [&](const Mirrored<width>& pair, std::int64_t k) {
    const Numbers<width> even = (pair.terms + conj(pair.mirrors)) * scale;
    const Numbers<width> odd = times_each(pair.terms - conj(pair.mirrors), factors + k);
    return Mirrored<width>{even + odd, conj(even - odd)};
  };
  for_each_item(step, source, destination, items, [&](const Real* from, Real* to) {
    const auto load = [&](std::int64_t k) {
      return Mirrored<width>{load_numbers<width>(from + k),
                             reverse_numbers(load_numbers<width>(from + top - k))};
    };
    const auto store = [&](const Mirrored<width>& pair, std::int64_t k) {
      store_numbers(reverse_numbers(pair.mirrors), to + top - k);
      store_numbers(pair.terms, to + k);
    };
    Mirrored<width> first;
    if constexpr (packing) {
      // A real signal has no imaginary part in its first and last bins.
      const auto real_first = [](const Numbers<width>& value) {
        return shuffled(value, {hn::Zero(Tag<width>{})}, [](int i) { return i == 1 ? i + 2 * width : i; });
      };
      first = load(0);
      first = {real_first(first.terms), real_first(first.mirrors)};
    } else {
      first.terms = load_numbers<width>(from);
      first.mirrors = shuffled(first.terms, load_numbers<width>(from + top - 2),
                               [](int i) { return i < 2 ? i : 4 * width - i / 2 * 2 + i % 2; });
    }
    if (last == 0) return store(joined(first, 0), 0);
    const Mirrored<width> middle = load(last);
    store(joined(first, 0), 0);
    for (std::int64_t k = 2 * width; k < last; k += 2 * width) store(joined(load(k), k), k);
    store(joined(middle, last), last);
  });
}

enum class Reversal : std::uint8_t { none, reals, numbers };

template <int width, Reversal reversal>
HWY_FLATTEN void run_copy(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                          const Real* /*ahead*/) {
  const Interleaved<width> scales = scales_of<width>(step);
  for_each_place(step, source, destination, items, nullptr,
                 [&](const Real* from, Real* to, const Real* /*table*/) {
                   Numbers<width> value = load_numbers<width>(from);
                   if constexpr (reversal == Reversal::reals) value = reverse_reals(value);
                   if constexpr (reversal == Reversal::numbers) value = reverse_numbers(value);
                   store_numbers(value * scales, to);
                 });
}

HWY_FLATTEN void run_patch(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                           const Real* /*ahead*/) {
  const Real scale = step.scales[0];
  for_each_place(
      step, source, destination, items, nullptr,
      [&](const Real* from, Real* to, const Real* /*table*/) { *to = scale == 0 ? 0 : *from * scale; });
}

/// Calls body(source, destination, offset) for vectors that cover each item. The last may overlap.
template <int width, class Body>
void for_each_vector(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                     const Body& body) {
  const std::int64_t last = 2 * (step.length - width);
  for_each_item(step, source, destination, items, [&](const Real* from, Real* to) {
    for (std::int64_t i = 0; i < last; i += 2 * width) body(from + i, to + i, i);
    body(from + last, to + last, last);
  });
}

template <int width>
HWY_FLATTEN void run_clear(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                           const Real* /*ahead*/) {
  for_each_vector<width>(step, source, destination, items,
                         [](const Real* /*from*/, Real* to, std::int64_t /*offset*/) {
                           store_numbers<width>({hn::Zero(Tag<width>{})}, to);
                         });
}

template <int width>
HWY_FLATTEN void run_multiply(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                              const Real* /*ahead*/) {
  const Interleaved<width> signs = by_part<width>(1, step.source_sign);
  const Interleaved<width> scales = scales_of<width>(step);
  const Real* factors = step.table;
  for_each_vector<width>(
      step, source, destination, items, [&](const Real* from, Real* to, std::int64_t offset) {
        store_numbers(load_numbers<width>(from) * signs * load_numbers<width>(factors + offset) * scales, to);
      });
}
