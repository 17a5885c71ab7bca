// Work along one long line, in which a vector's lanes are consecutive terms.

/// Terms j, j + direction, ... in the first `count` lanes.
struct Span {
  std::int64_t j;
  int direction;
  int count;

  [[nodiscard]] QW_INLINE std::int64_t term(int lane) const { return j + std::int64_t{direction} * lane; }
};

/// Where one part of a span lies, if it is a whole vector within one run and has no edge.
struct Strand {
  const Run* run = nullptr;
  Real* lowest = nullptr;
  std::int64_t step = 0;  // in memory, from lane to lane
  Real sign = 1;
};

QW_INLINE Strand find_strand(const TermLine<Real>& line, int part, const Span& span) {
  const Run* run = line.fold->find(part, span.j);
  if (run == nullptr || span.count != lanes || !run->contains(span.term(lanes - 1))) return {};
  const std::int64_t first = run->element(span.j);
  const std::int64_t last = run->element(span.term(lanes - 1));
  if (line.fold->is_edge(first) || line.fold->is_edge(last)) return {};
  Real* parts = part == 0 ? line.real : line.imaginary;
  return {run, parts + std::min(first * line.stride, last * line.stride),
          run->step * span.direction * line.stride, static_cast<Real>(run->sign)};
}

QW_INLINE Vec oriented(Vec value, const Strand& strand) {
  return (strand.step < 0 ? hn::Reverse(Tag{}, value) : value) * broadcast(strand.sign);
}

QW_INLINE bool are_interleaved(const Strand& real, const Strand& imaginary) {
  return std::abs(real.step) == 2 && imaginary.step == real.step && imaginary.lowest == real.lowest + 1;
}

/// Calls body(lane, its element, its weight) for each lane whose part the fold holds.
template <class Body>
QW_INLINE void for_each_lane(const TermLine<Real>& line, int part, const Span& span, const Body& body) {
  for (int lane = 0; lane < span.count; ++lane) {
    const Run* run = line.fold->find(part, span.term(lane));
    if (run == nullptr) continue;
    const std::int64_t element = run->element(span.term(lane));
    const auto weight =
        static_cast<Real>(line.fold->is_edge(element) ? run->sign * line.fold->edge_weight : run->sign);
    body(lane, (part == 0 ? line.real : line.imaginary)[element * line.stride], weight);
  }
}

Vec load_part(const TermLine<Real>& line, int part, const Span& span, const Strand& strand) {
  const std::int64_t gap = std::abs(strand.step);
  if (gap == 1) return oriented(load_vector(strand.lowest), strand);
  // What lies between the lanes' elements is the line's own, and so is what follows, if the run goes on.
  if (line.stride == 1 && (gap == 2 || gap == 4) &&
      strand.run->contains(span.term(strand.step > 0 ? lanes : -1))) {
    Vec wanted;
    Vec others[3];
    if (gap == 2) hn::LoadInterleaved2(Tag{}, strand.lowest, wanted, others[0]);
    if (gap == 4) hn::LoadInterleaved4(Tag{}, strand.lowest, wanted, others[0], others[1], others[2]);
    return oriented(wanted, strand);
  }
  Real values[lanes] = {};
  if (strand.run != nullptr) {
    for (int lane = 0; lane < lanes; ++lane) values[lane] = strand.lowest[lane * gap];
    return oriented(load_vector(values), strand);
  }
  if (line.fold->runs[part][0].empty() && line.fold->runs[part][1].empty()) return hn::Zero(Tag{});
  for_each_lane(line, part, span, [&](int lane, Real element, Real weight) QW_INLINE_LAMBDA {
    values[lane] = element * weight;
  });
  return load_vector(values);
}

QW_INLINE Term load_span(const TermLine<Real>& line, const Span& span) {
  const Strand real = find_strand(line, 0, span);
  const Strand imaginary = find_strand(line, 1, span);
  if (!are_interleaved(real, imaginary))
    return {load_part(line, 0, span, real), load_part(line, 1, span, imaginary)};
  const Term term = load_interleaved(real.lowest);
  return {oriented(term.re, real), oriented(term.im, imaginary)};
}

void store_part(Vec value, const TermLine<Real>& line, int part, const Span& span, const Strand& strand) {
  const std::int64_t gap = std::abs(strand.step);
  if (gap == 1) return store_vector(oriented(value, strand), strand.lowest);
  if (line.fold->runs[part][0].empty() && line.fold->runs[part][1].empty()) return;
  Real values[lanes];
  store_vector(strand.run != nullptr ? oriented(value, strand) : value, values);
  if (strand.run != nullptr) {
    for (int lane = 0; lane < lanes; ++lane) strand.lowest[lane * gap] = values[lane];
    return;
  }
  for_each_lane(line, part, span, [&](int lane, Real& element, Real weight) QW_INLINE_LAMBDA {
    element = values[lane] * weight;
  });
}

