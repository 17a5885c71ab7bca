// Writes the records that a block follows: its load, its steps and its store.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "cuda/block/tile_program.hpp"
#include "cuda/tile/lines.hpp"
#include "cuda/tile/segments.hpp"
#include "cuda/tile/term_layout.hpp"
#include "cuda/tile/tile_plan.hpp"
#include "host/plan/line_method.hpp"

namespace qw::detail::gpu {

/// One end of some lines, in an array.
struct TransferSpec {
  ArrayRole array = ArrayRole::source;
  Fold fold;
  std::int64_t stride = 0;  // between its elements
  std::int64_t last = 0;    // term j moves with term last - j
  bool paired = false;      // that is the DFT's length, so term 0 has no mirror in the tile
  OrderedLines lines;
  std::int64_t offset_bits = 0;  // every offset that a tile or a short line adds, or-ed together
  /// The fold is that of a long line, which is split into this many short ones.
  std::int64_t short_lines = 1;
  bool is_split = false;
  bool is_function = false;
  bool is_complex_function = false;
};

/// The factor of a multiplier that varies along some lines.
struct VaryingFactor {
  OrderedLines lines;
  std::int64_t stride = 0;
  std::int64_t mirrored_length = 0;  // unless it is 0, element k takes the factor of min(k, that - k)
  bool conjugates = false;           // the result is negated in the lines of imaginary parts
  /// If it is a function, the fold whose weights make the reals the elements that it must be given.
  std::optional<Fold> function_weights{};
};

/// What a PairStep does. The terms have the fold `held` after any `after_dft`, and get the fold `wanted`.
struct PairSpec {
  std::int64_t points = 1;
  bool has_extra = false;  // the folds have term `points`
  const LineEnd* after_dft = nullptr;
  std::optional<Fold> held;
  std::optional<VaryingFactor> multiplier;
  std::optional<Fold> wanted;
  const LineEnd* before_dft = nullptr;
};

/// Whether an end's terms must move with the mirrors that a pair step gives them. A Hermitian extension,
/// which runs back along the line, then repeats elements only within a pair.
bool has_hermitian_pairs(const LineEnd& end);

class StepWriter {
 public:
  StepWriter(TileDraft& draft, const LaunchContext& context)
      : draft_(draft), image_(draft.image), tables_(*context.tables), real_bytes_(context.real_bytes) {}

  TermMap term_map(const TermLayout& line, TermOrder order);
  /// Term j is at slots[j].
  TermMap term_map(const TermLayout& line, const std::vector<std::int64_t>& slots);

  /// For terms that are paired with term last - j.
  EndFactors end_factors(const LineEnd& end, std::int64_t last);
  SharedAddress twist_product(const Phase& twist, std::int64_t last);

  /// All but its factors.
  Transfer transfer(TransferSpec spec, const TermLayout& line, TermOrder order);

  /// The DFT of lines whose terms are in `order`, which it changes.
  void add_stages(const TermLayout& line, TermOrder order, const std::vector<std::int64_t>& slots);

  /// The DFT of `points` terms in natural order, which they keep, as a convolution of the line's length.
  void add_bluestein(const TermLayout& line, std::int64_t points, const std::vector<std::int64_t>& slots);

  /// Adds nothing if there is nothing to do.
  void add_pair_step(const TermLayout& line, TermOrder order, const std::vector<std::int64_t>& slots,
                     const PairSpec& spec);

 private:
  [[nodiscard]] ThreadMap thread_map(std::int64_t lines, std::int64_t across, const PairRange& range,
                                     Packing packing = Packing::terms) const;
  [[nodiscard]] ThreadMap thread_map_in_tile(const TermLayout& line, std::int64_t lines,
                                             const PairRange& range) const;
  TermMap term_map(const TermLayout& line, std::int64_t run, std::int64_t unit,
                   const std::vector<std::int64_t>& slots);
  SharedAddress add_slots(const std::vector<std::int64_t>& slots);
  void add_stage(const TermLayout& line, std::size_t index, StepKind kind,
                 const std::vector<std::int64_t>& slots);

  void add_step(StepKind kind, std::size_t record);
  template <class Record>
  void add_step(StepKind kind, const Record& record);
  [[nodiscard]] ArraySegment<double> segment(const TransferSpec& spec, const PairRange& range,
                                             std::int64_t offset_bits) const;
  void count_conflicts(const TermLayout& line, TermOrder order, const std::vector<std::int64_t>& slots,
                       const ThreadMap& thread_map);

  TileDraft& draft_;
  SharedImage& image_;
  Tables& tables_;
  std::int64_t real_bytes_;
};

}  // namespace qw::detail::gpu
