// Term-by-term passes: the products of Bluestein's method on a long line, and the two spectra of twofft.
// A thread takes one term, or terms k and points-k where the step joins them.
#include "cuda/device/kernels.hpp"
#include "cuda/device/loops.cuh"
#include "cuda/thread/global_tables.cuh"

namespace qw::detail::gpu {
namespace {

template <class T>
class Line {
 public:
  __device__ __forceinline__ Line(const PointwiseLaunch<T>& launch, const LoopPosition& position)
      : launch_(launch), position_(position) {}

  __device__ __forceinline__ void chirp_in(std::int64_t k) const {
    if (k >= launch_.points) return store(k, {0, 0});
    Complex<T> term = twisted(load_folded(k), k);
    if (launch_.pair.coarse != no_table) {
      Complex<T> partner = twisted(load_folded(launch_.points - k), launch_.points - k);
      mirror_butterfly(term, partner, factor(launch_.pair, k));
    }
    store(k, term * factor(launch_.chirp, k));
  }

  __device__ __forceinline__ void filter(std::int64_t k) const {
    store(k, conj(load(k) * factor(launch_.chirp, k)));
  }

  __device__ __forceinline__ void chirp_out(std::int64_t k) const {
    const auto result = [&](std::int64_t j) { return conj(load(j)) * factor(launch_.chirp, j); };
    Complex<T> term = result(k);
    if (launch_.pair.coarse != no_table) {
      const std::int64_t mirror = launch_.points - k;
      Complex<T> partner = k == 0 ? term : result(mirror);
      mirror_butterfly(term, partner, factor(launch_.pair, k));
      if (mirror != k) store_folded(mirror, twisted(partner, mirror));
    }
    store_folded(k, twisted(term, k));
  }

  __device__ __forceinline__ void separate(std::int64_t k) const {
    const std::int64_t mirror = k == 0 ? 0 : launch_.points - k;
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
    return launch_.source[part] + position_.source + element * launch_.source_stride;
  }

  [[nodiscard]] __device__ __forceinline__ T* destination(int part, std::int64_t element) const {
    return launch_.destination[part] + position_.destination + element * launch_.destination_stride;
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> load(std::int64_t k) const {
    return {*source(0, k), *source(1, k)};
  }

  __device__ __forceinline__ void store(std::int64_t k, const Complex<T>& term) const {
    *destination(0, k) = term.re * launch_.scale;
    *destination(1, k) = term.im * launch_.scale;
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> load_whole(int array, std::int64_t k) const {
    return {source(array, k)[0], source(array, k)[1]};
  }

  __device__ __forceinline__ void store_whole(int array, std::int64_t k, const Complex<T>& term) const {
    destination(array, k)[0] = term.re * launch_.scale;
    destination(array, k)[1] = term.im * launch_.scale;
  }

  /// Calls body(part, element, weight) for each part of term k that the fold holds.
  template <class Body>
  __device__ __forceinline__ void for_each_part(std::int64_t k, const Body& body) const {
    unrolled<2>([&](auto part) {
      unrolled<2>([&](auto number) {
        const FoldPiece& piece = launch_.fold.pieces[part][number];
        if (!piece.contains(k)) return;
        const std::int64_t element = piece.element(k);
        body(part, element,
             static_cast<T>(piece.sign) * (launch_.fold.is_edge(element) ? launch_.edge_weight : 1));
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
      *destination(part, element) = (part == 0 ? term.re : term.im) * (weight * launch_.scale);
    });
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> factor(const Factors& factors, std::int64_t k) const {
    return look_up<T>(launch_.tables, factors, static_cast<std::uint64_t>(k));
  }

  [[nodiscard]] __device__ __forceinline__ Complex<T> twisted(const Complex<T>& term, std::int64_t k) const {
    return launch_.twist.coarse == no_table ? term : term * factor(launch_.twist, k);
  }

  const PointwiseLaunch<T>& launch_;
  LoopPosition position_;
};

}  // namespace

template <class T>
__global__ void __launch_bounds__(pointwise_threads)
    transform_terms(const __grid_constant__ PointwiseLaunch<T> launch) {
  const std::uint64_t flat = std::uint64_t{blockIdx.x} * blockDim.x + threadIdx.x;
  if (flat >= launch.loops.count) return;
  const LoopPosition position = locate(launch.loops, flat, launch.term_loop);
  const Line<T> line(launch, position);
  switch (launch.step) {
    case PointwiseStep::chirp_in: return line.chirp_in(position.index);
    case PointwiseStep::filter: return line.filter(position.index);
    case PointwiseStep::chirp_out: return line.chirp_out(position.index);
    case PointwiseStep::separate: return line.separate(position.index);
    case PointwiseStep::combine: return line.combine(position.index);
  }
}

template <class T>
const void* pointwise_kernel() {
  return reinterpret_cast<const void*>(transform_terms<T>);
}

template const void* pointwise_kernel<float>();
template const void* pointwise_kernel<double>();

}  // namespace qw::detail::gpu
