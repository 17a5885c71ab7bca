// The steps around a DFT in panels. A twist or a pair step can take its terms from lines, or leave them
// there.

void run_patch(const Patch<Real>* patches, std::int64_t count, const Panels<Real>& panels) {
  for_each_item(patches, count, panels, [](Real* panel, const Patch<Real>& patch) QW_INLINE_LAMBDA {
    store_vector(
        patch.weight == 0 ? hn::Zero(Tag{}) : load_vector(panel + patch.origin) * broadcast(patch.weight),
        panel + patch.slot);
  });
}

/// The far side of a step, away from the DFT, if it is in the panel.
struct InPanel {
  Vec sign;

  QW_INLINE Term load(const Real* row, int /*which*/) const {
    return {load_vector(row), load_vector(row + lanes) * sign};
  }
  QW_INLINE void store(const Term& term, Real* row, int /*which*/) const {
    store_row({term.re, term.im * sign}, row);
  }
};

/// The same if it is in lines. The offsets are those of an item's first term, and then of its second.
struct InLines {
  Real* parts[2];
  const WeightedOffset<Real>* offsets;
  std::int64_t ahead;

  QW_INLINE Vec load_part(int place) const {
    prefetch<lanes, false>(parts[place % 2] + offsets[place].offset + ahead);
    return offsets[place].weight == 0
               ? hn::Zero(Tag{})
               : load_vector(parts[place % 2] + offsets[place].offset) * broadcast(offsets[place].weight);
  }

  QW_INLINE void store_part(Vec value, int place) const {
    prefetch<lanes, true>(parts[place % 2] + offsets[place].offset + ahead);
    if (offsets[place].weight != 0)
      store_vector(value * broadcast(offsets[place].weight), parts[place % 2] + offsets[place].offset);
  }

  QW_INLINE Term load(const Real* /*row*/, int which) const {
    return {load_part(2 * which), load_part(2 * which + 1)};
  }

  QW_INLINE void store(const Term& term, Real* /*row*/, int which) const {
    store_part(term.re, 2 * which);
    store_part(term.im, 2 * which + 1);
  }
};

/// Calls body(panel, item, far side) for every item in every panel. An item has `terms` terms.
template <bool after_dft, int terms, class Item, class Body>
QW_INLINE void for_each_step(const Item* items, std::int64_t count, const EndStep<Real>& step,
                             const Panels<Real>& panels, const Body& body) {
  if (step.lines == nullptr) {
    const InPanel side{broadcast(step.imaginary_sign)};
    return for_each_item(items, count, panels,
                         [&](Real* panel, const Item& item) QW_INLINE_LAMBDA { body(panel, item, side); });
  }
  const auto [data, pitch, panel_count] = panels;
  const PanelLines<Real> lines = *step.lines;
  for (std::int64_t i = 0; i < count; ++i) {
    const Item item = items[i];
    for (std::int64_t p = 0; p < panel_count; ++p) {
      const std::int64_t offset = lines.groups[p].offset[after_dft ? 1 : 0];
      body(data + p * pitch, item,
           InLines{
               {lines.real + offset, lines.imaginary + offset}, lines.offsets + 2 * terms * i, lines.ahead});
    }
  }
}

template <bool after_dft>
void twist_rows(const Twist<Real>* twists, std::int64_t count, const EndStep<Real>& step,
                const Panels<Real>& panels) {
  for_each_step<after_dft, 1>(twists, count, step, panels,
                              [](Real* panel, const Twist<Real>& twist, const auto& side) QW_INLINE_LAMBDA {
                                Real* row = panel + twist.slot;
                                if constexpr (after_dft) {
                                  side.store(load_row(row) * broadcast(twist.factor), row, 0);
                                } else {
                                  store_row(side.load(row, 0) * broadcast(twist.factor), row);
                                }
                              });
}

void run_twist(const Twist<Real>* twists, std::int64_t count, const EndStep<Real>& step,
               const Panels<Real>& panels) {
  (step.after_dft ? twist_rows<true> : twist_rows<false>)(twists, count, step, panels);
}

