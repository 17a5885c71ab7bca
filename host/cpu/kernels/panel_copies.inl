// Lines into panels and back, with no step. There are three ways: vectors of neighbouring lines, transposed
// runs of contiguous lines, and, for any other layout or too few lines, one real at a time.

template <bool storing, bool complex>
void copy_neighbours(const Copy& copy, const Panels<Real>& panels, const PanelLines<Real>& lines) {
  const auto [slots, elements, lane_stride, filled, is_complex, stays_zipped] = copy;
  const auto [data, pitch, count] = panels;
  const auto [real, imaginary, groups, stride, real_scale, imaginary_scale, offsets, ahead] = lines;
  const Vec scales[2] = {broadcast(real_scale), broadcast(imaginary_scale)};
  const Reordering reorder(storing, false);
  for (std::int64_t element = 0; element < elements; ++element) {
    Real* row = data + slots[is_complex ? 2 * element : element];
    for (std::int64_t p = 0; p < count; ++p, row += pitch) {
      Real* array = real + element * stride + groups[p].offset[storing ? 1 : 0];
      prefetch<(complex ? 2 : 1) * lanes, storing>(array + ahead);
      if constexpr (complex) {
        Term term = storing ? load_row(row) : load_zipped(array);
        if (!stays_zipped) term = {reorder(term.re), reorder(term.im)};
        term = {term.re * scales[0], term.im * scales[1]};
        storing ? store_zipped(term, array) : store_row(term, row);
      } else {
        store_vector(load_vector(storing ? row : array) * scales[0], storing ? array : row);
      }
    }
  }
}

/// Calls body(first real) for runs that cover a line. The last may overlap the one before it.
template <class Body>
QW_INLINE void for_each_granule(std::int64_t reals, const Body& body) {
  for (std::int64_t first = 0; first < reals; first += granule) body(std::min(first, reals - granule));
}

template <bool storing>
void copy_contiguous(const Copy& copy, const Panels<Real>& panels, const PanelLines<Real>& lines) {
  const Vec scales[2] = {broadcast(lines.real_scale),
                         broadcast(copy.complex ? lines.imaginary_scale : lines.real_scale)};
  const std::int64_t reals = copy.elements * lines.stride;
  const std::int64_t apart = copy.lane_stride;
  const std::int64_t ahead = lines.ahead;
  const Slot* slots = copy.slots;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    Real* array = lines.real + lines.groups[p].offset[storing ? 1 : 0];
    Real* panel = panels.data + p * panels.pitch;
    for_each_granule(reals, [&](std::int64_t first) QW_INLINE_LAMBDA {
      // This is where a later tile is if the lines are back to back.
      prefetch<granule * lanes, storing>(array + ahead + first * lanes);
      Vec rows[granule];
      if constexpr (storing) {
        unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
          rows[i] = load_vector(panel + slots[first + i]) * scales[i % 2];
        });
        store_transposed(rows, array + first, apart);
      } else {
        load_transposed(rows, array + first, apart);
        unrolled<granule>([&](auto i) QW_INLINE_LAMBDA {
          store_vector(rows[i] * scales[i % 2], panel + slots[first + i]);
        });
      }
    });
  }
}

/// A lone line is in every lane.
template <bool storing>
void copy_lone(const Copy& copy, const Panels<Real>& panels, const PanelLines<Real>& lines) {
  const int width = copy.complex ? 2 : 1;
  const std::int64_t stride = lines.stride;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    Real* panel = panels.data + p * panels.pitch;
    for (int part = 0; part < width; ++part) {
      const Real scale = part == 1 ? lines.imaginary_scale : lines.real_scale;
      Real* array = (part == 1 ? lines.imaginary : lines.real) + lines.groups[p].offset[storing ? 1 : 0];
      const Slot* slots = copy.slots + part;
      for (std::int64_t i = 0, count = copy.elements; i < count; ++i) {
        if constexpr (storing) {
          array[i * stride] = panel[slots[i * width]] * scale;
        } else {
          store_vector(broadcast(array[i * stride] * scale), panel + slots[i * width]);
        }
      }
    }
  }
}

/// Lanes with no line get zeros, which are quick to compute with.
template <bool storing>
void copy_singly(const Copy& copy, const Panels<Real>& panels, const PanelLines<Real>& lines) {
  const int width = copy.complex ? 2 : 1;
  int lane_of[lanes];
  for (int lane = 0; lane < lanes; ++lane) lane_of[copy.zipped ? zipped<Real>(lane, lanes) : lane] = lane;
  for (std::int64_t p = 0; p < panels.count; ++p) {
    for (std::int64_t real = 0; real < width * copy.elements; ++real) {
      const bool imaginary = (real & (width - 1)) != 0;
      const Real scale = imaginary ? lines.imaginary_scale : lines.real_scale;
      Real* row = panels.data + p * panels.pitch + copy.slots[real];
      Real* array = (imaginary ? lines.imaginary : lines.real) + lines.groups[p].offset[storing ? 1 : 0] +
                    (real >> (width - 1)) * lines.stride;
      if (!storing) store_vector(hn::Zero(Tag{}), row);
      for (int line = 0; line < copy.filled; ++line, array += copy.lane_stride) {
        (storing ? *array : row[lane_of[line]]) = (storing ? row[lane_of[line]] : *array) * scale;
      }
    }
  }
}

template <bool storing>
void copy_lines(const Copy& copy, const Panels<Real>& panels, const PanelLines<Real>& lines) {
  const int width = copy.complex ? 2 : 1;
  if (copy.filled == lanes && copy.complex && copy.lane_stride == 1) {
    // The parts are in arrays of their own.
    copy_neighbours<storing, false>(copy, panels, lines);
    return copy_neighbours<storing, false>(
        copy, {panels.data + lanes, panels.pitch, panels.count},
        {lines.imaginary, nullptr, lines.groups, lines.stride, lines.imaginary_scale});
  }
  if (copy.filled == lanes && (!copy.complex || lines.imaginary == lines.real + 1)) {
    if (copy.lane_stride == width)
      return (copy.complex ? copy_neighbours<storing, true> : copy_neighbours<storing, false>)(copy, panels,
                                                                                               lines);
    if (lanes > 1 && lines.stride == width && copy.elements * width >= granule && !copy.zipped)
      return copy_contiguous<storing>(copy, panels, lines);
  }
  (copy.filled == 1 ? copy_lone<storing> : copy_singly<storing>)(copy, panels, lines);
}
