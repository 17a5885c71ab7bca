#include "cuda/tables.hpp"

#include <algorithm>
#include <utility>

#include "cuda/tuning.hpp"
#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::gpu {
namespace {

constexpr auto alignment = static_cast<std::size_t>(cache_line_bytes);

/// A flat table of a phase takes one load for each factor, and is worth it while it can stay in a cache. No
/// tile holds a longer line than this, and the kernel for whole lines counts on that.
constexpr std::int64_t longest_flat_phase = (std::int64_t{1} << 15) + 1;

template <class T, class Factor>
std::vector<Complex<T>> interleave(int radix, std::int64_t butterflies, const Factor& factor) {
  constexpr int per_load = twiddles_per_load<T>;
  std::vector<Complex<T>> table(
      static_cast<std::size_t>(round_up(butterflies, warp_size) * twiddle_loads<T>(radix) * per_load));
  for (std::int64_t j = 0; j < butterflies; ++j) {
    const std::size_t first = twiddle_index<T>(static_cast<std::uint32_t>(j), radix);
    for (int r = 0; r < radix; ++r) {
      const std::size_t load = first + static_cast<std::size_t>(r / per_load * warp_size);
      table[load * per_load + static_cast<std::size_t>(r % per_load)] = factor(j, r);
    }
  }
  return table;
}

}  // namespace

// The first bytes stay empty, so that no table is at offset 0.
Tables::Tables(Precision precision) : precision_(precision), size_(alignment) {}

TableId Tables::add_bytes(std::span<const std::byte> bytes) {
  const std::size_t start = size_;
  blocks_.emplace_back(bytes.begin(), bytes.end());
  size_ += (bytes.size() + alignment - 1) / alignment * alignment;
  return static_cast<TableId>(start / table_unit);
}

std::vector<std::byte> Tables::take() {
  std::vector<std::byte> all;
  if (blocks_.empty()) return all;
  all.reserve(size_);
  all.resize(alignment);
  for (const std::vector<std::byte>& block : std::exchange(blocks_, {})) {
    all.insert(all.end(), block.begin(), block.end());
    all.resize((all.size() + alignment - 1) / alignment * alignment);
  }
  return all;
}

template <class Make>
Factors Tables::once(const Key& key, const Make& make) {
  const auto known = made_.find(key);
  if (known != made_.end()) return known->second;
  return made_[key] = precision_ == Precision::f32 ? make(float{}) : make(double{});
}

TableId Tables::twiddles(int radix, std::int64_t butterflies, std::int64_t period) {
  const auto make = [&]<class T>(T /*precision*/) {
    const Roots<T> roots(period);
    return Factors{
        add(interleave<T>(radix, butterflies, [&](std::int64_t j, int r) { return roots(j * r); }))};
  };
  return once({Kind::twiddles, {radix, butterflies, period, 0}}, make).coarse;
}

TableId Tables::bluestein_twiddles(int radix, std::int64_t points, std::int64_t padded, bool spectrum) {
  const auto make = [&]<class T>(T /*precision*/) {
    const auto tables = chirp_tables<T>(points, padded);
    chirps_.push_back(tables);
    return Factors{add(interleave<T>(radix, padded / radix, [&](std::int64_t j, int r) {
      const std::int64_t k = j + r * (padded / radix);
      if (spectrum) return tables->spectrum[static_cast<std::size_t>(k)];
      const std::int64_t term = std::min(k, padded - k);
      return term < points ? tables->chirp[static_cast<std::size_t>(term)] : Complex<T>{0, 0};
    }))};
  };
  return once({Kind::bluestein_twiddles, {radix, points, padded, spectrum ? 1 : 0}}, make).coarse;
}

Factors Tables::chirp(std::int64_t points, std::int64_t padded, bool spectrum) {
  return once({Kind::chirp, {points, padded, spectrum ? 1 : 0, 0}}, [&]<class T>(T /*precision*/) {
    const auto tables = chirp_tables<T>(points, padded);
    chirps_.push_back(tables);
    return Factors{add(spectrum ? tables->spectrum : tables->chirp)};
  });
}

TableId Tables::values(const std::vector<double>& values) {
  return once({Kind::values, {reinterpret_cast<std::intptr_t>(&values), 0, 0, 0}},
              [&]<class T>(T /*precision*/) {
                return Factors{add(std::vector<T>(values.begin(), values.end()))};
              })
      .coarse;
}

Factors Tables::phase(const Phase& phase, std::int64_t count) {
  return once({Kind::phase, {phase.step, phase.offset, phase.period, count}}, [&]<class T>(T /*precision*/) {
    if (count <= longest_flat_phase) return Factors{add(phase_table<T>(phase, count))};
    const TwoLevelTable<T> table = two_level_table<T>(phase, count);
    const TableId coarse = add(table.coarse);
    return Factors{coarse, add(table.fine), static_cast<std::uint32_t>(table.shift)};
  });
}

}  // namespace qw::detail::gpu
