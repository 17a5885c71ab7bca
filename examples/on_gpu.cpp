// A real transform on the GPU: of managed memory, and then of device memory in a stream. It has no kernel of
// its own, so any C++17 compiler builds it.
#include <cuda_runtime.h>

#include <cmath>
#include <complex>
#include <cstdio>
#include <stdexcept>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace {

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

bool finds_a_tone() {
  qw::Problem problem;
  problem.shape = {8, 1000};            // 8 signals of 1000 points
  problem.axes = {{1, qw::Kind::dft}};  // axis 0 is not listed, so it is the batch
  const qw::Plan<float, std::complex<float>> plan(problem);

  qw::Buffer<float> signal(8 * 1000, qw::Memory::managed);
  qw::Buffer<std::complex<float>> spectrum(8 * 501, qw::Memory::managed);
  for (int j = 0; j < 8 * 1000; ++j) signal.data()[j] = std::cos(2 * M_PI * 50 * j / 1000);
  plan.forward(signal, spectrum);  // queues a kernel, and returns
  check(cudaDeviceSynchronize());  // bin 50 of each spectrum is now 500

  bool right = true;
  for (int i = 0; i < 8 * 501; ++i)
    right = right && std::abs(spectrum.data()[i] - (i % 501 == 50 ? 500.0F : 0.0F)) < 1e-3F;
  return right;
}

bool finds_a_wave(cudaStream_t stream) {
  constexpr int ny = 48;
  constexpr int nx = 64;
  std::vector<float> image(ny * nx);
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) image[y * nx + x] = std::cos(2 * M_PI * (3.0 * y / ny + 5.0 * x / nx));
  }

  using Complex = std::complex<float>;
  const qw::Problem problem{{ny, nx}, {{0, qw::Kind::dft}, {1, qw::Kind::dft}}};
  const qw::Plan<float, Complex> plan(problem);

  qw::Buffer<float> signal(ny * nx, qw::Memory::device);
  qw::Buffer<Complex> spectrum(ny * (nx / 2 + 1), qw::Memory::device);
  std::vector<Complex> bins(spectrum.size());

  check(cudaMemcpyAsync(signal.data(), image.data(), image.size() * sizeof(float), cudaMemcpyHostToDevice,
                        stream));
  plan.forward(signal, spectrum, stream);
  check(cudaMemcpyAsync(bins.data(), spectrum.data(), bins.size() * sizeof(Complex), cudaMemcpyDeviceToHost,
                        stream));
  check(cudaStreamSynchronize(stream));

  bins[3 * (nx / 2 + 1) + 5] -= ny * nx / 2.0F;
  bool right = true;
  for (const Complex bin : bins) right = right && std::abs(bin) < 1e-3F;
  return right;
}

}  // namespace

int main() try {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreate(&stream));
  const bool right = finds_a_tone() && finds_a_wave(stream);
  check(cudaStreamDestroy(stream));
  std::puts(right ? "correct" : "WRONG");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
