// What a block is told about its tile: how to load it, the steps to run on it, and how to store it.
//
// The records that every warp reads most are among the kernel's parameters. The others, and all tables, are
// in an image of shared memory, which a block copies when it starts. Nothing else but data comes from global
// memory. The tile starts at address 0. Addresses and distances count bytes; a "slot" is an address in units
// of one real.
//
// Outside the butterfly stages, a thread keeps to one line and takes its terms in mirrored pairs, j and
// last - j. The two have the four reals that any real, sine or cosine transform combines.
#pragma once

#include <cstdint>

#include "../thread/divisor.hpp"
#include "../thread/global_tables.hpp"
#include "../thread/hardware.hpp"
#include "../thread/multiplier.hpp"

namespace qw::detail::gpu {

using SharedAddress = std::uint32_t;
using Slot = std::uint16_t;
/// The tile is there, so no table is.
inline constexpr SharedAddress absent = 0;

/// The real and imaginary parts of term j, and then those of its mirror.
inline constexpr int pair_reals = 4;

/// Complex factors in shared memory. Entry j is coarse[j], or with a `fine` level
/// refine(coarse[j >> shift], fine[j % 2^shift]).
struct SharedTable {
  SharedAddress coarse = absent;
  SharedAddress fine = absent;
  std::uint32_t shift = 0;
};

/// In a split pass each column has a table of its own, this far after the one before.
struct SharedFactors : SharedTable {
  std::uint16_t coarse_pitch = 0;
  std::uint16_t fine_pitch = 0;
};

/// The twist and the pair step of a LineEnd, for the first term of each pair. Either may be absent.
struct EndFactors {
  SharedFactors twist;
  SharedFactors pair;
  /// The twists of a term and its mirror always have this product.
  SharedAddress twist_product = absent;
  std::uint32_t product_pitch = 0;
};

/// Where the terms of a line are: term j is at j * unit + jumps[j / run] from the line's start, and its
/// imaginary part `imaginary` after that. This covers both the padded and the digit-reversed order.
struct TermMap {
  /// j * multiplier + addend has the address of term j's jump, in words, in its upper half. 0 if there are
  /// none.
  std::uint64_t addend = 0;
  std::uint32_t multiplier = 0;
  std::uint32_t unit = 0;
  std::uint32_t imaginary = 0;
};

/// Shares out the indices from `begin` to `end` of some lines. `lanes` threads take turns along each line.
/// Neighbouring threads take `across` lines side by side, then the next lane, and then further lines.
struct ThreadMap {
  SmallDivisor across;
  SmallDivisor lanes;
  std::uint32_t workers = 0;  // lines times lanes
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  /// The mirror of term 0 is term 0 again, and not the extra term that a pair step has on its far side.
  std::uint16_t wraps = 0;
  std::uint16_t batch = 1;  // indices that a thread takes at a time
};

// ---- The load and the store

/// A line of the tile, and where it is in the array.
struct alignas(16) LineInArray {
  std::int64_t offset;  // from the tile's origin
  SharedAddress start;
  std::uint32_t cut_index;  // along the batch dimension of which the last tile may have less
};

/// What only some lines need.
template <class T>
struct alignas(2 * sizeof(T)) LineExtras {
  T weight;
  std::uint16_t column;  // in a split pass
  std::uint16_t part;    // 1 for a line of imaginary parts
};

/// Which of a pair's reals are neighbours in the array, and so move in one access.
enum class Packing : std::uint32_t {
  single,         // none
  terms,          // (0 1) (2 3)
  makhoul,        // (0 3) (1 2)
  makhoul_whole,  // (0 3 1 2)
  ends,           // (0 3) (2 1)
  ends_reversed,  // (3 0) (1 2)
};

/// A range of pairs in which each real is weight * array[first + step * j], or else is not in the array.
template <class T>
struct ArraySegment {
  ThreadMap thread_map;
  std::int64_t first[pair_reals];
  std::int64_t step[pair_reals];
  T weight[pair_reals];
  std::uint32_t present;  // a bit for each real
  Packing packing;
  // Term t of a split line is row t / lines of line t % lines. The thread map has the rows of the range's
  // ends.
  std::uint32_t begin_line;
  std::uint32_t end_line;
  /// For a function, a real whose element an earlier one has is not present, and has that one as its source.
  std::uint8_t source[pair_reals];
};

struct LineDigit {
  Divisor length;
  std::int64_t stride = 0;
};

/// The way between one array and the tile.
struct Transfer {
  TermMap terms;
  EndFactors factors;
  SharedAddress lines = absent;
  SharedAddress extras = absent;
  std::uint32_t first_segment = 0;
  std::uint32_t end_segment = 0;
  std::uint32_t last = 0;
  std::uint32_t complex = 0;  // reals 1 and 3 of a pair are imaginary parts in the array too

