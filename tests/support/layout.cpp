#include "tests/support/layout.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

namespace qw::test {
namespace {

Layout layout_of(const Shape& shape, const Shape& strides, bool complex) {
  Layout layout{shape, strides.empty() ? row_major_strides(shape) : strides};
  if (complex) {
    for (std::int64_t& stride : layout.strides) stride *= 2;
    layout.shape.push_back(2);
    layout.strides.push_back(1);
  }
  return layout;
}

Arrangement completed(Arrangement arrangement, std::size_t rank) {
  if (arrangement.order.empty()) {
    arrangement.order.resize(rank);
    std::iota(arrangement.order.begin(), arrangement.order.end(), 0);
  }
  arrangement.padding.resize(rank);
  arrangement.reversed.resize(rank);
  return arrangement;
}

}  // namespace

std::int64_t Layout::origin() const {
  std::int64_t below = 0;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    below -= std::min<std::int64_t>(strides[axis], 0) * (shape[axis] - 1);
  }
  return count() == 0 ? 0 : below;
}

std::int64_t Layout::span() const {
  std::int64_t last = 0;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) last += std::abs(strides[axis]) * (shape[axis] - 1);
  return count() == 0 ? 0 : last + 1;
}

Layout signal_layout(const Case& c) {
  return layout_of(c.problem.shape, c.problem.signal_strides, c.domain == Domain::complex);
}

Layout spectrum_layout(const Case& c) {
  return layout_of(spectrum_shape(c.problem, c.domain), c.problem.spectrum_strides, c.domain != Domain::real);
}

Layout input_layout(const Case& c) {
  return c.direction == Direction::forward ? signal_layout(c) : spectrum_layout(c);
}

Layout output_layout(const Case& c) {
  return c.direction == Direction::forward ? spectrum_layout(c) : signal_layout(c);
}

Shape row_major_strides(const Shape& shape) { return strides_for(shape, {}); }

Shape strides_for(const Shape& shape, const Arrangement& arrangement) {
  const Arrangement whole = completed(arrangement, shape.size());
  Shape strides(shape.size());
  std::int64_t stride = whole.step;
  for (auto axis = whole.order.rbegin(); axis != whole.order.rend(); ++axis) {
    strides[*axis] = whole.reversed[*axis] ? -stride : stride;
    stride *= shape[*axis] + whole.padding[*axis];
  }
  return strides;
}

Case arranged(Case c, const Arrangement& signal, const Arrangement& spectrum) {
  c.aliasing = CaseAliasing::apart;
  c.problem.signal_strides = strides_for(c.problem.shape, signal);
  c.problem.spectrum_strides = strides_for(spectrum_shape(c.problem, c.domain), spectrum);
  return c;
}

Case in_place(Case c, Arrangement arrangement) {
  Problem& problem = c.problem;
  c.aliasing = CaseAliasing::in_place;
  Shape room = spectrum_shape(problem, c.domain);
  for (std::size_t d = 0; d < room.size(); ++d) {
    const bool in_pairs = c.domain == Domain::half && d == halved_position(problem);
    room[d] = std::max(room[d], in_pairs ? (problem.shape[d] + 1) / 2 : problem.shape[d]);
  }
  if (c.domain != Domain::half) {
    problem.signal_strides = problem.spectrum_strides = strides_for(room, arrangement);
    return c;
  }
  const std::size_t halved = halved_position(problem);
  arrangement = completed(std::move(arrangement), problem.shape.size());
  std::erase(arrangement.order, halved);
  arrangement.order.push_back(halved);
  arrangement.reversed[halved] = false;
  arrangement.step = 1;
  problem.signal_strides = problem.spectrum_strides = strides_for(room, arrangement);
  for (std::int64_t& stride : problem.signal_strides) stride *= 2;
  problem.signal_strides[halved] = 1;
  return c;
}

}  // namespace qw::test
