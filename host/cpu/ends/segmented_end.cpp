#include "host/cpu/ends/segmented_end.hpp"

#include <algorithm>
#include <cstdlib>

#include "host/plan/fold_placement.hpp"

namespace qw::detail::cpu {
namespace {

/// The couples at which some part changes its course or its weight, from 0 to `couples`.
std::vector<std::int64_t> breaks_of(const LineEnd& end, std::int64_t mirror_sum, std::int64_t couples) {
  std::vector<std::int64_t> breaks{0, couples, end.pair ? 1 : 0};
  const auto before = [&](std::int64_t term) { breaks.insert(breaks.end(), {term, mirror_sum + 1 - term}); };
  for (const auto& part : end.fold.pieces) {
    for (const auto& run : part) {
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
Form form_of(FoldSegment<T>& segment, const LineEnd& end) {
  const auto& parts = segment.parts;
  const auto place = [&](std::size_t s) {
    return parts.at(s).offset + (end.fold.complex && s % 2 == 1 ? 1 : 0);
  };
  const auto all = [&](const auto& test) {
    return std::ranges::all_of(
        parts, [&](const SegmentPart<T>& part) { return part.weight == 0 || test(part.step); });
  };
  const auto present =
      std::ranges::count_if(parts, [](const SegmentPart<T>& part) { return part.weight != 0; });
  if (all([](std::int64_t step) { return std::abs(step) == 1; })) return Form::split;
  if (present == 4 && !has_step(end) && !end.fold.complex &&
      all([](std::int64_t step) { return step == 4; }) && place(1) == place(0) + 2 &&
      place(2) == place(3) + 2 && std::abs(place(3) - place(0)) == 1 && parts[0].weight == parts[1].weight &&
      parts[2].weight == parts[3].weight) {
    return place(3) > place(0) ? Form::woven : Form::odd_woven;
  }
  const auto is_straight = [&](std::size_t s) {
    const SegmentPart<T>& real = parts.at(s);
    const SegmentPart<T>& imaginary = parts.at(s + 1);
    if (real.weight == 0 || imaginary.weight == 0) return real.weight == imaginary.weight;
    return real.step == imaginary.step && real.step == (place(s + 1) - place(s)) * (s == 0 ? 2 : -2) &&
           std::abs(real.step) == 2;
  };
  if (!has_step(end) && is_straight(0) && is_straight(2)) return Form::straight;
  std::size_t halves = 0;
  for (std::uint8_t even = 0; even < 4; ++even) {
    for (std::uint8_t odd = 0; odd < 4 && halves < 4; ++odd) {
      const auto taken = [&](std::uint8_t s) {
        return parts.at(s).weight == 0 || std::ranges::count(segment.halves, s) != 0;
      };
      if (taken(even) || taken(odd) || std::abs(parts.at(even).step) != 2 ||
          parts.at(odd).step != parts.at(even).step || place(odd) != place(even) + 1) {
        continue;
      }
      segment.halves.at(halves++) = even;
      segment.halves.at(halves++) = odd;
    }
  }
  if (std::cmp_not_equal(halves, present)) return Form::scattered;
  const bool plain =
      segment.halves == std::array<std::uint8_t, 4>{0, 1, 2, 3} && parts[0].step > 0 && parts[2].step < 0;
  return plain ? Form::plain : Form::paired;
}

}  // namespace

template <class T>
SegmentedEnd<T>::SegmentedEnd(const LineEnd& end, std::int64_t points, bool leaving, std::int64_t stride,
                              std::int64_t term_stride, double scale, const Kernels<T>& kernels)
    : lanes_(kernels.lanes),
      complex_(end.fold.complex),
      mirror_sum_(fold_terms(end, points) - 1),
      term_stride_(term_stride) {
  if (end.pair) pair_ = {*end.pair, couples(), kernels.lanes};
  if (end.twist) {
    const auto [step, offset, period] = *end.twist;
    twist_ = {*end.twist, couples(), kernels.lanes};
    mirror_twist_ = {{-step, offset + step * mirror_sum_, period}, couples(), kernels.lanes};
  }
  phases_ = {pair_.view(), twist_.view(), mirror_twist_.view()};
  const auto kernel_for = leaving ? kernels.leaving_kernel : kernels.entering_kernel;
  singly_ = kernel_for(Form::scattered, phases_);

  const std::vector<std::int64_t> breaks = breaks_of(end, mirror_sum_, couples());
  for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
    Prepared& segment = segments_.emplace_back();
    segment.begin = breaks[i];
    segment.end = breaks[i + 1];
    for (int s = 0; s < 4; ++s) {
      const bool mirror = s >= 2;
      const std::int64_t term = mirror ? mirror_sum_ - segment.begin : segment.begin;
      const auto* piece = end.fold.find(s % 2, term);
      if (piece == nullptr) continue;
      segment.parts.at(static_cast<std::size_t>(s)) = {
          piece->element(mirror ? mirror_sum_ : 0) * stride, (mirror ? -piece->step : piece->step) * stride,
          static_cast<T>(end.fold.weight(*piece, piece->element(term)))};
    }
    if (term_stride == 2 && !(end.pair && segment.begin == 0)) segment.form = form_of(segment, end);
    for (SegmentPart<T>& part : segment.parts) part.weight *= static_cast<T>(scale);
    segment.kernel = kernel_for(segment.form, phases_);
    // A kernel that only moves reals takes a vector of those.
    const bool moves =
        segment.form == Form::woven || segment.form == Form::odd_woven || segment.form == Form::straight;
    segment.least_couples = moves ? lanes_ / 2 : lanes_;
  }
}

template <class T>
void SegmentedEnd<T>::run(std::int64_t begin, std::int64_t end, const Rows<T>& line, const Rows<T>& terms,
                          const Rows<T>& mirrors) const {
  const std::int64_t skipped = begin * term_stride_;
  const SegmentCall<T> call{
      &phases_,
      {line.real, line.imaginary},
      {terms.real - skipped, terms.imaginary - skipped, mirrors.real + skipped, mirrors.imaginary + skipped},
      term_stride_,
      1,
      0,
      0};
  for (const Prepared& segment : segments_) {
    const std::int64_t first = std::max(begin, segment.begin);
    const std::int64_t last = std::min(end, segment.end);
    if (first >= last) continue;
    // In place, vectors must not overlap.
    const bool vectors = terms.imaginary == terms.real + 1 && has_form(segment, line);
    const std::int64_t middle = vectors ? last - ((last - first) & (lanes_ - 1)) : first;
    if (first < middle) segment.kernel(segment, call, first, middle);
    if (middle < last) singly_(segment, call, middle, last);
  }
}

template <class T>
void SegmentedEnd<T>::run(std::int64_t begin, std::int64_t end, const Rows<T>& line,
                          const Rows<T>& terms) const {
  const auto at = [&](std::int64_t term) {
    return Rows<T>{terms.real + term * term_stride_, terms.imaginary + term * term_stride_};
  };
  run(begin, end, line, at(begin), at(mirror_sum_ - begin));
}

template <class T>
void SegmentedEnd<T>::run_whole(const Rows<T>& lines, const Rows<T>& terms, std::int64_t count) const {
  T* const mirrors = terms.real + 2 * mirror_sum_;
  const SegmentCall<T> call{&phases_,
                            {lines.real, lines.imaginary},
                            {terms.real, terms.real + 1, mirrors, mirrors + 1},
                            2,
                            count,
                            lines.pitch,
                            terms.pitch};
  for (const Prepared& segment : segments_) {
    const bool vectors = segment.end - segment.begin >= segment.least_couples && has_form(segment, lines);
    (vectors ? segment.kernel : singly_)(segment, call, segment.begin, segment.end);
  }
}

template <class T>
void SegmentedEnd<T>::prefetch(std::int64_t first, std::int64_t count, const Rows<T>& line) const {
  const std::int64_t begin = first < couples() ? first : mirror_sum_ + 1 - first - count;
  const auto segment = std::ranges::upper_bound(segments_, begin, {}, &Prepared::end);
  if (begin < 0 || segment == segments_.end()) return;
  for (std::size_t s = 0; s < (segment->form == Form::woven ? 1 : 4); ++s) {
    const SegmentPart<T>& part = segment->parts[s];
    if (part.weight == 0 || part.step == 0) continue;
    const T* start = (s % 2 == 0 ? line.real : line.imaginary) + part.offset;
    const std::int64_t each =
        std::max<std::int64_t>(cache_line_bytes / std::int64_t{sizeof(T)} / std::abs(part.step), 1);
    for (std::int64_t k = begin; k < begin + count + each - 1; k += each)
      __builtin_prefetch(start + k * part.step);
  }
}

template class SegmentedEnd<float>;
template class SegmentedEnd<double>;

}  // namespace qw::detail::cpu
