// The ends of a line, a stretch at a time. Lanes are consecutive terms, in zipped order.

/// A vector of terms, and their mirrors.
struct Couple {
  Term term;
  Term mirror;

  template <int strand>
  QW_INLINE Vec& part(Index<strand> /*index*/) {
    Term& whole = strand < 2 ? term : mirror;
    return strand % 2 == 0 ? whole.re : whole.im;
  }
};

/// Reals that a loop takes a vector or two at a time, in either direction. Those of an absent strand are a
/// spare place, which it stays in.
struct Cursor {
  Real* at;
  std::int64_t step;  // for each vector of terms

  QW_INLINE Real* next() { return std::exchange(at, at + step); }
};

QW_INLINE Cursor cursor_of(const Stretch<Real>& stretch, int s, const std::array<Real*, 2>& line,
                           std::int64_t k, Real* spare) {
  if (s == 4 || stretch.strands[s].weight == 0) return {spare, 0};
  const Strand<Real>& strand = stretch.strands[s];
  return {line[s % 2] + strand.offset + strand.step * (strand.step < 0 ? k + lanes - 1 : k),
          strand.step * lanes};
}

// Each of these moves couples, without their weights, to or from a line of one form, from term k on. Mirrors
// are stored first, so that a term that is its own mirror ends as itself.

/// The array of terms is one too.
struct PlainAccess {
  Cursor rising;
  Cursor falling;

  QW_INLINE Couple load() { return {load_zipped(rising.next()), reversed(load_zipped(falling.next()))}; }

  QW_INLINE void store(const Couple& couple) {
    store_zipped(reversed(couple.mirror), falling.next());
    store_zipped(couple.term, rising.next());
  }
};

struct PairedAccess {
  std::array<Cursor, 2> blocks;
  std::array<std::uint8_t, 4> halves;

  QW_INLINE Couple load() {
    const Vec zero = hn::Zero(Tag{});
    Vec parts[5] = {zero, zero, zero, zero, zero};
    unrolled<2>([&](auto b) QW_INLINE_LAMBDA {
      Term block = load_zipped(blocks[b].next());
      if (blocks[b].step < 0) block = reversed(block);
      parts[halves[2 * b]] = block.re;
      parts[halves[2 * b + 1]] = block.im;
    });
    return {{parts[0], parts[1]}, {parts[2], parts[3]}};
  }

  QW_INLINE void store(const Couple& couple) {
    const Vec parts[5] = {couple.term.re, couple.term.im, couple.mirror.re, couple.mirror.im, couple.term.re};
    unrolled<2>([&](auto i) QW_INLINE_LAMBDA {
      const Term block{parts[halves[2 - 2 * i]], parts[halves[3 - 2 * i]]};
      store_zipped(blocks[1 - i].step < 0 ? reversed(block) : block, blocks[1 - i].next());
    });
  }
};

struct SplitAccess {
  std::array<Cursor, 4> strands;
  std::array<Reordering, 4> orders;

  QW_INLINE Couple load() {
    Couple couple;
    unrolled<4>([&](auto s) QW_INLINE_LAMBDA { couple.part(s) = orders[s](load_vector(strands[s].next())); });
    return couple;
  }

  QW_INLINE void store(Couple couple) {
    unrolled<4>([&](auto i) QW_INLINE_LAMBDA {
      constexpr int s = 3 - decltype(i)::value;
      if (strands[s].step != 0) store_vector(orders[s](couple.part(Index<s>{})), strands[s].next());
    });
  }
};

template <Form form>
QW_INLINE auto access_of(const Stretch<Real>& stretch, const std::array<Real*, 2>& line, std::int64_t k,
                         bool leaving, Real* spare) {
  const auto cursor = [&](int s) QW_INLINE_LAMBDA { return cursor_of(stretch, s, line, k, spare); };
  const auto order = [&](int s)
                         QW_INLINE_LAMBDA { return Reordering(!leaving, stretch.strands[s].step < 0); };
  if constexpr (form == Form::plain) {
    return PlainAccess{cursor(0), cursor(2)};
  } else if constexpr (form == Form::paired) {
    return PairedAccess{{cursor(stretch.halves[0]), cursor(stretch.halves[2])}, stretch.halves};
  } else {
    return SplitAccess{{cursor(0), cursor(1), cursor(2), cursor(3)},
                       {order(0), order(1), order(2), order(3)}};
  }
}

