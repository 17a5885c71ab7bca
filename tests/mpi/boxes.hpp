// Boxes for the tests, and ways between a whole array and a rank's part of it.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "mpi/distributed.hpp"
#include "tests/operators/stored.hpp"
#include "tests/support/gpu.hpp"

namespace qw::test {

using mpi::Box;
using mpi::detail::Distributed;

inline int world_rank() { return mpi::detail::rank_and_size(MPI_COMM_WORLD).first; }
inline int world_size() { return mpi::detail::rank_and_size(MPI_COMM_WORLD).second; }

/// This rank's box after random cuts of random boxes, some of which leave nothing. All ranks need the same
/// seed.
inline Box random_box(const Shape& shape, std::mt19937_64& random) {
  std::vector<Box> boxes{mpi::detail::whole_box(shape)};
  while (std::ssize(boxes) < world_size()) {
    Box& low = boxes[random() % boxes.size()];
    const std::size_t axis = random() % shape.size();
    Box high = low;
    const auto places = static_cast<std::uint64_t>(low.end[axis] - low.begin[axis] + 1);
    low.end[axis] = high.begin[axis] = low.begin[axis] + static_cast<std::int64_t>(random() % places);
    boxes.push_back(high);
  }
  std::ranges::shuffle(boxes, random);
  return boxes[static_cast<std::size_t>(world_rank())];
}

/// The positions in a whole array of the reals of a box, in the box's order.
inline std::vector<std::size_t> positions_of(const Box& box, const Shape& shape, bool complex) {
  std::vector<std::size_t> positions;
  if (box.size() == 0) return positions;
  const std::size_t width = complex ? 2 : 1;
  for_each_index(mpi::detail::extents_of(box), [&](Shape index) {
    std::ranges::transform(index, box.begin, index.begin(), std::plus());
    for (std::size_t part = 0; part < width; ++part)
      positions.push_back(width * position_in(shape, index) + part);
  });
  return positions;
}

inline Values own_part(const Values& whole, const std::vector<std::size_t>& positions) {
  Values part;
  for (const std::size_t position : positions) part.push_back(whole[position]);
  return part;
}

/// Collective. `part` may be longer than `positions`.
inline Values gathered(const Values& part, const std::vector<std::size_t>& positions, std::size_t count) {
  Values whole(count);
  for (std::size_t i = 0; i < positions.size(); ++i) whole[positions[i]] = part[i];
  MPI_Allreduce(MPI_IN_PLACE, whole.data(), static_cast<int>(count), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return whole;
}

/// Guarded room for at least one real, so that a rank with an empty box still shows where its data would be.
inline Stored room(const TestBackend& backend, Precision precision, std::size_t reals, Values values = {}) {
  reals = std::max<std::size_t>(reals, 1);
  values.resize(reals);
  return {backend, precision, {{static_cast<std::int64_t>(reals)}, {1}}, values};
}

inline testing::AssertionResult agree(const Values& result, const Values& expected, double bound) {
  return ErrorMeter().add(result, {expected.begin(), expected.end()}).within(bound);
}

}  // namespace qw::test
