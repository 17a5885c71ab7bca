// The kernels for the precision QW_REAL, once for each instruction set, and the choice between them.
// Highway compiles this file repeatedly by including it.

#include "host/cpu/kernels/highway.hpp"
#include "host/cpu/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/cpu/kernels/targets.inl"
#include <hwy/foreach_target.h>
// It must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qw::detail::cpu {
namespace {
namespace HWY_NAMESPACE {

using Real = QW_REAL;

#include "host/cpu/kernels/memory.inl"
#include "host/cpu/kernels/vector.inl"
// Each group builds on those before it.
#include "host/cpu/kernels/prime_butterfly.inl"
#include "host/cpu/kernels/shuffles.inl"
// The kernels.
#include "host/cpu/kernels/panel_copies.inl"
#include "host/cpu/kernels/panel_ends.inl"
#include "host/cpu/kernels/panel_stages.inl"
#include "host/cpu/kernels/products.inl"
#include "host/cpu/kernels/segments.inl"
#include "host/cpu/kernels/small_matrices.inl"

template <int... radix>
constexpr auto all_radices(std::integer_sequence<int, radix...> /*indices*/) {
  return std::array{radix_kernels<radix>()...};
}

const Kernels<Real>* kernel_table() {
  static const Kernels<Real> table{
      .name = hwy::TargetName(HWY_TARGET),
      .lanes = lanes,
      .registers = vector_registers,
      .radices = all_radices(std::make_integer_sequence<int, largest_butterfly + 1>{}),
      .prime_stage = run_prime_stage,
      .load = copy_lines<false>,
      .store = copy_lines<true>,
      .patch = run_patch,
      .twist = run_twist,
      .pair = run_pair,
      .separate = run_transposition<true, false>,
      .join = run_transposition<false, true>,
      .separate_and_join = run_transposition<true, true>,
      .twiddle = run_twiddle,
      .turn = run_turn,
      .mirrored_inputs = run_small_matrices<true>,
      .mirrored_outputs = run_small_matrices<false>,
      .entering_kernel = segment_kernel<false>,
      .leaving_kernel = segment_kernel<true>,
      .multiply = multiply};
  return &table;
}

}  // namespace HWY_NAMESPACE
}  // namespace
}  // namespace qw::detail::cpu
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qw::detail::cpu {
namespace {

HWY_EXPORT(kernel_table);

}  // namespace

// NOLINTBEGIN(misc-definitions-in-headers): one file for each precision
template <>
const Kernels<QW_REAL>& best_kernels() {
  return *HWY_DYNAMIC_DISPATCH(kernel_table)();
}

template <>
const Kernels<QW_REAL>* narrower_kernels(const Kernels<QW_REAL>& kernels) {
  using Table = const Kernels<QW_REAL>* (*)();
  const std::size_t bytes = static_cast<std::size_t>(kernels.lanes) * sizeof(QW_REAL);
  const std::array<Table, 2> halves{HWY_CHOOSE_SSE4(kernel_table), HWY_CHOOSE_AVX2(kernel_table)};
  const Table table = bytes > 16 ? halves.at(bytes / 64) : nullptr;
  return table != nullptr ? table() : nullptr;
}
// NOLINTEND(misc-definitions-in-headers)

}  // namespace qw::detail::cpu
#endif
