#include "cuda/tile/tables.hpp"

#include <algorithm>
#include <utility>

#include "cuda/thread/hardware.hpp"
#include "host/math/chirp.hpp"
#include "host/math/factors.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::gpu {
namespace {

constexpr auto alignment = static_cast<std::size_t>(cache_line_bytes);

/// A flat table of a phase takes one load for each factor, and is worth it while it can stay in a cache.
constexpr std::int64_t longest_flat_phase = 2048;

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
GlobalFactors Tables::once(const Key& key, const Make& make) {
  const auto known = made_.find(key);
  if (known != made_.end()) return known->second;
  return made_[key] = precision_ == Precision::f32 ? make(float{}) : make(double{});
}

TableId Tables::reversed_chirp_spectrum(std::int64_t points, const TermLayout& line) {
  const auto make = [&]<class T>(T /*precision*/) {
    const auto tables = chirp_tables<T>(points, line.points);
    chirps_.push_back(tables);
    std::vector<Complex<T>> table(tables->spectrum.size());
    for (std::int64_t k = 0; k < line.points; ++k)
      table[static_cast<std::size_t>(line.reversed(k))] = conj(tables->spectrum[static_cast<std::size_t>(k)]);
    return GlobalFactors{add(table)};
  };
  return once({Kind::reversed_chirp_spectrum, {points, line.points, 0, 0}}, make).coarse;
}

GlobalFactors Tables::chirp(std::int64_t points, std::int64_t padded, bool spectrum) {
  return once({Kind::chirp, {points, padded, spectrum ? 1 : 0, 0}}, [&]<class T>(T /*precision*/) {
    const auto tables = chirp_tables<T>(points, padded);
    chirps_.push_back(tables);
    return GlobalFactors{add(spectrum ? tables->spectrum : tables->chirp)};
  });
}

TableId Tables::values(const std::vector<double>& values) {
  return once({Kind::values, {reinterpret_cast<std::intptr_t>(&values), 0, 0, 0}},
              [&]<class T>(T /*precision*/) {
                return GlobalFactors{add(std::vector<T>(values.begin(), values.end()))};
              })
      .coarse;
}

GlobalFactors Tables::phase(const Phase& phase, std::int64_t count) {
  return once({Kind::phase, {phase.step, phase.offset, phase.period, count}}, [&]<class T>(T /*precision*/) {
    if (count <= longest_flat_phase) return GlobalFactors{add(phase_table<T>(phase, count))};
    const TwoLevelTable<T> table = two_level_table<T>(phase, count);
    const TableId coarse = add(table.coarse);
    return GlobalFactors{coarse, add(table.fine), static_cast<std::uint32_t>(table.shift)};
  });
}

}  // namespace qw::detail::gpu
