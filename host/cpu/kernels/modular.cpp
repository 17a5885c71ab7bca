// The stages of the number-theoretic transform are plain loops, which the compiler turns into vectors for
// each instruction set. Highway compiles this file repeatedly by including it.
#include "host/cpu/kernels/modular.hpp"
#include "host/cpu/kernels/highway.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "host/cpu/kernels/modular.cpp"
#include <hwy/foreach_target.h>
// It must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace qw::detail::cpu {
namespace {
namespace HWY_NAMESPACE {

/// Blocks of up to this many residues go through all their stages while they are in the nearest cache.
constexpr std::size_t near_residues = 2048;

/// `blocks` blocks of 2 `span` residues, numbered from `first`. A short span is a constant, so that the loop
/// over the blocks is the one that becomes vectors.
template <bool inverse, class Span>
QW_INLINE void run_blocks(const Field field, const Residue* roots, Residue* HWY_RESTRICT data, Span span,
                          std::size_t first, std::size_t blocks) {
  // The blocks of one call share their coarse root.
  constexpr std::size_t fine = std::size_t{1} << fine_root_bits;
  const Residue coarse = roots[fine + first / fine];
  const Residue* HWY_RESTRICT fine_roots = roots + first % fine;
  const auto half = static_cast<std::size_t>(span);
  for (std::size_t b = 0; b < blocks; ++b) {
    const Residue factor = field.times(fine_roots[b], coarse);
    for (std::size_t i = 0; i < half; ++i)
      field.butterfly<inverse>(data[2 * half * b + i], data[2 * half * b + half + i], factor);
  }
}

template <bool inverse>
void run_stage(const Field& field, const Residue* roots, Residue* data, std::size_t span, std::size_t first,
               std::size_t blocks) {
  if (span == 1) return run_blocks<inverse>(field, roots, data, LoopIndex<1>{}, first, blocks);
  if (span == 2) return run_blocks<inverse>(field, roots, data, LoopIndex<2>{}, first, blocks);
  if (span == 4) return run_blocks<inverse>(field, roots, data, LoopIndex<4>{}, first, blocks);
  run_blocks<inverse>(field, roots, data, span, first, blocks);
}

void convolve_block(const Field& field, const std::array<const Residue*, 2>& roots, std::size_t size,
                    std::size_t block, Residue* a, Residue* b) {
  const std::size_t least_span = size > near_residues ? size / 2 : 1;
  for (Residue* data : {a, b}) {
    for (std::size_t span = size / 2, blocks = 1; span >= least_span; span /= 2, blocks *= 2)
      run_stage<false>(field, roots[0], data, span, block * blocks, blocks);
  }
  if (size > near_residues) {
    for (const std::size_t half : {0U, 1U})
      convolve_block(field, roots, size / 2, 2 * block + half, a + half * size / 2, b + half * size / 2);
  } else {
    const Field local = field;
    for (std::size_t i = 0; i < size; ++i) a[i] = local.times(a[i], b[i]);
  }
  for (std::size_t span = least_span; span < size; span *= 2)
    run_stage<true>(field, roots[1], a, span, block * (size / span / 2), size / span / 2);
}

}  // namespace HWY_NAMESPACE
}  // namespace
}  // namespace qw::detail::cpu
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace qw::detail::cpu {
namespace {

HWY_EXPORT(convolve_block);

}  // namespace

void convolve_residues(const Field& field, const std::array<const Residue*, 2>& roots, int bits, Residue* a,
                       Residue* b) {
  HWY_DYNAMIC_DISPATCH(convolve_block)(field, roots, std::size_t{1} << bits, 0, a, b);
}

}  // namespace qw::detail::cpu
#endif
