// The step between two DFTs in a tile: those of two axes, or the two directions of a filter.
#pragma once

#include "../thread/multiplier.cuh"
#include "pairs.cuh"
#include "tile_program.hpp"

namespace qw::detail::gpu {

/// A line's multiplier: the one factor that varies along it, and the others, which do not.
template <class T>
struct LineMultiplier {
  const T* varying;
  Complex<T> others;
  T sign;

  template <int count>
  __device__ __forceinline__ void apply(const Multiplication<T>& by, const PairSegment<T>& segment,
                                        const std::uint32_t (&j)[count], Pairs<count, T>& pairs) const {
    const std::uint32_t present = segment.present;
    const auto factor_of = [&](int i, int c) {
      return varying + (segment.first[c] + segment.step[c] * j[i]);
    };
    Pairs<count, T> factors{};
    if (by.complex) {
      factors.for_each_real([&](int i, auto c) {
        if (present & (1U << (c & 2))) factors.real(i, c) = factor_of(i, c & 2)[c % 2];
      });
      unrolled<count>([&](auto i) {
        pairs.terms[i] = pairs.terms[i] * complex_multiplier(by, others, factors.terms[i]);
        pairs.mirrors[i] = pairs.mirrors[i] * complex_multiplier(by, others, factors.mirrors[i]);
      });
      return;
    }
    factors.for_each_real([&](int i, auto c) {
      if (present & (1U << c)) factors.real(i, c) = *factor_of(i, c);
    });
    pairs.for_each_real([&](int i, auto c) {
      pairs.real(i, c) *= real_multiplier(by, others.re, factors.real(i, c)) * sign;
    });
  }

  /// Has a function of the caller's turn each element into a new one. `weight` makes the line's reals the
  /// spectrum's.
  template <int count, class Functions>
  __device__ __forceinline__ void call(const Functions& functions, T weight, const PairSegment<T>& segment,
                                       const std::uint32_t (&j)[count], Pairs<count, T>& pairs) const {
    constexpr bool complex = Functions::has_complex_spectrum;
    unrolled<complex ? 2 : pair_reals>([&](auto index) {
      constexpr LoopIndex<decltype(index)::value*(complex ? 2 : 1)> c;
      if (!(segment.present & (1U << c))) return;
      const T unit = weight * segment.element_weight[c];
      const T back = 1 / unit;
      unrolled<count>([&](auto i) {
        if (i > 0 && j[i] == j[(i + count - 1) % count]) return;
        const auto address =
            reinterpret_cast<std::int64_t>(varying + (segment.first[c] + segment.step[c] * j[i]));
        if constexpr (complex) {
          pairs.term(i, c) = functions.multiply(address, pairs.term(i, c) * unit) * back;
        } else {
          pairs.real(i, c) = functions.multiply(address, {pairs.real(i, c) * unit, 0}).re * back;
        }
      });
    });
  }
};

template <int count, class T>
__device__ __forceinline__ void refold(const PairSegment<T>& segment, Pairs<count, T>& pairs) {
  if (segment.permutes) pairs.permute(segment.source, segment.weight);
  pairs.for_each_real([&](int i, auto c) { pairs.real(i, c) *= segment.weight[c]; });
}

/// Calls body(segment, index of a line, update) for each line in which this thread has a part. update(start,
/// between) takes that part's pairs `batch` at a time, and lets between(pairs, j) have them between the two
/// ends.
template <int batch, class T, class Body>
__device__ __forceinline__ void for_each_paired_line(const PairStep& given, const Body& body) {
  const PairStep step = given;
#pragma unroll 1
  for (std::uint32_t s = 0; s < step.segment_count; ++s) {
    const PairSegment<T>& segment = shared<PairSegment<T>>(step.segments)[s];
    if (threadIdx.x >= segment.thread_map.workers) continue;
    const ThreadMap thread_map = segment.thread_map;
    const std::uint32_t read_mirror = thread_map.wraps && !step.reads_extra ? 0 : step.last;
    const std::uint32_t write_mirror = thread_map.wraps && !step.writes_extra ? 0 : step.last;
    for_each_line(thread_map, [&](std::uint32_t index, std::uint32_t lane) {
      body(segment, index, [&](Slot slot, const auto& between) {
        const PairedLine line{address_of<T>(slot), address_of<T>(slot), step.last};
        in_batches<batch>(thread_map.begin + lane, thread_map.end, thread_map.lanes.value, thread_map.batch,
                          [&](const auto& j) {
                            PairsFor<T, decltype(j)> pairs;
                            pairs.read(step.terms, line, read_mirror, j);
                            pairs.after_dft(step.after_dft, line, j);
                            between(pairs, j);
                            if (step.refolds) refold(segment, pairs);
                            pairs.before_dft(step.before_dft, line, j);
                            pairs.write(step.terms, line, write_mirror, j);
                          });
      });
    });
  }
}

template <class T, class Functions>
__device__ __forceinline__ void run_multiplication(const TransformParameters<T>& parameters,
                                                   const TileOrigin& origin, const PairStep& step,
                                                   const Functions& functions) {
  const Multiplication<T>& by = parameters.multiplication;
  for_each_paired_line<2, T>(
      step, [&](const PairSegment<T>& segment, std::uint32_t index, const auto& update) {
        LineInFactors line = shared<LineInFactors>(step.lines)[index];
        if (line.cut_index >= origin.lines) return;
        LineMultiplier<T> multiplier{};
        unrolled<max_multiplier_factors>([&](auto f) {
          line.offsets[f] += origin.factors[f];
          if (f == parameters.varying_factor) multiplier.varying = by.factors[f] + line.offsets[f];
        });
        if constexpr (Functions::has_multiplier) {
          const T weight = by.unit * shared<T>(step.line_weights)[index];
          update(line.slot,
                 [&](auto& pairs, const auto& j) { multiplier.call(functions, weight, segment, j, pairs); });
        } else {
          multiplier.others = combine_factors(by, line.offsets, parameters.varying_factor);
          multiplier.sign = static_cast<T>(line.sign);
          update(line.slot, [&](auto& pairs, const auto& j) { multiplier.apply(by, segment, j, pairs); });
        }
      });
}

template <class T, class Functions>
__device__ __forceinline__ void run_pair_step(const TransformParameters<T>& parameters,
                                              const TileOrigin& origin, const PairStep& step,
                                              const Functions& functions) {
  if (step.multiplies) return run_multiplication(parameters, origin, step, functions);
  const Slot* lines = shared<Slot>(step.lines);
  for_each_paired_line<4, T>(step,
                             [&](const PairSegment<T>& /*segment*/, std::uint32_t index, const auto& update) {
                               update(lines[index], [](auto& /*pairs*/, const auto& /*j*/) {});
                             });
}

}  // namespace qw::detail::gpu
