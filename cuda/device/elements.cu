// Passes that treat each element by itself: strided copies and additions, and the multiplication of a
// spectrum whose lines are too long for a tile.
#include "cuda/device/kernels.hpp"
#include "cuda/device/loops.cuh"
#include "cuda/thread/multiplier.cuh"

namespace qw::detail::gpu {

template <class T>
__global__ void __launch_bounds__(element_threads)
    transform_elements(const __grid_constant__ ElementParameters<T> parameters) {
  const bool complex = parameters.complex;
  const std::uint64_t first =
      std::uint64_t{blockIdx.x} * (element_threads * elements_per_thread) + threadIdx.x;
  // A thread issues all its loads before it waits for the first.
  T* places[elements_per_thread] = {};
  Complex<T> values[elements_per_thread] = {};
  unrolled<elements_per_thread>([&](auto e) {
    if (first + e * element_threads >= parameters.loops.count) return;
    const LoopPosition position = locate(parameters.loops, first + e * element_threads, 0);
    const T* source = parameters.source + position.source;
    places[e] = parameters.destination + position.destination;
    values[e] = {source[0], complex ? source[1] : 0};
    if (parameters.action == ElementAction::multiply)
      values[e] = multiplied(parameters.multiplication, values[e], position.factors);
  });
  unrolled<elements_per_thread>([&](auto e) {
    if (places[e] == nullptr) return;
    places[e][0] = parameters.action == ElementAction::add ? places[e][0] + values[e].re * parameters.scale
                                                           : values[e].re * parameters.scale;
    if (complex) places[e][1] = values[e].im;
  });
}

template <class T>
const void* element_kernel() {
  return reinterpret_cast<const void*>(transform_elements<T>);
}

template const void* element_kernel<float>();
template const void* element_kernel<double>();

}  // namespace qw::detail::gpu
