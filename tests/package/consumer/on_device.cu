// A user's own kernel, and then a transform of what it wrote.
#include <cmath>
#include <iostream>

#include <quarterwave/quarterwave.hpp>

__global__ void fill(float* values) { values[threadIdx.x] = 1; }

int main() try {
  constexpr int n = 64;
  qw::Buffer<float> values(n, qw::Memory::device);
  fill<<<1, n>>>(values.data());
  qw::Plan<float>({{n}, {{0, qw::Kind::dct2}}}).forward(values, values);
  float sum = 0;
  cudaMemcpy(&sum, values.data(), sizeof sum, cudaMemcpyDeviceToHost);
  const bool right = std::abs(sum - 2 * n) < 1e-4F;
  std::cout << (right ? "correct\n" : "WRONG\n");
  return right ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