/// The weights, the twist and the pair step, in their order at one end.
template <bool leaving>
struct CoupleSteps {
  PhaseView<Real> pair;
  PhaseView<Real> twist;
  PhaseView<Real> mirror_twist;
  Vec weights[4];

  QW_INLINE CoupleSteps(const Stretch<Real>& stretch, const StretchRun<Real>& run)
      : pair(run.pair), twist(run.twist), mirror_twist(run.mirror_twist) {
    unrolled<4>([&](auto s)
                    QW_INLINE_LAMBDA { weights[s] = broadcast(stretch.strands[s].weight * run.scale); });
  }

  QW_INLINE Couple operator()(Couple couple, std::int64_t k, bool pairs, bool twists) const {
    const auto weigh = [&]() QW_INLINE_LAMBDA {
      unrolled<4>([&](auto s) QW_INLINE_LAMBDA { couple.part(s) = couple.part(s) * weights[s]; });
    };
    if (!leaving) weigh();
    if (leaving && pairs) mirror_butterfly(couple.term, couple.mirror, look_up(pair, k));
    if (twists) couple = {couple.term * look_up(twist, k), couple.mirror * look_up(mirror_twist, k)};
    if (!leaving && pairs) mirror_butterfly(couple.term, couple.mirror, look_up(pair, k));
    if (leaving) weigh();
    return couple;
  }
};

/// Runs the first `count` couples of every line, which fill whole vectors.
template <bool leaving, Form form>
void run_couples(const Stretch<Real>& stretch, const StretchRun<Real>& run, std::int64_t count) {
  CoupleSteps<leaving> steps(stretch, run);
  Real spare[2 * lanes] = {};
  const std::int64_t begin = run.begin;
  const auto with = [&](bool pairs, bool twists) QW_INLINE_LAMBDA {
    for (std::int64_t l = 0; l < run.lines; ++l) {
      auto line =
          access_of<form>(stretch, {run.line[0] + l * run.line_pitch, run.line[1] + l * run.line_pitch},
                          begin, leaving, spare);
      PlainAccess terms{{run.terms[0] + l * run.terms_pitch, 2 * lanes},
                        {run.terms[2] + l * run.terms_pitch - 2 * (lanes - 1), -2 * lanes}};
      for (std::int64_t k = begin; k < begin + count; k += lanes) {
        leaving ? line.store(steps(terms.load(), k, pairs, twists))
                : terms.store(steps(line.load(), k, pairs, twists));
      }
    }
  };
  // The usual cases get a loop of their own, with no test in it.
  const bool pairs = steps.pair.fine != nullptr;
  const bool twists = steps.twist.fine != nullptr;
  if (is_main_target && steps.pair.coarse == nullptr && steps.twist.coarse == nullptr) {
    steps.pair.coarse = steps.twist.coarse = steps.mirror_twist.coarse = nullptr;
    if (form != Form::paired && pairs && !twists) return with(true, false);
    if (form == Form::split && pairs && twists) return with(true, true);
    if (form == Form::paired && !pairs && twists) return with(false, true);
  }
  with(pairs, twists);
}

/// Any stretch, from couple `first` on, a real at a time.
template <bool leaving>
void run_scattered(const Stretch<Real>& stretch, const StretchRun<Real>& run, std::int64_t first) {
  const CoupleSteps<leaving> steps(stretch, run);
  for (std::int64_t k = first; k < run.end; k += lanes) {
    const int count = static_cast<int>(std::min<std::int64_t>(lanes, run.end - k));
    // By side (line, terms) and strand.
    Real* starts[2][4];
    std::int64_t gaps[2][4];
    for (int s = 0; s < 4; ++s) {
      const Strand<Real>& strand = stretch.strands[s];
      gaps[0][s] = strand.step;
      gaps[1][s] = s < 2 ? run.term_stride : -run.term_stride;
      starts[0][s] = strand.weight == 0 ? nullptr : run.line[s % 2] + strand.offset + strand.step * k;
      starts[1][s] = run.terms[s] == nullptr ? nullptr : run.terms[s] + (k - run.begin) * gaps[1][s];
    }
    const std::int64_t pitches[2] = {run.line_pitch, run.terms_pitch};
    constexpr int from = leaving ? 1 : 0;
    for (std::int64_t l = 0; l < run.lines; ++l) {
      Couple couple;
      unrolled<4>([&](auto s) QW_INLINE_LAMBDA {
        couple.part(s) = starts[from][s] == nullptr
                             ? hn::Zero(Tag{})
                             : gather(starts[from][s] + l * pitches[from], gaps[from][s], count);
      });
      couple = steps(couple, k, run.pair.fine != nullptr, run.twist.fine != nullptr);
      unrolled<4>([&](auto i) QW_INLINE_LAMBDA {
        constexpr int s = 3 - decltype(i)::value;
        if (starts[1 - from][s] != nullptr)
          scatter(couple.part(Index<s>{}), starts[1 - from][s] + l * pitches[1 - from], gaps[1 - from][s],
                  count);
      });
    }
  }
}

