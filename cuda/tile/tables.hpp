// The block of constant data that a plan uploads once: the programs of its blocks, and long tables of
// factors.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "cuda/thread/global_tables.hpp"
#include "cuda/tile/term_layout.hpp"
#include "host/math/phase.hpp"
#include "host/plan/transform.hpp"

namespace qw::detail::gpu {

/// Factors are in the given precision, and each distinct table of them is made once.
class Tables {
 public:
  explicit Tables(Precision precision);

  template <class Entry>
  TableId add(const std::vector<Entry>& entries) {
    return add_bytes(std::as_bytes(std::span(entries)));
  }

  /// The conjugate of the spectrum of Bluestein's chirp, in the order in which the stages of `line` leave
  /// theirs.
  TableId reversed_chirp_spectrum(std::int64_t points, const TermLayout& line);

  /// Bluestein's chirp or its spectrum, in natural order.
  GlobalFactors chirp(std::int64_t points, std::int64_t padded, bool spectrum);

  /// phase(j) for j < count. A long one is kept in two levels.
  GlobalFactors phase(const Phase& phase, std::int64_t count);

  /// These numbers, rounded. They must outlive the tables' making.
  TableId values(const std::vector<double>& values);

  /// All the tables, or nothing if none was added.
  std::vector<std::byte> take();

 private:
  enum class Kind : std::uint8_t { reversed_chirp_spectrum, chirp, phase, values };
  using Key = std::pair<Kind, std::array<std::int64_t, 4>>;

  TableId add_bytes(std::span<const std::byte> bytes);

  /// The table under `key`, which make(T{}) adds the first time.
  template <class Make>
  GlobalFactors once(const Key& key, const Make& make);

  Precision precision_;
  std::vector<std::vector<std::byte>> blocks_;
  std::size_t size_;
  std::map<Key, GlobalFactors> made_;
  std::vector<std::shared_ptr<const void>> chirps_;  // held so that later passes find them again
};

}  // namespace qw::detail::gpu
