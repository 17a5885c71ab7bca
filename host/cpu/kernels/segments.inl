// The ends of a line, a segment at a time. Lanes are consecutive terms, in zipped order.

/// A term and its mirror, or a vector of each.
template <class V>
struct Couple {
  Complex<V> term;
  Complex<V> mirror;

  template <int number>
  QW_INLINE V& part(LoopIndex<number> /*index*/) {
    Complex<V>& whole = number < 2 ? term : mirror;
    return number % 2 == 0 ? whole.re : whole.im;
  }
};

/// Reals that a loop takes a vector or two at a time, in either direction. Those of an absent part are a
/// spare place, which it stays in.
struct Cursor {
  Real* first;
  std::int64_t step;  // for each term

  QW_INLINE Real* operator[](std::int64_t k) const { return first + step * k; }
};

QW_INLINE Cursor cursor_of(const FoldSegment<Real>& segment, int s, const std::array<Real*, 2>& line,
                           Real* spare) {
  if (s == 4 || segment.parts[s].weight == 0) return {spare, 0};
  const SegmentPart<Real>& part = segment.parts[s];
  return {line[s % 2] + part.offset + (part.step < 0 ? part.step * (lanes - 1) : 0), part.step};
}

// Each of these moves the couples from term k on, without their weights, to or from a line of one form.
// Mirrors are stored first, so that a term that is its own mirror ends as itself.

/// The array of terms is one too.
struct PlainAccess {
  Real* rising;
  Real* falling;

  [[nodiscard]] QW_INLINE Couple<Vec> load(std::int64_t k) const {
    return {load_zipped(rising + 2 * k), reversed(load_zipped(falling - 2 * k))};
  }

  QW_INLINE void store(const Couple<Vec>& couple, std::int64_t k) const {
    store_zipped(reversed(couple.mirror), falling - 2 * k);
    store_zipped(couple.term, rising + 2 * k);
  }
};

struct PairedAccess {
  std::array<Cursor, 2> blocks;
  std::array<std::uint8_t, 4> halves;

  [[nodiscard]] QW_INLINE Couple<Vec> load(std::int64_t k) const {
    const Vec zero = hn::Zero(Tag{});
    Vec parts[5] = {zero, zero, zero, zero, zero};
    unrolled<2>([&](auto b) QW_INLINE_LAMBDA {
      Term block = load_zipped(blocks[b][k]);
      if (blocks[b].step < 0) block = reversed(block);
      parts[halves[2 * b]] = block.re;
      parts[halves[2 * b + 1]] = block.im;
    });
    return {{parts[0], parts[1]}, {parts[2], parts[3]}};
  }

  QW_INLINE void store(const Couple<Vec>& couple, std::int64_t k) const {
    const Vec parts[5] = {couple.term.re, couple.term.im, couple.mirror.re, couple.mirror.im, couple.term.re};
    unrolled<2>([&](auto i) QW_INLINE_LAMBDA {
      const Term block{parts[halves[2 - 2 * i]], parts[halves[3 - 2 * i]]};
      store_zipped(blocks[1 - i].step < 0 ? reversed(block) : block, blocks[1 - i][k]);
    });
  }
};

struct SplitAccess {
  std::array<Cursor, 4> parts;
  std::array<Reordering, 4> orders;

  [[nodiscard]] QW_INLINE Couple<Vec> load(std::int64_t k) const {
    Couple<Vec> couple;
    unrolled<4>([&](auto s) QW_INLINE_LAMBDA { couple.part(s) = orders[s](load_vector(parts[s][k])); });
    return couple;
  }

  QW_INLINE void store(Couple<Vec> couple, std::int64_t k) const {
    unrolled<4>([&](auto i) QW_INLINE_LAMBDA {
      constexpr int s = 3 - decltype(i)::value;
      store_vector(orders[s](couple.part(LoopIndex<s>{})), parts[s][k]);
    });
  }
};

template <Form form>
QW_INLINE auto access_of(const FoldSegment<Real>& segment, const std::array<Real*, 2>& line, bool leaving,
                         Real* spare) {
  const auto cursor = [&](int s) QW_INLINE_LAMBDA { return cursor_of(segment, s, line, spare); };
  const auto order = [&](int s) QW_INLINE_LAMBDA { return Reordering(!leaving, segment.parts[s].step < 0); };
  if constexpr (form == Form::plain) {
    return PlainAccess{cursor(0).first, cursor(2).first};
  } else if constexpr (form == Form::paired) {
    return PairedAccess{{cursor(segment.halves[0]), cursor(segment.halves[2])}, segment.halves};
  } else {
    return SplitAccess{{cursor(0), cursor(1), cursor(2), cursor(3)},
                       {order(0), order(1), order(2), order(3)}};
  }
}