template <bool after_dft, bool twists>
void pair_rows(const Pair<Real>* pairs, std::int64_t count, const EndStep<Real>& step,
               const Panels<Real>& panels) {
  for_each_step<after_dft, 2>(
      pairs, count, step, panels, [](Real* panel, const Pair<Real>& pair, const auto& side) QW_INLINE_LAMBDA {
        Real* row = panel + pair.slot;
        Real* partner_row = panel + pair.partner_result;
        Term a = after_dft ? load_row(row) : side.load(row, 0);
        Term b = after_dft ? load_row(panel + pair.partner) : side.load(partner_row, 1);
        if constexpr (after_dft) mirror_butterfly(a, b, broadcast(pair.factor));
        if constexpr (twists) {
          a = a * broadcast(pair.twists[0]);
          b = b * broadcast(pair.twists[1]);
        }
        if constexpr (after_dft) {
          side.store(b, partner_row, 1);
          side.store(a, row, 0);
        } else {
          mirror_butterfly(a, b, broadcast(pair.factor));
          store_row(b, partner_row);
          store_row(a, row);
        }
      });
}

void run_pair(const Pair<Real>* pairs, std::int64_t count, const EndStep<Real>& step,
              const Panels<Real>& panels) {
  const auto after = step.twists ? pair_rows<true, true> : pair_rows<true, false>;
  const auto before = step.twists ? pair_rows<false, true> : pair_rows<false, false>;
  (step.after_dft ? after : before)(pairs, count, step, panels);
}

/// The four-step twiddles of row k, for lines t onwards.
QW_INLINE Term line_twiddle(const LineTwiddles<Real>& twiddles, std::int64_t t, std::int64_t k) {
  const PhaseView<Real>& phase = twiddles.phase;
  if (phase.coarse == nullptr) return load_zipped(&phase.fine[k * twiddles.pitch + t].re);
  // The two small angles are joined first, so that the large one is rounded only once more.
  Term small = broadcast(phase.fine[t * k & ((std::int64_t{1} << phase.shift) - 1)]);
  if (twiddles.lanes != nullptr) {
    const Term lane = load_row(twiddles.lanes + 2 * lanes * k);
    small = refine(small, lane) + lane;
  }
  return refine(broadcast(phase.coarse[t * k >> phase.shift]), small);
}

void run_twiddle(const LineTwiddles<Real>& given, const LineGroup* groups, const Panels<Real>& panels) {
  const LineTwiddles<Real> twiddles = given;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    Real* panel = panels.data + p * panels.pitch;
    const std::int64_t t = groups[p].twiddle;
    for (std::int64_t k = 1; k < twiddles.rows; ++k)
      store_row(load_row(panel + twiddles.slots[k]) * line_twiddle(twiddles, t, k),
                panel + twiddles.slots[k]);
  }
}

/// Calls put(i, vector) with lane i of the vectors get(0), get(1), ..., both counted in zipped order.
template <class Get, class Put>
QW_INLINE void transpose_zipped(const Get& get, const Put& put) {
  Vec rows[lanes];
  unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { rows[i] = get(LoopIndex<zipped<Real>(i, lanes)>{}); });
  transpose(rows);
  unrolled<lanes>([&](auto i) QW_INLINE_LAMBDA { put(LoopIndex<zipped<Real>(i, lanes)>{}, rows[i]); });
}

/// The last square of rows may overlap the one before.
void run_turn(const LineTwiddles<Real>& given, const Panels<Real>& panels,
              const PanelLines<Real>& destination) {
  const LineTwiddles<Real> twiddles = given;
  const std::int64_t apart = destination.stride;
  const std::int64_t ahead = destination.ahead;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    const Real* panel = panels.data + p * panels.pitch;
    const std::int64_t t = destination.groups[p].twiddle;
    Real* lines = destination.real + destination.groups[p].offset[1];
    for (std::int64_t next = 0; next < twiddles.rows; next += lanes) {
      const std::int64_t k = std::min(next, twiddles.rows - lanes);
      Term x[lanes];
      for (int i = 0; i < lanes; ++i)
        x[i] = load_row(panel + twiddles.slots[k + i]) * line_twiddle(twiddles, t, k + i);
      Vec real_parts[lanes];
      transpose_zipped([&](auto i) QW_INLINE_LAMBDA { return x[i].re; },
                       [&](auto i, Vec part) QW_INLINE_LAMBDA { real_parts[i] = part; });
      transpose_zipped([&](auto i) QW_INLINE_LAMBDA { return x[i].im; },
                       [&](auto i, Vec part) QW_INLINE_LAMBDA {
                         Real* to = lines + i * apart + 2 * k;
                         prefetch<2 * lanes, true>(to + ahead);
                         store_zipped({real_parts[i], part}, to);
                       });
    }
  }
}