// With no step the reals need only be moved, and never be taken apart as complex numbers.

/// Makhoul's order: the even reals go one way, and the odd ones the other.
template <bool leaving>
void run_woven(const Stretch<Real>& stretch, const StretchRun<Real>& run, std::int64_t count) {
  const Vec even_weight = broadcast(stretch.strands[0].weight * run.scale);
  const Vec odd_weight = broadcast(stretch.strands[2].weight * run.scale);
  const Reordering rising(leaving, false);
  const Reordering falling(leaving, true);
  for (std::int64_t l = 0; l < run.lines; ++l) {
    Real* line = run.line[0] + l * run.line_pitch + stretch.strands[0].offset + 4 * run.begin;
    Real* evens = run.terms[0] + l * run.terms_pitch;
    Real* odds = run.terms[2] + l * run.terms_pitch + 2 - lanes;
    for (std::int64_t i = 0; i < 2 * count; i += lanes) {
      if constexpr (leaving) {
        store_zipped(
            {rising(load_vector(evens + i)) * even_weight, falling(load_vector(odds - i)) * odd_weight},
            line + 2 * i);
      } else {
        const Term halves = load_zipped(line + 2 * i);
        store_vector(falling(halves.im) * odd_weight, odds - i);
        store_vector(rising(halves.re) * even_weight, evens + i);
      }
    }
  }
}

/// The terms, and then their mirrors, are a block of the line as it is or reversed, or are absent.
template <bool leaving>
void run_straight(const Stretch<Real>& stretch, const StretchRun<Real>& run, std::int64_t count) {
  for (const int s : {2, 0}) {
    const Strand<Real>& strand = stretch.strands[s];
    const bool reverses = (strand.step < 0) != (s == 2);
    const Vec weights =
        zip({broadcast(strand.weight * run.scale), broadcast(stretch.strands[s + 1].weight * run.scale)}).re;
    for (std::int64_t l = 0; l < run.lines; ++l) {
      // The lowest real of the terms, and its place in the line.
      const std::int64_t lowest = s == 0 ? 0 : count - 1;
      Real* terms = run.terms[s] + l * run.terms_pitch - 2 * lowest;
      Real* line = run.line[0] + l * run.line_pitch + strand.offset + strand.step * (run.begin + lowest);
      if (strand.weight == 0) {
        if (!leaving) std::fill_n(terms, 2 * count, Real{0});
        continue;
      }
      for (std::int64_t i = 0; i < 2 * count; i += lanes) {
        Real* place = reverses ? line - i - (lanes - 1) : line + i;
        const auto ordered = [&](Vec value)
                                 QW_INLINE_LAMBDA { return reverses ? hn::Reverse(Tag{}, value) : value; };
        leaving ? store_vector(ordered(load_vector(terms + i) * weights), place)
                : store_vector(ordered(load_vector(place)) * weights, terms + i);
      }
    }
  }
}

template <bool leaving>
void run_stretch(const Stretch<Real>& stretch, const StretchRun<Real>& run) {
  const Form form = run.vectors && lanes > 1 ? stretch.form : Form::scattered;
  const std::int64_t count = form == Form::scattered ? 0 : (run.end - run.begin) / lanes * lanes;
  if constexpr (lanes > 1) {
    if (count > 0) {
      if (form == Form::plain) run_couples<leaving, Form::plain>(stretch, run, count);
      if (form == Form::paired) run_couples<leaving, Form::paired>(stretch, run, count);
      if (form == Form::split) run_couples<leaving, Form::split>(stretch, run, count);
      if (form == Form::woven) run_woven<leaving>(stretch, run, count);
      if (form == Form::straight) run_straight<leaving>(stretch, run, count);
    }
  }
  if (run.begin + count < run.end) run_scattered<leaving>(stretch, run, run.begin + count);
}
