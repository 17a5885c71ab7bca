// The steps that work in place on panels.

/// Calls body(panel, item) for every item in every panel.
template <class Item, class Body>
QW_INLINE void for_each_item(const Item* items, std::int64_t count, const Panels<Real>& panels,
                             const Body& body) {
  const auto [data, pitch, panel_count] = panels;
  for (Real* panel = data; panel != data + panel_count * pitch; panel += pitch) {
    for (const Item* item = items; item != items + count; ++item) body(panel, *item);
  }
}

template <int radix, bool with_twiddles>
QW_INLINE void run_butterflies(const Stage<Real>& stage, const Panels<Real>& panels) {
  const std::int64_t pitch = stage.pitch;
  const Factor<Real>* table = stage.twiddles;
  for_each_item(stage.butterflies, stage.count, panels,
                [&](Real* panel, const Butterfly& item) QW_INLINE_LAMBDA {
                  Real* first = panel + item.slot;
                  const Factor<Real>* twiddles = with_twiddles ? table + item.twiddle : nullptr;
                  Term x[radix];
                  unrolled<radix>([&](auto r) QW_INLINE_LAMBDA { x[r] = load_row(first + r * pitch); });
                  butterfly<radix>(x);
                  unrolled<radix>([&](auto r) QW_INLINE_LAMBDA {
                    if constexpr (with_twiddles && decltype(r)::value > 0)
                      x[r] = x[r] * broadcast(twiddles[r - 1]);
                    store_row(x[r], first + r * pitch);
                  });
                });
}

template <int radix>
void run_stage(const Stage<Real>& stage, const Panels<Real>& panels) {
  if (stage.twiddles != nullptr) return run_butterflies<radix, true>(stage, panels);
  run_butterflies<radix, false>(stage, panels);
}

void run_patch(const Patch<Real>* patches, std::int64_t count, const Panels<Real>& panels) {
  for_each_item(patches, count, panels, [](Real* panel, const Patch<Real>& patch) QW_INLINE_LAMBDA {
    store_vector(
        patch.weight == 0 ? hn::Zero(Tag{}) : load_vector(panel + patch.origin) * broadcast(patch.weight),
        panel + patch.slot);
  });
}

template <bool after_dft, bool twists>
QW_INLINE Term twisted(Term term, const Factor<Real>& factor, Vec imaginary_sign) {
  if constexpr (!after_dft) term.im = term.im * imaginary_sign;
  if constexpr (twists) term = term * broadcast(factor);
  if constexpr (after_dft) term.im = term.im * imaginary_sign;
  return term;
}

template <bool after_dft>
void twist_rows(const Twist<Real>* twists, std::int64_t count, Real imaginary_sign,
                const Panels<Real>& panels) {
  const Vec sign = broadcast(imaginary_sign);
  for_each_item(twists, count, panels, [&](Real* panel, const Twist<Real>& twist) QW_INLINE_LAMBDA {
    Real* row = panel + twist.slot;
    store_row(twisted<after_dft, true>(load_row(row), twist.factor, sign), row);
  });
}

void run_twist(const Twist<Real>* twists, std::int64_t count, const EndStep<Real>& step,
               const Panels<Real>& panels) {
  (step.after_dft ? twist_rows<true> : twist_rows<false>)(twists, count, step.imaginary_sign, panels);
}

template <bool after_dft, bool twists>
void pair_rows(const Pair<Real>* pairs, std::int64_t count, Real imaginary_sign, const Panels<Real>& panels) {
  const Vec sign = broadcast(imaginary_sign);
  for_each_item(pairs, count, panels, [&](Real* panel, const Pair<Real>& pair) QW_INLINE_LAMBDA {
    Real* row = panel + pair.slot;
    Real* partner_row = panel + pair.partner_result;
    Term a = load_row(row);
    Term b = load_row(panel + pair.partner);
    if constexpr (after_dft) mirror_butterfly(a, b, broadcast(pair.factor));
    a = twisted<after_dft, twists>(a, pair.twists[0], sign);
    b = twisted<after_dft, twists>(b, pair.twists[1], sign);
    if constexpr (!after_dft) mirror_butterfly(a, b, broadcast(pair.factor));
    store_row(b, partner_row);
    store_row(a, row);
  });
}

void run_pair(const Pair<Real>* pairs, std::int64_t count, const EndStep<Real>& step,
              const Panels<Real>& panels) {
  const auto after = step.twists ? pair_rows<true, true> : pair_rows<true, false>;
  const auto before = step.twists ? pair_rows<false, true> : pair_rows<false, false>;
  (step.after_dft ? after : before)(pairs, count, step.imaginary_sign, panels);
}

void run_twiddle(const LineTwiddles<Real>& twiddles, const Group* groups, const Panels<Real>& panels) {
  const auto [slots, rows, phase, by_lane] = twiddles;
  const std::int64_t mask = (std::int64_t{1} << phase.shift) - 1;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    Real* panel = panels.data + p * panels.pitch;
    const std::int64_t t = groups[p].twiddle;
    for (std::int64_t k = 1, turn = t; k < rows; ++k, turn += t) {
      const Factor<Real> fine{phase.fine_real[turn & mask], phase.fine_imaginary[turn & mask]};
      // The two small angles are joined first, so that the large one is rounded only once more.
      Term small = broadcast(fine);
      if (by_lane != nullptr) {
        const Term lane = load_row(by_lane + 2 * lanes * k);
        small = refine(small, lane) + lane;
      }
      store_row(load_row(panel + slots[k]) * refine(broadcast(phase.coarse[turn >> phase.shift]), small),
                panel + slots[k]);
    }
  }
}