QW_INLINE void store_span(const Term& term, const TermLine<Real>& line, const Span& span) {
  const Strand real = find_strand(line, 0, span);
  const Strand imaginary = find_strand(line, 1, span);
  if (are_interleaved(real, imaginary))
    return store_interleaved({oriented(term.re, real), oriented(term.im, imaginary)}, real.lowest);
  store_part(term.re, line, 0, span, real);
  store_part(term.im, line, 1, span, imaginary);
}

// The steps below call these many times, so they are not inlined.

HWY_NOINLINE void read_span(const TermLine<Real>& line, const Span& span, Term& term) {
  term = load_span(line, span);
}
HWY_NOINLINE void write_span(const Term& term, const TermLine<Real>& line, const Span& span) {
  store_span(term, line, span);
}

QW_INLINE Term read(const TermLine<Real>& line, const Span& span) {
  Term term;
  read_span(line, span, term);
  return term;
}

QW_INLINE Span mirror_of(const Span& span, std::int64_t points) { return {points - span.j, -1, span.count}; }

QW_INLINE Term times(const Term& term, const PhaseView<Real>& phase, std::int64_t k) {
  return phase.coarse == nullptr ? term : term * look_up(phase, k);
}

/// Terms as the DFT takes them.
QW_INLINE Term enter(const TermEnd<Real>& end, const TermLine<Real>& line, const Span& span) {
  Term term = times(read(line, span), end.twist, span.j);
  if (end.pair.coarse == nullptr) return term;
  Term partner = times(read(line, mirror_of(span, end.points)), end.mirror_twist, span.j);
  mirror_butterfly(term, partner, look_up(end.pair, span.j));
  return term;
}

/// Stores the DFT's results `result(span)`, and with a pair step their mirrors too.
template <class Result>
QW_INLINE void leave(const TermWork<Real>& work, const Span& span, const Result& result) {
  const TermEnd<Real>& end = work.end;
  const Vec scale = broadcast(work.scale);
  Term term = result(span);
  if (end.pair.coarse != nullptr) {
    const Span mirror = mirror_of(span, end.points);
    Term partner = result(mirror);
    mirror_butterfly(term, partner, look_up(end.pair, span.j));
    write_span(times(partner, end.mirror_twist, span.j) * scale, work.destinations[0], mirror);
  }
  write_span(times(term, end.twist, span.j) * scale, work.destinations[0], span);
}

void load_terms(const TermEnd<Real>& end, const TermLine<Real>& array, const Slot* slots, std::int64_t rows,
                std::int64_t lines, const Group* groups, const Panels<Real>& panels) {
  TermLine<Real> line = array;
  for (std::int64_t row = 0; row < rows; ++row) {
    for (std::int64_t p = 0; p < panels.count; ++p) {
      line.real = array.real + groups[p].offset[0];
      line.imaginary = array.imaginary + groups[p].offset[0];
      store_row(enter(end, line, {groups[p].line + lines * row, 1, groups[p].lanes}),
                panels.data + p * panels.pitch + slots[row]);
    }
  }
}

QW_INLINE void separate(const TermWork<Real>& work, const Span& span) {
  const Span mirror = mirror_of(span, work.end.points);
  const Vec half = broadcast(work.scale / 2);
  const Term term = read(work.sources[0], span) * half;
  const Term partner = conj(read(work.sources[0], mirror)) * half;
  const Term difference = term - partner;
  const Term spectra[2] = {term + partner, {difference.im, -difference.re}};
  for (int which = 0; which < 2; ++which) {
    write_span(conj(spectra[which]), work.destinations[which], mirror);
    write_span(spectra[which], work.destinations[which], span);
  }
}

void run_terms(const TermWork<Real>& work, std::int64_t begin, std::int64_t end) {
  const TermLine<Real>& source = work.sources[0];
  const TermLine<Real>& destination = work.destinations[0];
  const auto count_below = [](std::int64_t limit, std::int64_t j) {
    return static_cast<int>(std::clamp<std::int64_t>(limit - j, 0, lanes));
  };
  for (std::int64_t j = begin; j < end; j += lanes) {
    const Span span{j, 1, count_below(end, j)};
    switch (work.step) {
      case TermStep::chirp_in: {
        const Span stored{j, 1, std::min(span.count, count_below(work.end.points, j))};
        const Term zero{hn::Zero(Tag{}), hn::Zero(Tag{})};
        write_span(stored.count == 0 ? zero : enter(work.end, source, stored) * read(work.factors, stored),
                   destination, span);
        break;
      }
      case TermStep::filter:
        write_span(conj(read(source, span) * read(work.factors, span)), destination, span);
        break;
      case TermStep::chirp_out:
        leave(work, span, [&](const Span& terms) QW_INLINE_LAMBDA {
          return conj(read(source, terms)) * read(work.factors, terms);
        });
        break;
      case TermStep::finish:
        leave(work, span, [&](const Span& terms) QW_INLINE_LAMBDA { return read(source, terms); });
        break;
      case TermStep::separate: separate(work, span); break;
      case TermStep::combine:
        write_span(plus_i(read(source, span), read(work.sources[1], span)) * broadcast(work.scale),
                   destination, span);
        break;
    }
  }
}
