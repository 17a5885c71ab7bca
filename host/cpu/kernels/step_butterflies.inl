// The steps that are stages of butterflies.

using RealStep = Step<Real>;

/// Calls body(source, destination) for each item.
template <class Body>
void for_each_item(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                   const Body& body) {
  for (;; source += step.source_pitch, destination += step.destination_pitch) {
    body(source, destination);
    if (--items == 0) return;
  }
}

/// Calls body(source, destination, table) for each of the offsets in each item.
template <class Body>
void for_each_place(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                    const Real* ahead, const Body& body) {
  for_each_item(step, source, destination, items, [&](const Real* from, Real* to) {
    const Offsets* at = step.begin;
    do {
      if (HWY_UNLIKELY(ahead != nullptr)) {
        const Real* line = std::exchange(ahead, ahead + step.ahead_reals);
#pragma GCC unroll 1
        for (; line < ahead; line += 64 / sizeof(Real)) __builtin_prefetch(line);
      }
      body(from + at->source, to + at->destination, step.table + at->table);
    } while (++at != step.end);
  });
}

template <int width>
Interleaved<width> scales_of(const RealStep& step) {
  return by_part<width>(step.scales[0], step.scales[1]);
}

/// The butterfly whose point 0 is at `source`.
template <int radix, int width, class Store>
void butterfly_at(const RealStep& step, const Real* source, const Store& store) {
  const Spaced points(source + step.source_start, step.source_stride);
  stream_butterfly<radix>([&](auto r) { return load_numbers<width>(r == 0 ? source : points[r]); }, store);
}

/// What multiplies the results of a butterfly.
enum class Factors : std::uint8_t { none, scales, twiddles };

template <int radix, int width, Factors factors>
HWY_FLATTEN void run_stage(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                           const Real* ahead) {
  const Interleaved<width> scales = scales_of<width>(step);
  for_each_place(step, source, destination, items, ahead,
                 [&](const Real* from, Real* to, const Real* twiddles) {
                   const Spaced results(to, step.destination_stride);
                   butterfly_at<radix, width>(step, from, [&](auto k, Numbers<width> result) {
                     if constexpr (factors == Factors::scales) {
                       result = result * scales;
                     } else if constexpr (factors == Factors::twiddles && decltype(k)::value > 0) {
                       result = times_one(result, twiddles + 2 * (k - 1));
                     }
                     store_numbers(result, results[k]);
                   });
                 });
}

/// Of results `first` to `first + count - 1`, the one that stream_butterfly() hands over last.
constexpr int last_ready(int radix, int first, int count) {
  const int factor = radix == 4 ? 1 : choose_butterfly_factor(radix);
  int last = first;
  for (int k = first; k < first + count; ++k) last = k % factor >= last % factor ? k : last;
  return last;
}

/// Calls put(number, first result) for each group of `size` results that result k completes. The last group
/// may overlap the one before it.
template <int radix, int size, int k, class Put>
void put_groups(const Put& put) {
  constexpr int first = k / size * size;
  if constexpr (first + size < radix && last_ready(radix, first, size) == k) put(k / size, first);
  if constexpr (last_ready(radix, radix - size, size) == k) put((radix - 1) / size, radix - size);
}

/// With two levels, the twiddles are each one number for all lanes, and the table starts with what refines
/// them.
template <int radix, int width, bool two_levels>
HWY_FLATTEN void run_transposed(const RealStep& step, const Real* source, Real* destination,
                                std::int64_t items, const Real* ahead) {
  for_each_place(step, source, destination, items, ahead,
                 [&](const Real* from, Real* to, const Real* twiddles) {
                   const Spaced rows(to, step.destination_stride);
                   Numbers<width> results[radix];
                   const auto put = [&](int group, int first) {
                     Numbers<width> square[width];
                     unrolled<width>([&](auto i) { square[i] = results[first + i]; });
                     transpose(square);
                     unrolled<width>([&](auto i) { store_numbers(square[i], rows[i] + 2 * width * group); });
                   };
                   butterfly_at<radix, width>(step, from, [&](auto k, Numbers<width> result) {
                     if constexpr (decltype(k)::value > 0 && two_levels) {
                       result = times_one(result + times_spread(result, step.table + 4 * width * (k - 1)),
                                          twiddles + 2 * (k - 1));
                     } else if constexpr (decltype(k)::value > 0) {
                       result = times_spread(result, twiddles + 4 * width * (k - 1));
                     }
                     results[k] = result;
                     put_groups<radix, width, decltype(k)::value>(put);
                   });
                 });
}

