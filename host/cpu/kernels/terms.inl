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

/// The lowest real of a vector of the strand's, from term k on.
QW_INLINE std::int64_t lowest_of(const Strand<Real>& strand, std::int64_t k) {
  return strand.offset + strand.step * (strand.step < 0 ? k + lanes - 1 : k);
}

/// Moves couples, without their weights, to or from one line that lies in a given form.
template <Form form>
struct LineAccess {
  const Stretch<Real>& stretch;
  std::array<Real*, 2> line;

  QW_INLINE Real* at(int strand, std::int64_t k) const { return line[strand % 2] + lowest_of(stretch.strands[strand], k); }

  QW_INLINE Couple load(std::int64_t k, int count) const {
    if constexpr (form == Form::plain) return {load_zipped(at(0, k)), reversed(load_zipped(at(2, k)))};
    const Vec zero = hn::Zero(Tag{});
    Vec parts[5] = {zero, zero, zero, zero, zero};
    if constexpr (form == Form::paired) {
      unrolled<2>([&](auto block) QW_INLINE_LAMBDA {
        const int even = stretch.halves[2 * block];
        if (even == 4) return;
        Term halves = load_zipped(at(even, k));
        if (stretch.strands[even].step < 0) halves = reversed(halves);
        parts[even] = halves.re;
        parts[stretch.halves[2 * block + 1]] = halves.im;
      });
    } else {
      unrolled<4>([&](auto s) QW_INLINE_LAMBDA {
        const Strand<Real>& strand = stretch.strands[s];
        if (strand.weight == 0) return;
        parts[s] = form == Form::split ? Reordering(true, strand.step < 0)(load_vector(at(s, k)))
                                       : gather(line[s % 2] + strand.offset + strand.step * k, strand.step, count);
      });
    }
    return {{parts[0], parts[1]}, {parts[2], parts[3]}};
  }

  /// Mirrors go first, so that a term that is its own mirror ends as itself.
  QW_INLINE void store(const Couple& couple, std::int64_t k, int count) const {
    const Vec parts[4] = {couple.term.re, couple.term.im, couple.mirror.re, couple.mirror.im};
    if constexpr (form == Form::plain) {
      store_zipped(reversed(couple.mirror), at(2, k));
      store_zipped(couple.term, at(0, k));
    } else if constexpr (form == Form::paired) {
      unrolled<2>([&](auto i) QW_INLINE_LAMBDA {
        const int even = stretch.halves[2 - 2 * i];
        if (even == 4) return;
        const Term halves{parts[even], parts[stretch.halves[3 - 2 * i]]};
        store_zipped(stretch.strands[even].step < 0 ? reversed(halves) : halves, at(even, k));
      });
    } else {
      unrolled<4>([&](auto i) QW_INLINE_LAMBDA {
        constexpr int s = 3 - decltype(i)::value;
        const Strand<Real>& strand = stretch.strands[s];
        if (strand.weight == 0) return;
        if constexpr (form == Form::split) {
          store_vector(Reordering(false, strand.step < 0)(parts[s]), at(s, k));
        } else {
          scatter(parts[s], line[s % 2] + strand.offset + strand.step * k, strand.step, count);
        }
      });
    }
  }
};

/// The same for the array of terms, from the run's first.
template <bool contiguous>
struct TermAccess {
  std::array<Real*, 4> terms;
  std::int64_t stride;

  QW_INLINE Couple load(std::int64_t i, int count) const {
    if constexpr (contiguous) return {load_zipped(terms[0] + 2 * i), reversed(load_zipped(terms[2] - 2 * (i + lanes - 1)))};
    Couple couple;
    unrolled<4>([&](auto s) QW_INLINE_LAMBDA {
      const std::int64_t step = s < 2 ? stride : -stride;
      couple.part(s) = gather(terms[s] + i * step, step, count);
    });
    return couple;
  }

  QW_INLINE void store(Couple couple, std::int64_t i, int count) const {
    if constexpr (contiguous) {
      store_zipped(reversed(couple.mirror), terms[2] - 2 * (i + lanes - 1));
      store_zipped(couple.term, terms[0] + 2 * i);
    } else {
      unrolled<4>([&](auto n) QW_INLINE_LAMBDA {
        constexpr int s = 3 - decltype(n)::value;
        const std::int64_t step = s < 2 ? stride : -stride;
        if (terms[s] != nullptr) scatter(couple.part(Index<s>{}), terms[s] + i * step, step, count);
      });
    }
  }
};

