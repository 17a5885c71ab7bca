// Term-by-term passes: the products of Bluestein's method on a long line, and the two spectra of twofft.
// A thread takes one term, or terms k and points-k where the pair step joins them.
#include "cuda/device/kernels.hpp"
#include "cuda/device/loops.cuh"
#include "cuda/thread/global_tables.cuh"

namespace qw::detail::gpu {
namespace {

template <class T>
class PointwiseLine {
 public:
  __device__ __forceinline__ PointwiseLine(const PointwiseParameters<T>& parameters,
                                           const LoopPosition& position)
      : parameters_(parameters), position_(position) {}

  __device__ __forceinline__ void chirp_in(std::int64_t k) const {
    if (k >= parameters_.points) return store(k, {0, 0});
    Complex<T> term = twisted(load_folded(k), k);
    if (parameters_.pair.coarse != no_table) {
      Complex<T> partner = twisted(load_folded(parameters_.points - k), parameters_.points - k);
      mirror_butterfly(term, partner, factor(parameters_.pair, k));
    }
    store(k, term * factor(parameters_.chirp, k));
  }

  __device__ __forceinline__ void filter(std::int64_t k) const {
    store(k, conj(load(k) * factor(parameters_.chirp, k)));
  }

  __device__ __forceinline__ void chirp_out(std::int64_t k) const {
    const auto result = [&](std::int64_t j) { return conj(load(j)) * factor(parameters_.chirp, j); };
    Complex<T> term = result(k);
    if (parameters_.pair.coarse != no_table) {
      const std::int64_t mirror = parameters_.points - k;
      Complex<T> partner = k == 0 ? term : result(mirror);
      mirror_butterfly(term, partner, factor(parameters_.pair, k));
      if (mirror != k) store_folded(mirror, twisted(partner, mirror));
    }
    store_folded(k, twisted(term, k));
  }

  __device__ __forceinline__ void separate(std::int64_t k) const {
    const std::int64_t mirror = k == 0 ? 0 : parameters_.points - k;
    Complex<T> spectra[2];
    separate_spectra(load(k), load(mirror), spectra);
    unrolled<2>([&](auto which) {
      store_whole(which, mirror, conj(spectra[which]));
      store_whole(which, k, spectra[which]);
    });
  }

  __device__ __forceinline__ void combine(std::int64_t k) const {
    store(k, plus_i(load_whole(0, k), load_whole(1, k)));
  }

 private:
  [[nodiscard]] __device__ __forceinline__ const T* source(int part, std::int64_t element) const {
    return parameters_.source[part] + position_.source + element * parameters_.source_stride;
  }

  [[nodiscard]] __device__ __forceinline__ T* destination(int part, std::int64_t element) const {
    return parameters_.destination[part] + position_.destination + element * parameters_.destination_stride;
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> load(std::int64_t k) const {
    return {*source(0, k), *source(1, k)};
  }

  __device__ __forceinline__ void store(std::int64_t k, const Complex<T>& term) const {
    *destination(0, k) = term.re * parameters_.scale;
    *destination(1, k) = term.im * parameters_.scale;
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> load_whole(int array, std::int64_t k) const {
    return {source(array, k)[0], source(array, k)[1]};
  }

  __device__ __forceinline__ void store_whole(int array, std::int64_t k, const Complex<T>& term) const {
    destination(array, k)[0] = term.re * parameters_.scale;
    destination(array, k)[1] = term.im * parameters_.scale;
  }

  /// Calls body(part, element, weight) for each part of term k that the fold holds.
  template <class Body>
  __device__ __forceinline__ void for_each_part(std::int64_t k, const Body& body) const {
    unrolled<2>([&](auto part) {
      unrolled<2>([&](auto number) {
        const FoldPiece& piece = parameters_.fold.pieces[part][number];
        if (!piece.contains(k)) return;
        const std::int64_t element = piece.element(k);
        body(part, element,
             static_cast<T>(piece.sign) * (parameters_.fold.is_edge(element) ? parameters_.edge_weight : 1));
      });
    });
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> load_folded(std::int64_t k) const {
    Complex<T> term{0, 0};
    for_each_part(k, [&](int part, std::int64_t element, T weight) {
      (part == 0 ? term.re : term.im) = *source(part, element) * weight;
    });
    return term;
  }

  __device__ __forceinline__ void store_folded(std::int64_t k, const Complex<T>& term) const {
    for_each_part(k, [&](int part, std::int64_t element, T weight) {
      *destination(part, element) = (part == 0 ? term.re : term.im) * (weight * parameters_.scale);
    });
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> factor(const GlobalFactors& factors,
                                                             std::int64_t k) const {
    return look_up<T>(parameters_.tables, factors, static_cast<std::uint64_t>(k));
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> twisted(const Complex<T>& term, std::int64_t k) const {
    return parameters_.twist.coarse == no_table ? term : term * factor(parameters_.twist, k);
  }

  const PointwiseParameters<T>& parameters_;
  LoopPosition position_;
};

}  // namespace

template <class T>
__global__ void __launch_bounds__(pointwise_threads)
    transform_terms(const __grid_constant__ PointwiseParameters<T> parameters) {
  const std::uint64_t flat = std::uint64_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (flat >= parameters.loops.count) return;
  const LoopPosition position = locate(parameters.loops, flat, parameters.term_loop);
  const PointwiseLine<T> line(parameters, position);
  switch (parameters.action) {
    case PointwiseAction::chirp_in: return line.chirp_in(position.index);
    case PointwiseAction::filter: return line.filter(position.index);
    case PointwiseAction::chirp_out: return line.chirp_out(position.index);
    case PointwiseAction::separate: return line.separate(position.index);
    case PointwiseAction::combine: return line.combine(position.index);
  }
}

template <class T>
const void* pointwise_kernel() {
  return reinterpret_cast<const void*>(transform_terms<T>);
}

template const void* pointwise_kernel<float>();
template const void* pointwise_kernel<double>();

}  // namespace qw::detail::gpu