/// The weights, the twist and the pair step, in their order at one end.
template <bool leaving, class V>
struct CoupleSteps {
  EndPhases<Real> phases;
  V weights[4];

  QW_INLINE CoupleSteps(const FoldSegment<Real>& segment, const EndPhases<Real>& given) : phases(given) {
    unrolled<4>([&](auto s) QW_INLINE_LAMBDA { weights[s] = splat<V>(segment.parts[s].weight); });
  }

  QW_INLINE Couple<V> operator()(Couple<V> couple, std::int64_t k, bool pairs, bool twists) const {
    const auto weigh = [&]() QW_INLINE_LAMBDA {
      unrolled<4>([&](auto s) QW_INLINE_LAMBDA { couple.part(s) = couple.part(s) * weights[s]; });
    };
    if (!leaving) weigh();
    if (leaving && pairs) mirror_butterfly(couple.term, couple.mirror, look_up<V>(phases.pair, k));
    if (twists)
      couple = {couple.term * look_up<V>(phases.twist, k),
                couple.mirror * look_up<V>(phases.mirror_twist, k)};
    if (!leaving && pairs) mirror_butterfly(couple.term, couple.mirror, look_up<V>(phases.pair, k));
    if (leaving) weigh();
    return couple;
  }
};

// In each of the kernels with vectors there is at least one vector of couples, and the last may overlap the
// one before it.

/// Unless `general`, the phases are flat tables, and there are just those that `pairs` and `twists` say.
template <bool leaving, Form form, bool general, bool pairs = false, bool twists = false>
void run_couples(const FoldSegment<Real>& segment, const SegmentCall<Real>& call, std::int64_t begin,
                 std::int64_t end) {
  CoupleSteps<leaving, Vec> steps(segment, *call.phases);
  EndPhases<Real>& phases = steps.phases;
  if (!general) phases.pair.coarse = phases.twist.coarse = phases.mirror_twist.coarse = nullptr;
  const bool has_pairs = general ? phases.pair.fine != nullptr : pairs;
  const bool has_twists = general ? phases.twist.fine != nullptr : twists;
  Real spare[2 * lanes] = {};
  const std::int64_t last = end - lanes;
  for (std::int64_t l = 0; l < call.lines; ++l) {
    const auto line = access_of<form>(
        segment, {call.line[0] + l * call.line_pitch, call.line[1] + l * call.line_pitch}, leaving, spare);
    const PlainAccess terms{call.terms[0] + l * call.terms_pitch,
                            call.terms[2] + l * call.terms_pitch - 2 * (lanes - 1)};
    for (std::int64_t k = begin;; k = std::min(k + lanes, last)) {
      leaving ? line.store(steps(terms.load(k), k, has_pairs, has_twists), k)
              : terms.store(steps(line.load(k), k, has_pairs, has_twists), k);
      if (k == last) break;
    }
  }
}

/// Any segment, a couple at a time.
template <bool leaving>
void run_singly(const FoldSegment<Real>& segment, const SegmentCall<Real>& call, std::int64_t begin,
                std::int64_t end) {
  const CoupleSteps<leaving, Real> steps(segment, *call.phases);
  const bool pairs = steps.phases.pair.fine != nullptr;
  const bool twists = steps.phases.twist.fine != nullptr;
  for (std::int64_t k = begin; k < end; ++k) {
    // On the side of the DFT, the mirror of term 0 in a pair step is term 0.
    const bool own_mirror = pairs && k == 0;
    const std::int64_t term = k * call.term_stride;
    for (std::int64_t l = 0; l < call.lines; ++l) {
      const auto in_line = [&](int s) QW_INLINE_LAMBDA -> Real& {
        return call.line[s % 2][l * call.line_pitch + segment.parts[s].offset + segment.parts[s].step * k];
      };
      const auto in_terms = [&](int s) QW_INLINE_LAMBDA -> Real& {
        return call.terms[own_mirror ? s % 2 : s][l * call.terms_pitch + (s < 2 ? term : -term)];
      };
      Couple<Real> couple;
      unrolled<4>([&](auto s) QW_INLINE_LAMBDA {
        couple.part(s) = leaving ? in_terms(s) : segment.parts[s].weight == 0 ? 0 : in_line(s);
      });
      couple = steps(couple, k, pairs, twists);
      unrolled<4>([&](auto i) QW_INLINE_LAMBDA {
        constexpr int s = 3 - decltype(i)::value;
        if (!leaving) in_terms(s) = couple.part(LoopIndex<s>{});
        if (leaving && segment.parts[s].weight != 0) in_line(s) = couple.part(LoopIndex<s>{});
      });
    }
  }
}

// With no step the reals need only be moved, and never be taken apart as complex numbers.

