// Butterfly stages. The first and the last of a DFT can work straight on the user's memory.

/// Stores results in rows of a panel, times their twiddles.
struct Twiddled {
  Spaced<Real*> rows;
  const Factor<Real>* twiddles;

  template <int r>
  QW_INLINE void operator()(LoopIndex<r> index, const Term& result) const {
    store_row(r == 0 ? result : result * broadcast(twiddles[r - 1]), rows[index]);
  }
};

template <int radix>
void run_stage(const PanelStage<Real>& stage, const Panels<Real>& panels) {
  const std::int64_t pitch = stage.pitch;
  const Factor<Real>* twiddles = stage.twiddles;
  if (twiddles != nullptr) {
    return for_each_item(stage.butterflies, stage.count, panels,
                         [&](Real* panel, const Butterfly& item) QW_INLINE_LAMBDA {
                           const Spaced rows(panel + item.slot, pitch);
                           stream_butterfly<radix>([&](auto r) QW_INLINE_LAMBDA { return load_row(rows[r]); },
                                                   Twiddled{rows, twiddles + item.index});
                         });
  }
  for_each_item(stage.butterflies, stage.count, panels,
                [&](Real* panel, const Butterfly& item) QW_INLINE_LAMBDA {
                  const Spaced rows(panel + item.slot, pitch);
                  stream_butterfly<radix>([&](auto r) QW_INLINE_LAMBDA { return load_row(rows[r]); },
                                          [&](auto r, const Term& result)
                                              QW_INLINE_LAMBDA { store_row(result, rows[r]); });
                });
}

// Where a stage meets an array, the panels are its inner loop, so that it reads or writes along the rows.

QW_INLINE Term load_ahead(const Real* from, std::int64_t ahead, const Term& scales) {
  prefetch<2 * lanes, false>(from + ahead);
  const Term term = load_zipped(from);
  return {term.re * scales.re, term.im * scales.im};
}

template <int radix, bool by_offsets>
void run_first(const PanelStage<Real>& stage, const Panels<Real>& panels, const PanelLines<Real>& source) {
  const auto [butterflies, count, pitch, twiddles, spacing, size, table] = stage;
  const auto [data, panel_pitch, panel_count] = panels;
  const auto [real, imaginary, groups, stride, real_scale, imaginary_scale, all_offsets, reach] = source;
  const std::int64_t ahead = reach;  // Clang 14 cannot capture a structured binding
  const std::int64_t gap = spacing * stride;
  const Term scales{broadcast(real_scale), broadcast(imaginary_scale)};
  for (std::int64_t j = 0; j < count; ++j) {
    const WeightedOffset<Real>* offsets = by_offsets ? all_offsets + 2 * radix * j : nullptr;
    Real* first = data + butterflies[j].slot;
    for (const LineGroup* group = groups; group != groups + panel_count; ++group, first += panel_pitch) {
      const Twiddled store{{first, pitch}, twiddles + (radix - 1) * j};
      if constexpr (by_offsets) {
        const auto load = [&](const Real* part, const WeightedOffset<Real>& place) QW_INLINE_LAMBDA {
          prefetch<lanes, false>(part + place.offset + ahead);
          return load_vector(part + place.offset) * broadcast(place.weight);
        };
        const Real* parts[2] = {real + group->offset[0], imaginary + group->offset[0]};
        stream_butterfly<radix>(
            [&](auto r) QW_INLINE_LAMBDA {
              return Term{load(parts[0], offsets[2 * r]), load(parts[1], offsets[2 * r + 1])};
            },
            store);
      } else {
        const Spaced<const Real*> rows(real + group->offset[0] + j * stride, gap);
        stream_butterfly<radix>([&](auto r) QW_INLINE_LAMBDA { return load_ahead(rows[r], ahead, scales); },
                                store);
      }
    }
  }
}

