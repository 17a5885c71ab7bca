// The kernels of steps for the precision QW_REAL, once for each instruction set, and the choice between them.
// Highway compiles this file repeatedly by including it.

#include "host/cpu/kernels/highway.hpp"
#include "host/cpu/kernels/step_kernels.hpp"

// Each kernel is flattened instead. Inlining level by level takes twice as long to compile.
#undef QW_INLINE
#undef QW_INLINE_LAMBDA
#define QW_INLINE inline
#define QW_INLINE_LAMBDA

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/cpu/kernels/step_targets.inl"
#include <hwy/foreach_target.h>
// It must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qw::detail::cpu {
namespace {
namespace HWY_NAMESPACE {

using Real = QW_REAL;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

const StepKernels<Real>* table_of_width(int /*halvings*/) { return nullptr; }

#else

#include "host/cpu/kernels/memory.inl"

inline constexpr int widest = static_cast<int>(hn::MaxLanes(hn::ScalableTag<Real>{})) / 2;
/// AVX-512 leaves narrower vectors to AVX2, if that is compiled too.
inline constexpr int narrowest =
    HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3 && (HWY_TARGETS & HWY_AVX2) != 0 ? widest : 1;

#include "host/cpu/kernels/interleaved.inl"
// Each group builds on those before it.
#include "host/cpu/kernels/prime_butterfly.inl"
#include "host/cpu/kernels/step_butterflies.inl"
#include "host/cpu/kernels/step_matrices.inl"
#include "host/cpu/kernels/step_terms.inl"

template <int width, int... radix>
constexpr StepKernels<Real> make_table(std::integer_sequence<int, radix...> /*radices*/) {
  constexpr std::make_integer_sequence<int, most_matrix_vectors> counts;
  return {.width = width,
          .registers = vector_registers,
          .radices = {radix_steps<radix, width>()...},
          .prime = {.last = run_prime<width, false>, .twiddled = run_prime<width, true>},
          .transpose = {{{run_transpose<width, false, false>, run_transpose<width, false, true>},
                         {run_transpose<width, true, false>, run_transpose<width, true, true>}}},
          .unpack = run_pairs<width, false>,
          .pack = run_pairs<width, true>,
          .copy = run_copy<width, Reversal::none>,
          .reverse_reals = run_copy<width, Reversal::reals>,
          .reverse_numbers = run_copy<width, Reversal::numbers>,
          .patch = run_patch,
          .clear = run_clear<width>,
          .multiply = run_multiply<width>,
          .matrix = {matrix_steps<width, MatrixForm::full>(counts),
                     matrix_steps<width, MatrixForm::mirrored_inputs>(counts),
                     matrix_steps<width, MatrixForm::mirrored_outputs>(counts)},
          .square_matrix = {square_matrix_step<width, 1>(), square_matrix_step<width, 2>()}};
}

template <int width>
const StepKernels<Real>* table_from(int halvings) {
  static constexpr StepKernels<Real> table =
      make_table<width>(std::make_integer_sequence<int, largest_unrolled_radix + 1>{});
  if (halvings == 0) return &table;
  if constexpr (width > narrowest) return table_from<width / 2>(halvings - 1);
  return nullptr;
}

const StepKernels<Real>* table_of_width(int halvings) { return table_from<widest>(halvings); }

#endif

}  // namespace HWY_NAMESPACE
}  // namespace
}  // namespace qw::detail::cpu
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qw::detail::cpu {
namespace {

HWY_EXPORT(table_of_width);

}  // namespace

template <>
std::vector<const StepKernels<QW_REAL>*>
step_kernels() {  // NOLINT(misc-definitions-in-headers): one file each
  using Tables = const StepKernels<QW_REAL>* (*)(int);
  std::vector<const StepKernels<QW_REAL>*> all;
  const auto add = [&](Tables tables) {
    for (int halvings = 0; tables != nullptr && tables(halvings) != nullptr; ++halvings)
      all.push_back(tables(halvings));
  };
  add([](int halvings) { return HWY_DYNAMIC_DISPATCH(table_of_width)(halvings); });
  if (!all.empty() && all.back()->width > 1) add(HWY_CHOOSE_AVX2(table_of_width));
  return all;
}

}  // namespace qw::detail::cpu
#endif