/// The items are the lanes. If too few are left, the spare lanes repeat the last one.
template <int radix, int width>
HWY_FLATTEN void run_rows(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                          const Real* next) {
  constexpr int block = 8 / sizeof(Real);                                         // the numbers in 128 bits
  constexpr int ahead = width * (1 + 1024 / (2 * radix * width * sizeof(Real)));  // in items
  const Interleaved<width> signs = by_part<width>(1, step.source_sign);
  const Interleaved<width> scales = scales_of<width>(step);
  for (; items > 0;
       items -= width, source += width * step.source_pitch, destination += width * step.destination_pitch) {
    // The lines are read a little of each at a time, which the processor does not see as a stream.
    if (next != nullptr) {
      prefetch<2 * radix * width, false>(source + ahead * step.source_pitch);
      prefetch<2 * radix * width, true>(destination + ahead * step.destination_pitch);
    }
    const Real* from[width];
    Real* to[width];
    unrolled<width>([&](auto lane) {
      const std::int64_t item = lane == 0 ? 0 : std::min<std::int64_t>(lane, items - 1);
      from[lane] = source + item * step.source_pitch;
      to[lane] = destination + item * step.destination_pitch;
    });
    Numbers<width> results[radix];
    const auto put = [&](int /*group*/, int first) {
      Numbers<width> blocks[block];
      unrolled<block>([&](auto i) { blocks[i] = results[first + i]; });
      transpose<width, block>(blocks);
      unrolled<block>([&](auto i) {
        store_blocks(Tag<width>{}, blocks[i].parts, [&](int b) { return to[b * block + i] + 2 * first; });
      });
    };
    stream_butterfly<radix>(
        [&](auto r) {
          constexpr int first = std::min(decltype(r)::value / block * block, radix - block);
          Numbers<width> blocks[block];
          unrolled<block>([&](auto i) {
            blocks[i] = {load_blocks(Tag<width>{}, [&](int b) { return from[b * block + i] + 2 * first; })};
          });
          transpose<width, block>(blocks);
          return blocks[r - first] * signs;
        },
        [&](auto k, const Numbers<width>& result) {
          results[k] = result * scales;
          put_groups<radix, block, decltype(k)::value>(put);
        });
  }
}

template <int width, bool twiddled>
HWY_FLATTEN void run_prime(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                           const Real* ahead) {
  const Interleaved<width> scales = scales_of<width>(step);
  for_each_place(
      step, source, destination, items, ahead, [&](const Real* from, Real* to, const Real* twiddles) {
        prime_butterfly<step_prime_block, Interleaved<width>>(
            step.length, step.table,
            [&](std::int64_t r) {
              return load_numbers<width>(r == 0 ? from : from + step.source_start + r * step.source_stride);
            },
            [&](std::int64_t k, Numbers<width> result) {
              if (!twiddled) result = result * scales;
              if (twiddled && k > 0) result = times_one(result, twiddles + 2 * (k - 1));
              store_numbers(result, to + k * step.destination_stride);
            });
      });
}

/// Vectors narrower than the widest are for short lines and for what is
/// left over, and need fewer kernels.
template <int radix, int width>
constexpr StepKernels<Real>::Radix radix_steps() {
  constexpr bool basic = (radix >= 2 && radix <= 5) || radix == 8;
  constexpr bool small = basic || (is_main_target && radix >= 2 && radix <= largest_butterfly);
  constexpr bool large =
      is_main_target && width == widest &&
      (radix == 18 || radix == 20 || radix == 24 || radix == 25 || radix == 28 || radix == 30 || radix == 32);
  StepKernels<Real>::Radix kernels{};
  if constexpr (small || large) kernels.last = run_stage<radix, width, Factors::scales>;
  if constexpr (is_main_target && width == widest && radix % 2 == 0 && radix >= 4 && (small || radix == 32))
    kernels.unscaled = run_stage<radix, width, Factors::none>;
  if constexpr (small && (width == widest || radix <= 8 || radix == 11 || radix == 13))
    kernels.twiddled = run_stage<radix, width, Factors::twiddles>;
  if constexpr (width > 1 && radix >= width &&
                ((small && (width == widest || radix <= 10)) || (large && radix == 32)))
    kernels.transposed = run_transposed<radix, width, false>;
  if constexpr (width > 1 && width == widest && small && radix >= width &&
                (radix == 4 || radix == 8 || radix == 16))
    kernels.long_transposed = run_transposed<radix, width, true>;
  if constexpr (width > 1 && width == widest && (small || large)) kernels.rows = run_rows<radix, width>;
  return kernels;
}
