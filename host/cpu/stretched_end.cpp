#include "host/cpu/stretched_end.hpp"

#include <algorithm>
#include <cstdlib>

#include "host/plan/placement.hpp"

namespace qw::detail::cpu {
namespace {

/// The couples at which some strand changes its course or its weight, from 0 to `couples`.
std::vector<std::int64_t> breaks_of(const LineEnd& end, std::int64_t mirror_sum, std::int64_t couples) {
  std::vector<std::int64_t> breaks{0, couples, end.pair ? 1 : 0};
  const auto before = [&](std::int64_t term) { breaks.insert(breaks.end(), {term, mirror_sum + 1 - term}); };
  for (const auto& part : end.fold.runs) {
    for (const Run& run : part) {
      if (run.empty()) continue;
      before(run.begin);
      before(run.end);
      // Only the first or the last element of a line can be an edge.
      if (end.fold.is_edge(run.element(run.begin))) before(run.begin + 1);
      if (end.fold.is_edge(run.element(run.end - 1))) before(run.end - 1);
    }
  }
  std::erase_if(breaks, [&](std::int64_t k) { return k < 0 || k > couples; });
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

/// It takes the parts of complex elements to be neighbours, unless the form is split.
template <class T>
Form form_of(Stretch<T>& stretch, const LineEnd& end) {
  const auto& strands = stretch.strands;
  const auto place = [&](std::size_t s) {
    return strands.at(s).offset + (end.fold.complex && s % 2 == 1 ? 1 : 0);
  };
  const auto all = [&](const auto& test) {
    return std::ranges::all_of(
        strands, [&](const Strand<T>& strand) { return strand.weight == 0 || test(strand.step); });
  };
  const auto present =
      std::ranges::count_if(strands, [](const Strand<T>& strand) { return strand.weight != 0; });
  if (all([](std::int64_t step) { return std::abs(step) == 1; })) return Form::split;
  if (present == 4 && !has_step(end) && !end.fold.complex &&
      all([](std::int64_t step) { return step == 4; }) && place(1) == place(0) + 2 &&
      place(2) == place(0) + 3 && place(3) == place(0) + 1 && strands[0].weight == strands[1].weight &&
      strands[2].weight == strands[3].weight) {
    return Form::woven;
  }
  const auto is_straight = [&](std::size_t s) {
    const Strand<T>& real = strands.at(s);
    const Strand<T>& imaginary = strands.at(s + 1);
    if (real.weight == 0 || imaginary.weight == 0) return real.weight == imaginary.weight;
    return real.step == imaginary.step && real.step == (place(s + 1) - place(s)) * (s == 0 ? 2 : -2) &&
           std::abs(real.step) == 2;
  };
  if (!has_step(end) && is_straight(0) && is_straight(2)) return Form::straight;
  std::size_t halves = 0;
  for (std::uint8_t even = 0; even < 4; ++even) {
    for (std::uint8_t odd = 0; odd < 4 && halves < 4; ++odd) {
      const auto taken = [&](std::uint8_t s) {
        return strands.at(s).weight == 0 || std::ranges::count(stretch.halves, s) != 0;
      };
      if (taken(even) || taken(odd) || std::abs(strands.at(even).step) != 2 ||
          strands.at(odd).step != strands.at(even).step || place(odd) != place(even) + 1) {
        continue;
      }
      stretch.halves.at(halves++) = even;
      stretch.halves.at(halves++) = odd;
    }
  }
  if (std::cmp_not_equal(halves, present)) return Form::scattered;
  const bool plain =
      stretch.halves == std::array<std::uint8_t, 4>{0, 1, 2, 3} && strands[0].step > 0 && strands[2].step < 0;
  return plain ? Form::plain : Form::paired;
}

}  // namespace

template <class T>
StretchedEnd<T>::StretchedEnd(const LineEnd& end, std::int64_t points, bool leaving, std::int64_t stride,
                              std::int64_t term_stride, double scale, const Kernels<T>& kernels)
    : kernel_(leaving ? kernels.leave : kernels.enter),
      leaving_(leaving),
      paired_(end.pair.has_value()),
      complex_(end.fold.complex),
      mirror_sum_(fold_terms(end, points) - 1),
      term_stride_(term_stride),
      scale_(static_cast<T>(scale)) {
  const std::vector<std::int64_t> breaks = breaks_of(end, mirror_sum_, couples());
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
    Stretch<T>& stretch = stretches_.emplace_back();
    stretch.begin = breaks[i];
    stretch.end = breaks[i + 1];
    for (int s = 0; s < 4; ++s) {
      const bool mirror = s >= 2;
      const std::int64_t term = mirror ? mirror_sum_ - stretch.begin : stretch.begin;
      const Run* run = end.fold.find(s % 2, term);
      if (run == nullptr) continue;
      stretch.strands.at(static_cast<std::size_t>(s)) = {
          run->element(mirror ? mirror_sum_ : 0) * stride, (mirror ? -run->step : run->step) * stride,
          static_cast<T>(end.fold.weight(*run, run->element(term)))};
    }
    if (term_stride == 2 && !(paired_ && stretch.begin == 0)) stretch.form = form_of(stretch, end);
  }