  // For a function of complex elements whose parts are in different lines, only those of the real parts are
  // listed:
  std::uint32_t other_part = 0;  // how far on in the tile the other is
  std::int32_t other_sign = 1;

  // In a split pass:
  std::uint32_t folded = 0;  // segments count the terms of the long line, and mirrors are in other columns
  std::uint32_t reversed_bits = 0;  // if not 0, the twist of row j is that of j with this many bits reversed
  std::uint32_t digit_count = 0;    // unless folded, these give the offset of a short line
  SharedAddress digits = absent;
};

// ---- The steps between them

enum class StepKind : std::uint8_t {
  stage,            // with its twiddles after the butterflies: decimation in frequency
  returning_stage,  // with them before: decimation in time
  pair,
  product,
};

/// The kind of a step, and its record: the number of a stage, or else an address in units of 16 bytes.
struct TileStep {
  std::uint16_t bits = 0;

  TileStep() = default;
  TileStep(StepKind kind, std::uint32_t record)
      : bits(static_cast<std::uint16_t>(record << 2 | static_cast<std::uint32_t>(kind))) {}

  [[nodiscard]] QW_INLINE StepKind kind() const { return static_cast<StepKind>(bits & 3); }
  [[nodiscard]] QW_INLINE std::uint32_t record() const { return bits >> 2; }
};

/// DFTs of `radix` points, in place. A group is one of the transforms that are still to be done, and its
/// butterfly j starts j units into it.
struct Stage {
  std::uint32_t radix = 0;
  SmallDivisor fastest;  // the groups or the butterflies in one, whichever neighbouring threads take
  std::uint32_t count = 0;
  SharedAddress groups = absent;  // a slot for each
  std::uint32_t unit = 0;
  std::uint32_t pitch = 0;  // between a butterfly's points
  std::uint32_t imaginary = 0;
  std::uint32_t along_groups = 0;
  SharedTable twiddles;
};

/// A line of the tile, and where its multiplier is in each factor's array.
struct alignas(16) LineInFactors {
  std::int64_t offsets[max_multiplier_factors];
  Slot slot;
  std::uint16_t cut_index;
  std::int32_t sign;
};

/// A range of pairs that a PairStep treats alike.
template <class T>
struct alignas(16) PairSegment {
  ThreadMap thread_map;
  // Real c becomes weight[c] times real source[c], or 0 if that weight is.
  T weight[pair_reals];
  std::uint8_t source[pair_reals];
  std::uint32_t permutes;  // some real has another as its source, or none
  // Where each real's multiplier is, in the factor that varies along the line.
  std::uint32_t present;
  std::int64_t first[pair_reals];
  std::int64_t step[pair_reals];
  T element_weight[pair_reals];  // makes a real its element, for a function
};

/// Whatever comes between two DFTs, in place, in this order: the end of the one before, the multiplier, a
/// change from one fold to another, and the start of the one after. Each may be left out.
struct alignas(16) PairStep {
  SharedAddress segments = absent;
  std::uint32_t segment_count = 0;
  TermMap terms;
  EndFactors after_dft;
  EndFactors before_dft;
  SharedAddress lines = absent;  // slots; with a multiplier, LineInFactors
  std::uint32_t last = 0;
  std::uint32_t multiplies = 0;
  std::uint32_t refolds = 0;
  // Whether term `last` has a place of its own when the step starts, and when it ends.
  std::uint32_t reads_extra = 0;
  std::uint32_t writes_extra = 0;
  SharedAddress line_weights = absent;  // for a function
};

/// Multiplies each term by a factor in global memory, for Bluestein's method. Terms without one become zero.
struct alignas(16) ProductStep {
  TableId factors = no_table;
  std::uint32_t factor_count = 0;
  ThreadMap thread_map;
  TermMap terms;
  SharedAddress lines = absent;
  std::uint32_t conjugates = 0;  // the terms, first
};

}  // namespace qw::detail::gpu
