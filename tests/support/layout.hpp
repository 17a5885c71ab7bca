// Where the values of a case lie in memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tests/support/case.hpp"

namespace qw::test {

/// An array of reals. A complex array has one more axis, of length 2, at the end.
struct Layout {
  Shape shape;
  Shape strides;

  [[nodiscard]] std::size_t count() const { return element_count(shape); }

  /// Reals from the lowest address to element zero.
  [[nodiscard]] std::int64_t origin() const;

  /// Reals from the lowest address to the end of the array.
  [[nodiscard]] std::int64_t span() const;

  /// Calls visit(offset) for each real in row-major order. Offsets count from the lowest address.
  template <class Visit>
  void for_each(const Visit& visit) const {
    Shape index(shape.size());
    std::int64_t offset = origin();
    for (std::size_t left = count(); left > 0; --left) {
      visit(offset);
      for (std::size_t axis = shape.size(); axis-- > 0;) {
        offset += strides[axis];
        if (++index[axis] < shape[axis]) break;
        offset -= strides[axis] * shape[axis];
        index[axis] = 0;
      }
    }
  }
};

Layout signal_layout(const Case& c);
Layout spectrum_layout(const Case& c);
Layout input_layout(const Case& c);
Layout output_layout(const Case& c);

Shape row_major_strides(const Shape& shape);

/// How to place the axes of an array. Members left empty give a dense, row-major one.
struct Arrangement {
  std::vector<std::size_t> order = {};  // the axes, from the one that varies slowest to the fastest
  Shape padding = {};                   // unused elements after the end of each axis
  std::vector<bool> reversed = {};      // the axes with negative strides
  std::int64_t step = 1;                // between neighbours on the fastest axis, as with interleaved fields
};

Shape strides_for(const Shape& shape, const Arrangement& arrangement);

/// Out of place, with each array arranged in its own way.
Case arranged(Case c, const Arrangement& signal, const Arrangement& spectrum);

/// In place. A halved axis becomes the fastest, with a stride of 1 and room for its bins.
Case in_place(Case c, Arrangement arrangement = {});

}  // namespace qw::test
