// A transform of one item, a line or a tile of columns, as a list of steps and their tables. Running it
// decides nothing: it calls one kernel after another.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "host/cpu/aligned.hpp"
#include "host/cpu/kernels/step_kernels.hpp"
#include "host/math/scalar.hpp"

namespace qw::detail::cpu {

/// A place in an item's source, in its destination, or in its scratch.
struct Location {
  enum Region : std::uint8_t {
    source,
    destination,
    scratch,
    stages,  // scratch that every DFT uses for what is between its stages
  };

  Region region = source;
  std::int64_t offset = 0;

  Location operator+(std::int64_t reals) const { return {region, offset + reals}; }
};

inline Offsets offsets(std::int64_t source, std::int64_t destination, std::int64_t table = 0) {
  return {static_cast<std::int32_t>(source), static_cast<std::int32_t>(destination),
          static_cast<std::int32_t>(table)};
}

/// Where runs of `size` start that cover `length`, which is no less. The last may overlap the one before it.
std::vector<std::int64_t> run_starts(std::int64_t length, std::int64_t size);

template <class T, class Wide>
void append(AlignedVector<T>& table, const Complex<Wide>& number) {
  table.push_back(static_cast<T>(number.re));
  table.push_back(static_cast<T>(number.im));
}

template <class T>
class StepList {
 public:
  using Kernel = typename Step<T>::Kernel;

  /// Scratch that nothing else uses.
  Location reserve(std::int64_t reals);
  Location reserve_for_stages(std::int64_t reals);

  /// These last as long as the list.
  std::span<const Offsets> keep(std::vector<Offsets> offsets);
  const T* keep(AlignedVector<T> table);
  void keep(std::shared_ptr<const void> tables) { tables_.push_back(std::move(tables)); }

  /// The caller fills in the other arguments, before it adds another step.
  Step<T>& add(Kernel kernel, Location from, Location to, std::span<const Offsets> offsets = {});

  [[nodiscard]] std::size_t size() const { return steps_.size(); }
  /// Adds some of the steps once more.
  void repeat(std::size_t begin, std::size_t end);

  /// Ends the list, with the distances from item to item.
  void finish(std::int64_t source_pitch, std::int64_t destination_pitch);

  /// For each item.
  [[nodiscard]] std::int64_t scratch_reals() const;

  /// Shares out among the butterflies the prefetching of two runs of memory, of this much for each item.
  void share_prefetches(const std::array<std::int64_t, 2>& reals);

  /// The source may be the destination.
  void run(const T* source, T* destination, T* scratch, std::int64_t items) const {
    const std::array<T*, 3> regions{const_cast<T*>(source), destination, scratch};
    for (const Placed& placed : steps_) placed.run(regions, items, nullptr);
  }

  /// The same while it prefetches from those two places on.
  void run(const T* source, T* destination, T* scratch, std::int64_t items,
           const std::array<const T*, 2>& next) const {
    const std::array<T*, 3> regions{const_cast<T*>(source), destination, scratch};
    for (const Placed& placed : steps_)
      placed.run(regions, items, next[placed.prefetched] + items * placed.prefetch_start);
  }

  /// The step of a list that has only one, from the start of the source to that of the destination. Or null.
  [[nodiscard]] const Step<T>* lone_step() const;

 private:
  struct Placed {
    Step<T> step;
    Location from;
    Location to;
    std::size_t prefetched = 0;
    std::int64_t prefetch_start = 0;

    void run(const std::array<T*, 3>& regions, std::int64_t items, const T* ahead) const {
      step.kernel(step, regions[from.region] + from.offset, regions[to.region] + to.offset, items, ahead);
    }
  };

  std::vector<Placed> steps_;
  std::vector<std::shared_ptr<const void>> tables_;
  std::int64_t reserved_ = 0;
  std::int64_t stage_reals_ = 0;
};

}  // namespace qw::detail::cpu
