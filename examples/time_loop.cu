// Diffusion on a periodic square, resident on the GPU. One step (two transforms with a kernel of our own
// between them) is captured in a graph, and the graph is replayed.
#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/host_vector.h>
#include <thrust/tabulate.h>

#include <cmath>
#include <iostream>
#include <stdexcept>

#include <quarterwave/thrust.hpp>

namespace {

using Complex = thrust::complex<float>;

constexpr int n = 64;
constexpr int columns = n / 2 + 1;
constexpr int steps = 20;
constexpr float time_step = 0.002F;

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

/// cos(3x + 4y), which decays as exp(-25 t).
struct Wave {
  __host__ __device__ float operator()(int index) const {
    return cosf(6.2831853F * static_cast<float>((3 * (index % n) + 4 * (index / n)) % n) / n);
  }
};

__global__ void damp(Complex* spectrum) {
  const int row = static_cast<int>(blockIdx.x);
  const int kx = static_cast<int>(threadIdx.x);
  const int ky = row <= n / 2 ? row : row - n;
  spectrum[row * columns + kx] *= expf(-time_step * static_cast<float>(kx * kx + ky * ky));
}

}  // namespace

int main() try {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreate(&stream));
  thrust::device_vector<float> field(static_cast<std::size_t>(n) * n);
  qw::Buffer<Complex> spectrum(static_cast<std::size_t>(n) * columns, qw::Memory::device);
  thrust::tabulate(thrust::cuda::par.on(stream), field.begin(), field.end(), Wave());

  const qw::Plan<float, Complex> plan({{n, n}, {{0}, {1}}});
  cudaGraph_t graph = nullptr;
  check(cudaStreamBeginCapture(stream, cudaStreamCaptureModeGlobal));
  plan.forward(field, spectrum, stream);
  damp<<<n, columns, 0, stream>>>(spectrum.data());
  plan.inverse(spectrum, field, stream);
  check(cudaStreamEndCapture(stream, &graph));

  cudaGraphExec_t step = nullptr;
  check(cudaGraphInstantiate(&step, graph, 0));
  for (int i = 0; i < steps; ++i) check(cudaGraphLaunch(step, stream));
  check(cudaStreamSynchronize(stream));
  check(cudaGraphExecDestroy(step));
  check(cudaGraphDestroy(graph));
  check(cudaStreamDestroy(stream));

  const thrust::host_vector<float> result = field;
  const float decay = std::exp(-25 * steps * time_step);
  bool right = true;
  for (int i = 0; i < n * n; ++i) right = right && std::abs(result[i] - decay * Wave()(i)) < 1e-5F;
  std::cout << "amplitude " << result[0] << " after " << steps
            << " steps: " << (right ? "correct\n" : "WRONG\n");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
