// The kernels for the precision QW_REAL, once for each instruction set, and the choice between them.
// Highway compiles this file repeatedly by including it.

#include "host/cpu/kernels/highway.hpp"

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

#include "host/cpu/kernels/vector.inl"
// The rest build on that.
#include "host/cpu/kernels/copies.inl"
#include "host/cpu/kernels/steps.inl"
#include "host/cpu/kernels/terms.inl"

const Kernels<Real>* kernel_table() {
  constexpr int registers = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 16 : 32;
  static const Kernels<Real> table{
      .name = hwy::TargetName(HWY_TARGET),
      .lanes = lanes,
      .registers = registers,
      .load = load,
      .store = store,
      .stages = {nullptr, nullptr, run_stage<2>, run_stage<3>, run_stage<4>, run_stage<5>, run_stage<6>,
                 run_stage<7>, run_stage<8>, run_stage<9>, run_stage<10>, run_stage<11>, nullptr,
                 run_stage<13>, nullptr, nullptr, run_stage<16>},
      .patch = run_patch,
      .twist = run_twist,
      .pair = run_pair,
      .twiddle = run_twiddle,
      .load_terms = load_terms,
      .run_terms = run_terms};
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

template <>
const Kernels<QW_REAL>& best_kernels() {  // NOLINT(misc-definitions-in-headers): one file for each precision
  return *HWY_DYNAMIC_DISPATCH(kernel_table)();
}

}  // namespace qw::detail::cpu
#endif
