#include "tests/api/thrust_calls.hpp"

#include <thrust/device_vector.h>
#include <thrust/host_vector.h>

#include <cuda/std/complex>

#include <quarterwave/thrust.hpp>

namespace qw::test {

std::vector<std::vector<std::complex<float>>> forward_with_cuda_types(
    const Plan<std::complex<float>>& plan, const std::vector<std::complex<float>>& signal) {
  using Value = thrust::complex<float>;
  const thrust::host_vector<Value> on_host(signal.begin(), signal.end());
  const thrust::device_vector<Value> input = on_host;
  std::vector<std::vector<std::complex<float>>> results;
  const auto attempt = [&](const auto& call) {
    thrust::device_vector<Value> output = on_host;
    call(output);
    const thrust::host_vector<Value> result = output;
    results.emplace_back(result.begin(), result.end());
  };
  attempt([&](auto& output) { plan.forward(input, output); });
  attempt([&](auto& output) { plan.forward(input.data(), output.data()); });
  attempt([&](auto& output) { plan.forward(input.begin(), output.begin()); });
  attempt([&](auto& output) {
    Value* raw = thrust::raw_pointer_cast(output.data());
    plan.forward(reinterpret_cast<const float2*>(raw), reinterpret_cast<cuda::std::complex<float>*>(raw));
  });
  plan.forward(on_host, results.emplace_back(signal.size()));
  return results;
}

CUstream_st* default_stream_of_a_per_thread_file() { return Stream().get(); }

}  // namespace qw::test
