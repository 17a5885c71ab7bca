// Each question of overlap asks whether sum_i stride_i x_i = target has a solution in bounded integers. That
// is hard in general, but with the largest stride first, real layouts leave a choice or two at each level.
#include "host/arrays/footprint.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <span>
#include <utility>

#include "host/support/text.hpp"

namespace qw::detail {
namespace {

/// Leaves room for the planner's arithmetic on byte counts, padded lengths and angles.
constexpr std::int64_t largest_size = std::int64_t{1} << 56;

/// coefficient * x, for low <= x <= high.
struct BoundedTerm {
  std::int64_t coefficient;
  std::int64_t low;
  std::int64_t high;
};

class DiophantineEquation {
 public:
  DiophantineEquation(const std::vector<BoundedTerm>& terms, std::int64_t target) : target_(target) {
    for (const auto& [coefficient, low, high] : terms) {
      target_ -= coefficient * (coefficient > 0 ? low : high);
      if (coefficient != 0 && high > low) unknowns_.push_back({std::abs(coefficient), high - low});
    }
    std::ranges::sort(unknowns_, {}, &Unknown::coefficient);
    // A coefficient that is a multiple of a smaller one, whose range bridges its steps, only extends that
    // range.
    for (auto small = unknowns_.begin(); small != unknowns_.end(); ++small) {
      for (auto large = small + 1; large != unknowns_.end();) {
        const std::int64_t ratio = large->coefficient / small->coefficient;
        if (large->coefficient % small->coefficient != 0 || ratio > small->most + 1) {
          ++large;
          continue;
        }
        small->most += ratio * large->most;
        large = unknowns_.erase(large);
      }
    }
    for (std::size_t i = 0; i < unknowns_.size(); ++i) {
      reach_.push_back(reach_.back() + unknowns_[i].coefficient * unknowns_[i].most);
      divisor_.push_back(std::gcd(divisor_.back(), unknowns_[i].coefficient));
    }
  }

  bool may_have_solution() { return search(unknowns_.size(), target_); }

 private:
  struct Unknown {
    std::int64_t coefficient;
    std::int64_t most;
  };

  /// Whether the first `count` unknowns can sum to `target`.
  bool search(std::size_t count, std::int64_t target) {
    if (target < 0 || target > reach_[count]) return false;
    if (count == 0 || --patience_ < 0) return true;
    if (target % divisor_[count] != 0) return false;
    const Unknown& unknown = unknowns_[count - 1];
    for (std::int64_t x = std::min(unknown.most, target / unknown.coefficient); x >= 0; --x) {
      const std::int64_t rest = target - x * unknown.coefficient;
      if (rest > reach_[count - 1]) break;
      if (search(count - 1, rest)) return true;
    }
    return false;
  }

