// Cases whose sizes are drawn from a seed, so that the library can be tuned on some and reported on others.
#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "bench/cpu/case.hpp"

namespace qw::bench {
namespace {

constexpr std::int64_t kib = 1024;

/// It uses only the engine's own numbers, which are the same with every standard library.
class Draw {
 public:
  explicit Draw(std::uint64_t seed) : random_(seed) {}

  bool one_in(std::uint64_t count) { return random_() % count == 0; }

  template <class Choices>
  auto among(const Choices& choices) {
    return choices.at(random_() % choices.size());
  }

  /// Evenly in its logarithm.
  std::int64_t between(std::int64_t least, std::int64_t most) {
    const double fraction = std::ldexp(static_cast<double>(random_() >> 11U), -53);
    const auto low = static_cast<double>(least);
    return std::llround(low * std::pow(static_cast<double>(most) / low, fraction));
  }

  /// A power of two one time in four. Otherwise its factors go up to 7, or one time in six up to 13.
  std::int64_t smooth(std::int64_t least, std::int64_t most) {
    const int largest = one_in(4) ? 2 : one_in(6) ? 13 : 7;
    const auto is_smooth = [&](std::int64_t n) {
      for (int factor = 2; factor <= largest; ++factor) {
        while (n % factor == 0) n /= factor;
      }
      return n == 1;
    };
    std::int64_t length = between(least, most);
    while (!is_smooth(length)) ++length;
    return length;
  }

  /// A small number times a prime up to 61, or one time in three a larger prime.
  std::int64_t rough(std::int64_t most) {
    constexpr std::array<std::int64_t, 12> medium{17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61};
    if (!one_in(3)) {
      const std::int64_t prime = among(medium);
      return prime * smooth(1, most / prime);
    }
    const auto is_prime = [](std::int64_t n) {
      std::int64_t factor = 2;
      while (factor * factor <= n && n % factor != 0) ++factor;
      return factor * factor > n;
    };
    std::int64_t prime = between(67, most);
    while (!is_prime(prime)) ++prime;
    return prime * smooth(1, std::min<std::int64_t>(most / prime, 4) + 1);
  }

 private:
  std::mt19937_64 random_;
};

void fill_with_batch(Case& c, std::int64_t bytes) {
  c.batch = std::max<std::int64_t>(bytes / static_cast<std::int64_t>(c.input_bytes()), 1);
}

/// A square or a cube half the time.
void draw_grid(Case& c, Draw& draw, std::int64_t least_points, std::int64_t most_points) {
  const std::size_t rank = draw.one_in(2) ? 2 : 3;
  const auto side = static_cast<std::int64_t>(
      std::pow(static_cast<double>(draw.between(least_points, most_points)), 1 / static_cast<double>(rank)));
  const bool even_sides = draw.one_in(2);
  while (c.lengths.size() < rank) {
    const bool repeats = even_sides && !c.lengths.empty();
    c.lengths.push_back(repeats ? c.lengths.front() : draw.smooth(side * 2 / 3 + 1, side + 1));
  }
}

void draw_line(Case& c, Draw& draw) { c.lengths = {draw.smooth(12, 8192)}; }

void draw_batch(Case& c, Draw& draw) {
  c.lengths = {draw.smooth(12, 2048)};
  fill_with_batch(c, draw.between(64 * kib, 1024 * kib));
}

void draw_small_grid(Case& c, Draw& draw) {
  draw_grid(c, draw, 256, 64 * kib);
  if (draw.one_in(2)) fill_with_batch(c, draw.between(128 * kib, 1024 * kib));
}

void draw_prime(Case& c, Draw& draw) {
  if (draw.one_in(4)) {
    c.lengths = {draw.rough(256), draw.rough(256)};
    return;
  }
  c.lengths = {draw.rough(4096)};
  if (!draw.one_in(3)) fill_with_batch(c, draw.between(128 * kib, 1024 * kib));
}

void draw_large(Case& c, Draw& draw) {
  const std::int64_t bytes = draw.between(4096 * kib, 65536 * kib);
  const std::int64_t points = bytes / static_cast<std::int64_t>(2 * c.real_bytes());
  if (draw.one_in(3)) {
    c.lengths = {draw.smooth(256, 256 * kib)};
  } else {
    draw_grid(c, draw, points / 16, points);
  }
  fill_with_batch(c, bytes);
}

struct Family {
  const char* name;
  const char* title;
  void (*draw_shape)(Case&, Draw&);
  int count;  // of complex and real cases; there are half as many sine and cosine ones
};

constexpr std::array<Family, 5> families{{{"line", "one line of 12 to 8192 points", draw_line, 64},
                                          {"batch", "batches in the cache", draw_batch, 40},
                                          {"grid", "2-D and 3-D in the cache", draw_small_grid, 40},
                                          {"prime", "a prime factor over 13", draw_prime, 40},
                                          {"large", "arrays past the cache", draw_large, 16}}};

}  // namespace

std::vector<Case> drawn_cases(const std::string& name, std::uint64_t seed) {
  constexpr std::array trigonometric{Kind::dct2, Kind::dct2, Kind::dct3, Kind::dct4, Kind::dct1,
                                     Kind::dst2, Kind::dst3, Kind::dst4, Kind::dst1};
  std::vector<Case> cases;
  for (std::size_t f = 0; f < families.size(); ++f) {
    const Family& family = families.at(f);
    if (name != "drawn" && name != family.name) continue;
    Draw draw(seed * families.size() + f);
    for (int i = 0; i < family.count + family.count / 2; ++i) {
      Case& c = cases.emplace_back();
      c.f64 = i % 2 == 1;
      if (i < family.count) {
        c.real = i / 2 % 2 == 1;
        c.inverse = i / 4 % 2 == 1;
      } else {
        c.kind = draw.among(trigonometric);
      }
      c.family = c.is_fourier() ? family.title : "sine and cosine, all of the above";
      family.draw_shape(c, draw);
      // Type I of n points has the factors of n - 1 or n + 1.
      for (std::int64_t& length : c.lengths)
        length += c.kind == Kind::dct1 ? 1 : c.kind == Kind::dst1 ? -1 : 0;
    }
  }
  return cases;
}

}  // namespace qw::bench
