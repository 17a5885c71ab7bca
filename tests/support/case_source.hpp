// Random problems, layouts and options.
#pragma once

#include <algorithm>
#include <numeric>
#include <random>
#include <utility>

#include "tests/support/layout.hpp"
#include "tests/support/planning.hpp"

namespace qw::test {

/// It uses none of the standard distributions, so a seed means the same cases everywhere.
class CaseSource {
 public:
  CaseSource(std::uint64_t seed, std::int64_t most_elements) : engine_(seed), most_elements_(most_elements) {}

  Case next(bool small_tiles) {
    Case c;
    c.precision = one_in(2) ? Precision::f32 : Precision::f64;
    c.direction = one_in(2) ? Direction::forward : Direction::inverse;
    c.domain = static_cast<Domain>(below(3));
    c.problem = problem(c.domain);
    c.seed = below(1000);
    c.own_workspace = one_in(2);
    c.threads = static_cast<int>(below(4));

    const std::size_t rank = c.problem.shape.size();
    if (one_in(3)) {
      c = in_place(c, arrangement(rank));
    } else {
      const Arrangement signal = arrangement(rank);
      if (!one_in(5)) c = arranged(c, signal, one_in(2) ? signal : arrangement(rank));
      c.may_overwrite_input = one_in(4);
    }
    if (one_in(2)) c.input_offset = below(8);
    if (one_in(2)) c.output_offset = below(8);
    return small_tiles ? with_random_limits(c) : c;
  }

  std::int64_t below(std::int64_t n) { return static_cast<std::int64_t>(engine_() % n); }
  bool one_in(std::int64_t n) { return below(n) == 0; }

  std::vector<std::size_t> permutation(std::size_t size) {
    std::vector<std::size_t> order(size);
    std::iota(order.begin(), order.end(), 0);
    for (auto left = std::ssize(order); left > 1; --left) std::swap(order[left - 1], order[below(left)]);
    return order;
  }

  /// Powers of two, products of small primes and arbitrary numbers, each about as often.
  std::int64_t length(std::int64_t most) {
    const std::int64_t style = below(3);
    const std::int64_t ceiling = 1 + below(most);
    if (style == 0) return ceiling;
    constexpr std::int64_t primes[] = {2, 2, 2, 3, 3, 5, 7, 11, 13};
    std::int64_t n = 1;
    for (int attempt = 0; attempt < 16; ++attempt) {
      const std::int64_t prime = style == 1 ? 2 : primes[below(std::ssize(primes))];
      if (n * prime <= ceiling + 1) n *= prime;
    }
    return n;
  }

  template <class Enum>
  Enum any(int count) {
    return static_cast<Enum>(below(count));
  }

  Kind kind(Domain domain) {
    if (domain != Domain::real && !one_in(3)) return Kind::dft;
    if (domain == Domain::real && one_in(8)) return one_in(2) ? Kind::packed : Kind::halfcomplex;
    if (one_in(12)) return Kind::hartley;
    return sine_and_cosine_kinds()[below(std::ssize(sine_and_cosine_kinds()))];
  }

  Problem problem(Domain domain) {
    const std::int64_t rank = one_in(8) ? 5 + below(12) : 1 + below(4);
    Problem result;
    result.norm = static_cast<Norm>(below(4));
    result.shape.resize(rank);
    std::int64_t room = most_elements_;
    std::int64_t left = rank;
    for (const std::size_t axis : permutation(rank)) {
      // Each axis leaves some room for the others.
      const std::int64_t most = rank > 4 ? 3 : room >> (2 * --left + below(4));
      std::int64_t n = length(std::clamp<std::int64_t>(most, 1, std::max<std::int64_t>(room, 1)));
      if (result.axes.empty() || (room > 1 && one_in(2))) {
        const Family family{domain, domain == Domain::half && result.axes.empty() ? Kind::dft : kind(domain)};
        n = family.length_for(n);
        result.axes.push_back({static_cast<int>(axis - (one_in(4) ? rank : 0)), family.kind});
      }
      result.shape[axis] = n;
      room /= n;
    }
    std::swap(result.axes.front(), result.axes[below(std::ssize(result.axes))]);
    return result;
  }

  Arrangement arrangement(std::size_t rank) {
    Arrangement result;
    if (one_in(2)) result.order = permutation(rank);
    const bool padded = one_in(2);
    const bool reversed = one_in(3);
    for (std::size_t axis = 0; axis < rank; ++axis) {
      result.padding.push_back(padded && one_in(rank > 4 ? 4 : 1) ? below(rank > 4 ? 2 : 4) : 0);
      result.reversed.push_back(reversed && one_in(2));
    }
    if (one_in(4)) result.step = 2 + below(2);
    return result;
  }

  Case with_random_limits(Case c) {
    c = with_small_tiles(c, std::int64_t{32} << below(5));
    c.limits->min_width_bytes = 8 << below(3);
    c.limits->full_width_bytes = 32 << below(3);
    c.limits->max_fused_axes = std::min<int>(c.limits->max_fused_axes, 1 + static_cast<int>(below(3)));
    if (one_in(3)) c.limits->group_bytes = 1024 << below(6);
    if (one_in(2)) c.workspace_limit = least_workspace(c) * (1 + below(3));
    return c;
  }

 private:
  std::mt19937_64 engine_;
  std::int64_t most_elements_;
};

}  // namespace qw::test
