// The kernels that call the caller's functions, which the caller's nvcc compiles.
#pragma once

#include "loops.cuh"
#include "transform.cuh"

namespace qw::detail::gpu {

/// The caller's functions, called by address. `Caller` calls them by qw::Index.
template <class Caller>
struct AddressedFunctions {
  using Value = Complex<typename Caller::Real>;
  static constexpr bool has_source = Caller::has_source;
  static constexpr bool has_multiplier = Caller::has_multiplier;
  static constexpr bool has_sink = Caller::has_sink;
  static constexpr bool has_complex_source = Caller::has_complex_source;
  static constexpr bool has_complex_spectrum = Caller::has_complex_spectrum;
  static constexpr bool has_complex_sink = Caller::has_complex_sink;

  const FunctionFields& fields;
  const Caller& caller;

  [[nodiscard]] __device__ __forceinline__ Value produce(std::int64_t address) const {
    return caller.produce({address, fields.source});
  }

  [[nodiscard]] __device__ __forceinline__ Value multiply(std::int64_t address, const Value& value) const {
    return caller.multiply({address, fields.multiplier}, value);
  }

  __device__ __forceinline__ void consume(std::int64_t address, const Value& value) const {
    caller.consume({address, fields.sink}, value);
  }
};

template <class T, class Caller>
__global__ void QW_REGISTER_LIMIT(tile_registers<T>)
    transform_tiles_calling(const __grid_constant__ TransformParameters<T> parameters,
                            const __grid_constant__ FunctionFields fields,
                            const __grid_constant__ Caller caller) {
  transform_all_tiles(parameters, AddressedFunctions<Caller>{fields, caller});
}

/// For a pass with no DFT: a copy, or the multiplication of a spectrum whose lines are too long for a tile.
template <class T, class Caller>
__global__ void __launch_bounds__(element_threads)
    transform_elements_calling(const __grid_constant__ ElementParameters<T> parameters,
                               const __grid_constant__ FunctionFields fields,
                               const __grid_constant__ Caller caller) {
  const AddressedFunctions<Caller> functions{fields, caller};
  const std::uint64_t flat = std::uint64_t{blockIdx.x} * element_threads + threadIdx.x;
  if (flat >= parameters.loops.count) return;
  const LoopPosition position = locate(parameters.loops, flat, 0);
  const auto address = [](const T* pointer) { return reinterpret_cast<std::int64_t>(pointer); };
  const T* source = parameters.source + position.source;
  T* destination = parameters.destination + position.destination;

  Complex<T> value{};
  if (!parameters.calls.source) value = {source[0], parameters.complex ? source[1] : 0};
  if constexpr (Caller::has_source) {
    if (parameters.calls.source) value = functions.produce(address(source));
  }
  if constexpr (Caller::has_multiplier) {
    const Multiplication<T>& by = parameters.multiplication;
    if (parameters.calls.multiplier)
      value =
          functions.multiply(address(by.factors[0] + position.factors[0]), value * by.unit) * (1 / by.unit);
  }
  value = value * parameters.scale;
  if constexpr (Caller::has_sink) {
    if (parameters.calls.sink) return functions.consume(address(destination), value);
  }
  destination[0] = value.re;
  if (parameters.complex) destination[1] = value.im;
}

template <class Caller>
int launch_calling(const void* caller, const CallerLaunch& launch) {
  using T = typename Caller::Real;
  const void* kernel = launch.kernel == CallerKernel::transform
                           ? reinterpret_cast<const void*>(transform_tiles_calling<T, Caller>)
                           : reinterpret_cast<const void*>(transform_elements_calling<T, Caller>);
  constexpr unsigned shared_without_asking = 48 * 1024;
  if (launch.shared_bytes > shared_without_asking) {
    const cudaError_t status = cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize,
                                                    static_cast<int>(launch.shared_limit));
    if (status != cudaSuccess) return status;
  }
  void* arguments[] = {launch.parameters, const_cast<FunctionFields*>(launch.fields),
                       const_cast<void*>(caller)};
  return cudaLaunchKernel(kernel, dim3(launch.blocks), dim3(launch.threads), arguments, launch.shared_bytes,
                          launch.stream);
}

}  // namespace qw::detail::gpu