template <int radix, bool by_offsets>
void run_last(const PanelStage<Real>& stage, const Panels<Real>& panels,
              const PanelLines<Real>& destination) {
  const auto [butterflies, count, pitch, twiddles, spacing, size, table] = stage;
  const auto [data, panel_pitch, panel_count] = panels;
  const auto [real, imaginary, groups, stride, real_scale, imaginary_scale, all_offsets, reach] = destination;
  const std::int64_t ahead = reach;
  const std::int64_t gap = spacing * stride;
  const Vec scales[2] = {broadcast(real_scale), broadcast(imaginary_scale)};
  for (const Butterfly* item = butterflies; item != butterflies + count; ++item) {
    const std::int64_t k = item->index;
    const WeightedOffset<Real>* offsets = by_offsets ? all_offsets + 2 * radix * k : nullptr;
    const Real* first = data + item->slot;
    for (const LineGroup* group = groups; group != groups + panel_count; ++group, first += panel_pitch) {
      const auto load = [&](auto r) QW_INLINE_LAMBDA { return load_row(first + 2 * lanes * r); };
      if constexpr (by_offsets) {
        Real* parts[2] = {real + group->offset[1], imaginary + group->offset[1]};
        stream_butterfly<radix>(load, [&](auto r, const Term& result) QW_INLINE_LAMBDA {
          store_vector(result.re * broadcast(offsets[2 * r].weight), parts[0] + offsets[2 * r].offset);
          store_vector(result.im * broadcast(offsets[2 * r + 1].weight),
                       parts[1] + offsets[2 * r + 1].offset);
        });
      } else {
        const Spaced rows(real + group->offset[1] + k * stride, gap);
        stream_butterfly<radix>(load, [&](auto r, const Term& result) QW_INLINE_LAMBDA {
          prefetch<2 * lanes, true>(rows[r] + ahead);
          store_zipped({result.re * scales[0], result.im * scales[1]}, rows[r]);
        });
      }
    }
  }
}

void run_prime_stage(const PanelStage<Real>& stage, const Panels<Real>& panels) {
  const std::int64_t pitch = stage.pitch;
  const Factor<Real>* twiddles = stage.twiddles;
  for_each_item(
      stage.butterflies, stage.count, panels, [&](Real* panel, const Butterfly& item) QW_INLINE_LAMBDA {
        Real* rows = panel + item.slot;
        prime_butterfly<panel_prime_block, Vec>(
            stage.radix, stage.prime_table,
            [&](std::int64_t r) QW_INLINE_LAMBDA { return load_row(rows + r * pitch); },
            [&](std::int64_t k, const Term& result) QW_INLINE_LAMBDA {
              store_row(
                  twiddles == nullptr || k == 0 ? result : result * broadcast(twiddles[item.index + k - 1]),
                  rows + k * pitch);
            });
      });
}

/// steps/four_step.cpp has the formulas.
template <bool separates, bool joins>
void run_transposition(const Transposed<Real>* items, std::int64_t count, const Panels<Real>& panels) {
  for_each_item(items, count, panels, [](Real* panel, const Transposed<Real>& item) QW_INLINE_LAMBDA {
    Term results[2][2];  // by j and by k
    unrolled<joins ? 2 : 1>([&](auto k) QW_INLINE_LAMBDA {
      results[0][k] = load_row(panel + item.sources[k].slot);
      if constexpr (separates) {
        const Term term = results[0][k];
        const Term mirror = load_row(panel + item.sources[k].mirror);
        results[0][k] = {term.re + mirror.re, term.im - mirror.im};
        results[1][k] = {term.re - mirror.re, term.im + mirror.im};
      }
    });
    unrolled<separates ? 2 : 1>([&](auto j) QW_INLINE_LAMBDA {
      Term point = results[j][0] * broadcast(item.twiddles[j][0]);
      if constexpr (joins) {
        const Term next = results[j][1] * broadcast(item.twiddles[j][1]);
        store_row({point.re + next.im, next.re - point.im}, panel + item.destinations[j].mirror);
        point = plus_i(point, next);
      }
      store_row(point, panel + item.destinations[j].slot);
    });
  });
}

template <int radix>
constexpr Kernels<Real>::Radix radix_kernels() {
  Kernels<Real>::Radix kernels{};
  if constexpr (radix >= 2 && radix != 12 && radix != 14 && radix != 15) {
    kernels.stage = run_stage<radix>;
    // The smallest radix of a DFT comes first, and the largest last.
    if constexpr (is_main_target && radix != 11 && radix != 13) {
      kernels.zipped = {run_first<radix, false>, run_last<radix, false>};
      kernels.weighted = {run_first<radix, true>, run_last<radix, true>};
    }
  }
  return kernels;
}
