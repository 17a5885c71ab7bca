// A multiplier whose tables are among a plan's.
#pragma once

#include <array>
#include <cstddef>

#include "cuda/thread/multiplier.hpp"
#include "cuda/tile/tables.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::gpu {

static_assert(max_multiplier_factors == max_factors);

template <class T>
class LoadedMultiplier {
 public:
  LoadedMultiplier(const Multiplier& multiplier, Tables& tables) : starts_(multiplier.starts) {
    unbound_.count = static_cast<std::uint32_t>(multiplier.factor_count());
    unbound_.sums = multiplier.rule == Multiplier::Rule::reciprocal_sum;
    unbound_.complex = multiplier.complex;
    unbound_.unit = static_cast<T>(multiplier.unit);
    unbound_.conjugates = multiplier.conjugate;
    for (std::size_t f = 0; f < multiplier.tables.size(); ++f)
      ids_.at(f) = tables.values(*multiplier.tables[f]);
  }

  /// With no table, the factor is the caller's array.
  [[nodiscard]] Multiplication<T> bind(const void* tables, const Operands<T>& operands) const {
    Multiplication<T> bound = unbound_;
    bound.shift = operands.shift;
    for (std::size_t f = 0; f < bound.count; ++f) {
      const T* table = static_cast<const T*>(tables) + std::size_t{ids_[f]} * (table_unit / sizeof(T));
      bound.factors[f] = ids_[f] == no_table ? operands.factors : table + starts_[f];
    }
    return bound;
  }

 private:
  Multiplication<T> unbound_;
  FactorOffsets starts_;
  std::array<TableId, max_factors> ids_{};
};

}  // namespace qw::detail::gpu