  if (end.pair) pair_ = {*end.pair, couples(), kernels.lanes};
  if (!end.twist) return;
  const auto [step, offset, period] = *end.twist;
  twist_ = {*end.twist, couples(), kernels.lanes};
  mirror_twist_ = {{-step, offset + step * mirror_sum_, period}, couples(), kernels.lanes};
}

template <class T>
void StretchedEnd<T>::run(std::int64_t begin, std::int64_t end, const Rows<T>& lines, const Rows<T>& terms,
                          const Rows<T>& mirrors, std::int64_t count) const {
  StretchRun<T> run{0,
                    0,
                    false,
                    pair_.view(),
                    twist_.view(),
                    mirror_twist_.view(),
                    scale_,
                    {lines.real, lines.imaginary},
                    {},
                    term_stride_,
                    count,
                    lines.pitch,
                    terms.pitch};
  const bool interleaved = !complex_ || lines.imaginary == lines.real + 1;
  for (const Stretch<T>& stretch : stretches_) {
    run.begin = std::max(begin, stretch.begin);
    run.end = std::min(end, stretch.end);
    if (run.begin >= run.end) continue;
    const std::int64_t skipped = (run.begin - begin) * term_stride_;
    run.terms = {terms.real + skipped, terms.imaginary + skipped, mirrors.real - skipped,
                 mirrors.imaginary - skipped};
    if (paired_ && run.begin == 0) {
      run.terms[2] = leaving_ ? terms.real : nullptr;
      run.terms[3] = leaving_ ? terms.imaginary : nullptr;
    }
    run.vectors = terms.imaginary == terms.real + 1 && (interleaved || stretch.form == Form::split);
    kernel_(stretch, run);
  }
}

template <class T>
void StretchedEnd<T>::run(std::int64_t begin, std::int64_t end, const Rows<T>& lines, const Rows<T>& terms,
                          std::int64_t count) const {
  const auto at = [&](std::int64_t term) {
    return Rows<T>{terms.real + term * term_stride_, terms.imaginary + term * term_stride_, terms.pitch};
  };
  run(begin, end, lines, at(begin), at(mirror_sum_ - begin), count);
}

template <class T>
void StretchedEnd<T>::prefetch(std::int64_t first, std::int64_t count, const Rows<T>& line) const {
  const std::int64_t begin = first < couples() ? first : mirror_sum_ + 1 - first - count;
  const auto stretch = std::ranges::upper_bound(stretches_, begin, {}, &Stretch<T>::end);
  if (begin < 0 || stretch == stretches_.end()) return;
  for (std::size_t s = 0; s < (stretch->form == Form::woven ? 1 : 4); ++s) {
    const Strand<T>& strand = stretch->strands[s];
    if (strand.weight == 0 || strand.step == 0) continue;
    const T* start = (s % 2 == 0 ? line.real : line.imaginary) + strand.offset;
    const std::int64_t each =
        std::max<std::int64_t>(cache_line_bytes / std::int64_t{sizeof(T)} / std::abs(strand.step), 1);
    for (std::int64_t k = begin; k < begin + count + each - 1; k += each)
      __builtin_prefetch(start + k * strand.step);
  }
}

template class StretchedEnd<float>;
template class StretchedEnd<double>;

}  // namespace qw::detail::cpu