/// Runs terms `begin` up to `end` of every line. Only the scattered form can take part of a vector.
template <bool leaving, Form form>
void run_couples(const Stretch<Real>& given, const StretchRun<Real>& shared, std::int64_t begin, std::int64_t end) {
  // Copies, since a store through a vector may alias anything else.
  const Stretch<Real> stretch = given;
  const StretchRun<Real> run = shared;
  Real weights[4];
  for (int s = 0; s < 4; ++s) weights[s] = stretch.strands[s].weight * run.scale;
  LineAccess<form> line{stretch, run.line};
  TermAccess<form != Form::scattered> terms{run.terms, run.term_stride};

  for (std::int64_t l = 0; l < run.lines; ++l) {
    for (std::int64_t k = begin; k < end; k += lanes) {
      const int count = form == Form::scattered ? static_cast<int>(std::min<std::int64_t>(lanes, end - k)) : lanes;
      Couple couple = leaving ? terms.load(k - run.begin, count) : line.load(k, count);
      const auto weigh = [&]() QW_INLINE_LAMBDA {
        unrolled<4>([&](auto s) QW_INLINE_LAMBDA { couple.part(s) = couple.part(s) * broadcast(weights[s]); });
      };
      const auto pair = [&]() QW_INLINE_LAMBDA {
        if (run.pair.fine != nullptr) mirror_butterfly(couple.term, couple.mirror, look_up(run.pair, k));
      };
      leaving ? pair() : weigh();
      if (run.twist.fine != nullptr) {
        couple.term = couple.term * look_up(run.twist, k);
        couple.mirror = couple.mirror * look_up(run.mirror_twist, k);
      }
      leaving ? weigh() : pair();
      leaving ? line.store(couple, k, count) : terms.store(couple, k - run.begin, count);
    }
    for (Real*& part : line.line) part += run.line_pitch;
    for (Real*& part : terms.terms) part = form == Form::scattered && part == nullptr ? part : part + run.terms_pitch;
  }
}

/// Makhoul's order needs no complex numbers: the even reals go one way, and the odd ones the other.
template <bool leaving>
void run_woven(const Stretch<Real>& stretch, const StretchRun<Real>& run, std::int64_t end) {
  const Vec even_weight = broadcast(stretch.strands[0].weight * run.scale);
  const Vec odd_weight = broadcast(stretch.strands[2].weight * run.scale);
  const Reordering rising(leaving, false);
  const Reordering falling(leaving, true);
  const std::int64_t reals = 2 * (end - run.begin);
  for (std::int64_t l = 0; l < run.lines; ++l) {
    Real* line = run.line[0] + l * run.line_pitch + lowest_of(stretch.strands[0], run.begin);
    Real* evens = run.terms[0] + l * run.terms_pitch;
    Real* odds = run.terms[2] + l * run.terms_pitch + 2 - lanes;
    for (std::int64_t i = 0; i < reals; i += lanes) {
      if constexpr (leaving) {
        store_zipped({rising(load_vector(evens + i)) * even_weight, falling(load_vector(odds - i)) * odd_weight}, line + 2 * i);
      } else {
        const Term halves = load_zipped(line + 2 * i);
        store_vector(falling(halves.im) * odd_weight, odds - i);
        store_vector(rising(halves.re) * even_weight, evens + i);
      }
    }
  }
}

template <bool leaving>
void run_stretch(const Stretch<Real>& stretch, const StretchRun<Real>& run) {
  const Form form = run.vectors ? stretch.form : Form::scattered;
  const std::int64_t rest = form == Form::scattered ? run.begin : run.end - (run.end - run.begin) % lanes;
  if (rest > run.begin) {
    if (form == Form::plain) run_couples<leaving, Form::plain>(stretch, run, run.begin, rest);
    if (form == Form::paired) run_couples<leaving, Form::paired>(stretch, run, run.begin, rest);
    if (form == Form::split) run_couples<leaving, Form::split>(stretch, run, run.begin, rest);
    if (form == Form::woven) run_woven<leaving>(stretch, run, rest);
  }
  if (rest < run.end) run_couples<leaving, Form::scattered>(stretch, run, rest, run.end);
}
