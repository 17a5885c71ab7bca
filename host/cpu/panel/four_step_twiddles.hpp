// The factors w^(t k) between two passes of the four-step method, for line t and row k.
#pragma once

#include <cstdint>
#include <vector>

#include "host/cpu/aligned.hpp"
#include "host/cpu/kernels/kernels.hpp"
#include "host/math/roots.hpp"

namespace qw::detail::cpu {

template <class T>
class FourStepTwiddles {
 public:
  /// How t goes from lane to lane.
  enum class Lanes : std::uint8_t { same, rising, zipped };

  FourStepTwiddles() = default;

  /// `slots` are those of the rows.
  FourStepTwiddles(std::int64_t period, std::vector<Slot> slots, Lanes order, int lanes)
      : slots_(std::move(slots)), lines_(period / std::ssize(slots_)) {
    const Roots<T> roots(period);
    if (order == Lanes::zipped && period * std::int64_t{sizeof(Factor<T>)} <= 2 * flat_table_bytes) {
      for (std::int64_t k = 0; k < std::ssize(slots_); ++k) {
        for (std::int64_t t = 0; t < lines_; ++t) table_.fine.push_back(roots(t * k));
      }
      return;
    }
    table_ = two_level_table<T>({1, 0, period}, period);
    for (std::int64_t k = 0; order != Lanes::same && k < std::ssize(slots_); ++k) {
      lanes_.resize(lanes_.size() + 2 * static_cast<std::size_t>(lanes));
      T* row = &*(lanes_.end() - 2 * lanes);
      for (int lane = 0; lane < lanes; ++lane) {
        const auto root = roots.wide(k * (order == Lanes::zipped ? zipped<T>(lane, lanes) : lane));
        row[lane] = static_cast<T>(root.re - 1);
        row[lanes + lane] = static_cast<T>(root.im);
      }
    }
  }

  [[nodiscard]] LineTwiddles<T> view() const {
    return {slots_.data(),
            std::ssize(slots_),
            {table_.fine.data(), table_.coarse.empty() ? nullptr : table_.coarse.data(), table_.shift},
            lines_,
            lanes_.empty() ? nullptr : lanes_.data()};
  }

 private:
  std::vector<Slot> slots_;
  std::int64_t lines_ = 0;
  TwoLevelTable<T> table_;
  AlignedVector<T> lanes_;
};

}  // namespace qw::detail::cpu
