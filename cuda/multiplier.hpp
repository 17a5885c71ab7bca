// A multiplier whose tables are among a plan's.
#pragma once

#include <array>
#include <cstddef>

#include "cuda/tables.hpp"
#include "host/plan/pass.hpp"

namespace qw::detail::gpu {

static_assert(max_multiplier_factors == max_factors);

template <class T>
class LoadedMultiplier {
 public:
  LoadedMultiplier(const Multiplier& multiplier, bool complex_elements, bool conjugate_results,
                   Tables& tables) {
    using Flags = Multiplication<T>;
    unbound_.count = static_cast<std::uint32_t>(multiplier.factor_count());
    unbound_.flags = (multiplier.rule == Multiplier::Rule::reciprocal_sum ? Flags::reciprocal_sum : 0) |
                     (multiplier.complex ? Flags::complex_factors : 0) |
                     (multiplier.conjugate ? Flags::conjugate_factors : 0) |
                     (complex_elements ? Flags::complex_elements : 0) |
                     (conjugate_results ? Flags::conjugate_results : 0);
    for (std::size_t f = 0; f < multiplier.tables.size(); ++f)
      ids_.at(f) = tables.values(*multiplier.tables[f]);
  }

  /// `array` is the caller's, which is the factor if there is no table.
  [[nodiscard]] Multiplication<T> bind(const void* tables, const T* array) const {
    Multiplication<T> bound = unbound_;
    for (std::size_t f = 0; f < bound.count; ++f) {
      bound.factors[f] = ids_[f] == no_table
                             ? array
                             : static_cast<const T*>(tables) + std::size_t{ids_[f]} * vector_reals<T>;
    }
    return bound;
  }

 private:
  Multiplication<T> unbound_;
  std::array<TableId, max_factors> ids_{};
};

}  // namespace qw::detail::gpu