template <class Body>
QW_INLINE void for_each_vector(std::int64_t reals, const Body& body) {
  for (std::int64_t i = 0; i < reals - lanes; i += lanes) body(i);
  body(reals - lanes);
}

/// Makhoul's order: every other real goes one way, and the rest the other. Those of the terms come first in
/// the line unless its length is odd.
template <bool leaving, bool terms_first>
void run_woven(const FoldSegment<Real>& segment, const SegmentCall<Real>& call, std::int64_t begin,
               std::int64_t end) {
  const Vec term_weight = broadcast(segment.parts[0].weight);
  const Vec mirror_weight = broadcast(segment.parts[2].weight);
  const Reordering rising(leaving, false);
  const Reordering falling(leaving, true);
  for (std::int64_t l = 0; l < call.lines; ++l) {
    Real* line = call.line[0] + l * call.line_pitch + segment.parts[terms_first ? 0 : 3].offset + 4 * begin;
    Real* terms = call.terms[0] + l * call.terms_pitch + 2 * begin;
    Real* mirrors = call.terms[2] + l * call.terms_pitch - 2 * begin + 2 - lanes;
    for_each_vector(2 * (end - begin), [&](std::int64_t i) QW_INLINE_LAMBDA {
      if constexpr (leaving) {
        const Vec term = rising(load_vector(terms + i)) * term_weight;
        const Vec mirror = falling(load_vector(mirrors - i)) * mirror_weight;
        store_zipped(terms_first ? Term{term, mirror} : Term{mirror, term}, line + 2 * i);
      } else {
        const Term halves = load_zipped(line + 2 * i);
        store_vector(falling(terms_first ? halves.im : halves.re) * mirror_weight, mirrors - i);
        store_vector(rising(terms_first ? halves.re : halves.im) * term_weight, terms + i);
      }
    });
  }
}

/// The terms, and then their mirrors, are a block of the line as it is or reversed, or are absent.
template <bool leaving>
void run_straight(const FoldSegment<Real>& segment, const SegmentCall<Real>& call, std::int64_t begin,
                  std::int64_t end) {
  for (const int s : {2, 0}) {
    const SegmentPart<Real>& part = segment.parts[s];
    const bool reverses = (part.step < 0) != (s == 2);
    const Vec weights = zip({broadcast(part.weight), broadcast(segment.parts[s + 1].weight)}).re;
    for (std::int64_t l = 0; l < call.lines; ++l) {
      // The lowest real of the terms, and its place in the line.
      const std::int64_t lowest = s == 0 ? begin : end - 1;
      Real* terms = call.terms[s] + l * call.terms_pitch + (s == 0 ? 2 : -2) * lowest;
      Real* line = call.line[0] + l * call.line_pitch + part.offset + part.step * lowest;
      if (part.weight == 0) {
        if (!leaving) std::fill_n(terms, 2 * (end - begin), Real{0});
        continue;
      }
      for_each_vector(2 * (end - begin), [&](std::int64_t i) QW_INLINE_LAMBDA {
        Real* place = reverses ? line - i - (lanes - 1) : line + i;
        const auto ordered = [&](Vec value)
                                 QW_INLINE_LAMBDA { return reverses ? hn::Reverse(Tag{}, value) : value; };
        leaving ? store_vector(ordered(load_vector(terms + i) * weights), place)
                : store_vector(ordered(load_vector(place)) * weights, terms + i);
      });
    }
  }
}

/// The usual cases get a loop of their own, with no test in it.
template <bool leaving>
SegmentKernel<Real> segment_kernel(Form form, const EndPhases<Real>& phases) {
  if constexpr (is_main_target && lanes > 1) {
    const bool flat = phases.pair.coarse == nullptr && phases.twist.coarse == nullptr;
    const bool pairs = flat && phases.pair.fine != nullptr;
    const bool twists = flat && phases.twist.fine != nullptr;
    if (form == Form::plain && pairs && !twists) return run_couples<leaving, Form::plain, false, true, false>;
    if (form == Form::split && pairs && !twists) return run_couples<leaving, Form::split, false, true, false>;
    if (form == Form::split && pairs && twists) return run_couples<leaving, Form::split, false, true, true>;
    if (form == Form::paired && !pairs && twists)
      return run_couples<leaving, Form::paired, false, false, true>;
  }
  if constexpr (lanes > 1) {
    if (form == Form::plain) return run_couples<leaving, Form::plain, true>;
    if (form == Form::paired) return run_couples<leaving, Form::paired, true>;
    if (form == Form::split) return run_couples<leaving, Form::split, true>;
    if (form == Form::woven) return run_woven<leaving, true>;
    if (form == Form::odd_woven) return run_woven<leaving, false>;
    if (form == Form::straight) return run_straight<leaving>;
  }
  return run_singly<leaving>;
}
