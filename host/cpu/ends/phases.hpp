// Phases in the form that vectors of consecutive terms read.
#pragma once

#include <cstdint>

#include "host/cpu/ends/segment.hpp"
#include "host/cpu/tuning.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

template <class T>
class VectorPhase {
 public:
  VectorPhase() = default;

  /// For indices below `count`. A vector may start at the last of them.
  VectorPhase(const Phase& phase, std::int64_t count, int lanes) {
    if (count * std::int64_t{sizeof(Factor<T>)} > flat_table_bytes) {
      table_ = two_level_table<T>(phase, count, lanes);
    } else {
      table_.fine = phase_table<T>(phase, count + lanes);
    }
  }

  [[nodiscard]] PhaseView<T> view() const {
    return {table_.fine.empty() ? nullptr : table_.fine.data(),
            table_.coarse.empty() ? nullptr : table_.coarse.data(), table_.shift};
  }

 private:
  TwoLevelTable<T> table_;
};

}  // namespace qw::detail::cpu