  std::int64_t target_;
  std::vector<Unknown> unknowns_;
  std::vector<std::int64_t> reach_{0};    // the largest sum of the first i
  std::vector<std::int64_t> divisor_{0};  // of every such sum
  std::int64_t patience_ = 4'000'000;
};

/// Whether moving along the axes by some amounts, not all zero, can be made up for by `terms`.
bool cancels_a_move(const Footprint& array, const std::vector<std::size_t>& axes,
                    std::vector<BoundedTerm> terms) {
  for (const std::size_t axis : axes) {
    // This is the last axis that moves.
    const std::int64_t far = array.shape[axis] - 1;
    if (far == 0) continue;
    terms.push_back({});
    for (const std::int64_t direction : {1, -1}) {
      terms.back() = {direction * array.strides[axis], 1, far};
      if (DiophantineEquation(terms, 0).may_have_solution()) return true;
    }
    terms.back() = {array.strides[axis], -far, far};
  }
  return false;
}

std::vector<std::size_t> all_axes(const Footprint& array) {
  std::vector<std::size_t> axes(array.shape.size());
  std::iota(axes.begin(), axes.end(), 0);
  return axes;
}

void copy_from_axis(const Footprint& array, std::span<const std::size_t> axes, std::int64_t real_bytes,
                    const std::byte* from, std::byte* to) {
  const std::int64_t length = axes.empty() ? 1 : array.shape[axes[0]];
  if (axes.empty() || (axes.size() == 1 && array.strides[axes[0]] == array.width)) {
    std::memcpy(to, from, static_cast<std::size_t>(length * array.width * real_bytes));
    return;
  }
  const std::int64_t step = array.strides[axes[0]] * real_bytes;
  for (std::int64_t i = 0; i < length; ++i)
    copy_from_axis(array, axes.subspan(1), real_bytes, from + i * step, to + i * step);
}

}  // namespace

Footprint::Footprint(std::vector<std::int64_t> lengths, const std::vector<std::int64_t>& element_strides,
                     int element_reals, const char* name)
    : shape(std::move(lengths)), strides(shape.size()), width(element_reals) {
  if (!element_strides.empty() && element_strides.size() != shape.size()) {
    refuse(name, "_strides has ", element_strides.size(), " entries, but the shape has ", shape.size());
  }
  if (std::ranges::find(shape, 0) != shape.end()) return;

  const auto times = [&](std::int64_t a, std::int64_t b) {
    std::int64_t product = 0;
    if (__builtin_mul_overflow(a, b, &product) || product > largest_size || product < -largest_size) {
      if (element_strides.empty()) refuse("the size of a ", name, " of shape ", shape, " overflows");
      refuse("the size of a ", name, " of shape ", shape, " and strides ", element_strides, " overflows");
    }
    return product;
  };
  elements = 1;
  end = width;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    if (shape[axis] == 1) continue;
    strides[axis] = times(element_strides.empty() ? elements : element_strides[axis], width);
    elements = times(elements, shape[axis]);
    (strides[axis] < 0 ? begin : end) += times(strides[axis], shape[axis] - 1);
    times(end - begin, 1);
  }
}

bool overlaps_itself(const Footprint& array) {
  // The strides are whole elements, so two elements coincide or are apart.
  return array.elements != 0 && cancels_a_move(array, all_axes(array), {});
}

bool overlap(const Footprint& a, const Footprint& b, std::int64_t distance) {
  if (a.end <= distance + b.begin || distance + b.end <= a.begin) return false;
  std::vector<BoundedTerm> terms{{1, 1 - b.width, a.width - 1}};
  for (std::size_t i = 0; i < a.shape.size(); ++i) terms.push_back({a.strides[i], 0, a.shape[i] - 1});
  for (std::size_t i = 0; i < b.shape.size(); ++i) terms.push_back({-b.strides[i], 0, b.shape[i] - 1});
  return DiophantineEquation(terms, distance).may_have_solution();
}

bool lines_cross(const Footprint& a, const Footprint& b, std::size_t axis) {
  std::vector<std::size_t> others = all_axes(a);
  std::erase(others, axis);
  return cancels_a_move(a, others,
                        {{1, 1 - b.width, a.width - 1},
                         {a.strides[axis], 0, a.shape[axis] - 1},
                         {-b.strides[axis], 0, b.shape[axis] - 1}});
}

std::string why_unwritable(const Footprint& output, const char* strides) {
  std::vector<std::int64_t> in_elements = output.strides;
  for (std::int64_t& stride : in_elements) stride /= output.width;
  return join(strides, " ", in_elements, " make elements of shape ", output.shape,
              " overlap, so that array cannot be written");
}

void require_writable(const Footprint& output, const char* strides) {
  if (output.elements != 0 && overlaps_itself(output)) refuse(why_unwritable(output, strides));
}

void copy_elements(const Footprint& array, std::size_t real_bytes, const std::byte* from, std::byte* to) {
  std::vector<std::size_t> axes = all_axes(array);
  std::erase_if(axes, [&](std::size_t axis) { return array.shape[axis] == 1; });
  std::ranges::sort(axes, std::greater(), [&](std::size_t axis) { return std::abs(array.strides[axis]); });
  copy_from_axis(array, axes, static_cast<std::int64_t>(real_bytes), from, to);
}

}  // namespace qw::detail
