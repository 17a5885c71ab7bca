// An array of a test, in guarded memory of a back end's kind.
#pragma once

#include <string>

#include "host/dispatch/executor.hpp"
#include "tests/support/backend.hpp"
#include "tests/support/guarded_array.hpp"

namespace qw::test {

class Stored {
 public:
  /// With no values it is all guards.
  Stored(const TestBackend& backend, Precision precision, const Layout& layout, const Values& values = {})
      : layout_(layout), array_(backend.space(), precision, layout.span(), "array") {
    if (!values.empty()) array_.put(layout, 0, values);
    array_.upload();
  }

  [[nodiscard]] void* pointer() const { return array_.at(layout_.origin()); }
  [[nodiscard]] detail::Data data() const { return {pointer(), -1, true}; }

  /// It fails if anything between the values has changed.
  Values values() {
    array_.download();
    Values found = array_.take(layout_, 0);
    EXPECT_NO_THROW(array_.check_the_rest());
    return found;
  }

  void check_unchanged() {
    array_.download();
    EXPECT_NO_THROW(array_.check_the_rest());
  }

 private:
  Layout layout_;
  GuardedArray array_;
};

inline Layout array_layout(const Shape& shape, const Shape& strides, bool complex) {
  return signal_layout({.domain = complex ? Domain::complex : Domain::real,
                        .problem = {shape, {}, {}, strides},
                        .limits = {}});
}

inline Options options_for(const TestBackend& backend) {
  return {backend.runs_on == RunsOn::cpu       ? Backend::cpu
          : backend.runs_on == RunsOn::offload ? Backend::cuda
                                               : Backend::automatic};
}

/// Calls visit(index) for each element of a shape, in row-major order.
template <class Visit>
void for_each_index(const Shape& shape, const Visit& visit) {
  Shape index(shape.size());
  for (std::int64_t left = element_count(shape); left > 0; --left) {
    visit(index);
    for (std::size_t axis = shape.size(); axis-- > 0;) {
      if (++index[axis] < shape[axis]) break;
      index[axis] = 0;
    }
  }
}

/// The row-major position of an index. An axis of length 1 serves every index.
inline std::size_t position_in(const Shape& shape, const Shape& index) {
  std::int64_t flat = 0;
  for (std::size_t axis = 0; axis < shape.size(); ++axis)
    flat = flat * shape[axis] + (shape[axis] == 1 ? 0 : index[axis]);
  return static_cast<std::size_t>(flat);
}

inline Complex element_of(const Values& values, std::size_t position, bool complex) {
  return complex ? Complex(values[2 * position], values[2 * position + 1]) : Complex(values[position]);
}

}  // namespace qw::test

#define QW_EXPECT_THROWS(part, ...) \
  EXPECT_THAT([&] { __VA_ARGS__; }, testing::ThrowsMessage<::qw::InvalidArgument>(testing::HasSubstr(part)))
