// The launches of an exact convolution.
#include <algorithm>
#include <vector>

#include "cuda/device/kernels.hpp"
#include "cuda/device/modular_parameters.hpp"
#include "cuda/launch/launch.hpp"
#include "host/math/modular_tables.hpp"

namespace qw::detail::gpu {
namespace {

class ExactLaunch final : public Launch<double> {
 public:
  ExactLaunch(const ExactPass& pass, Tables& tables) {
    const int tile_bits = std::min(pass.bits, modular_tile_bits);
    std::ranges::copy(pass.lengths, parameters_.lengths);
    parameters_.fields = modular_fields(pass.bits);
    parameters_.bits = static_cast<std::uint32_t>(pass.bits);
    parameters_.tile_bits = static_cast<std::uint32_t>(tile_bits);
    for (const int direction : {0, 1}) {
      for (int prime = 0; prime < prime_count; ++prime)
        roots_[direction][prime] = tables.add(modular_roots(prime, pass.bits, direction == 1));
    }

    const int tiles = 1 << (pass.bits - tile_bits);
    steps_ = {{ModularAction::convolve, prime_count * tiles, 0, tile_bits}};
    for (int low = tile_bits; low < pass.bits; low += most_strided_bits) {
      const int count = std::min(most_strided_bits, pass.bits - low);
      steps_.insert(steps_.begin(), {ModularAction::forward, 2 * prime_count * tiles, low, count});
      steps_.push_back({ModularAction::inverse, prime_count * tiles, low, count});
    }
    steps_.insert(steps_.begin(), {{ModularAction::clear, 1, 0, tile_bits},
                                   {ModularAction::reduce, 2 * tiles, 0, tile_bits}});
    steps_.push_back({ModularAction::combine, tiles, 0, tile_bits});
  }

  cudaError_t run(const void* tables, const Operands<double>& operands, double /*scale*/,
                  cudaStream_t stream) const override {
    ModularParameters parameters = parameters_;
    parameters.sequences[0] = reinterpret_cast<const std::int64_t*>(operands.source_real);
    parameters.sequences[1] = reinterpret_cast<const std::int64_t*>(operands.source_imaginary);
    parameters.result = reinterpret_cast<std::int64_t*>(operands.destination_real);
    parameters.status = reinterpret_cast<std::int64_t*>(const_cast<double*>(operands.factors));
    parameters.residues = reinterpret_cast<Residue*>(operands.destination_imaginary);
    parameters.magnitudes = reinterpret_cast<Magnitudes*>(parameters.residues +
                                                          (std::size_t{2} * prime_count << parameters.bits));
    for (const int direction : {0, 1}) {
      for (int prime = 0; prime < prime_count; ++prime)
        parameters.roots[direction][prime] =
            static_cast<const Residue*>(tables) + roots_[direction][prime] * (table_unit / sizeof(Residue));
    }
    for (const KernelCall& call : steps_) {
      parameters.action = call.action;
      parameters.low_bit = static_cast<std::uint32_t>(call.low_bit);
      parameters.stage_count = static_cast<std::uint32_t>(call.stage_count);
      const cudaError_t status =
          launch_kernel(modular_kernel(), &parameters, {call.blocks, modular_threads}, stream);
      if (status != cudaSuccess) return status;
    }
    return cudaSuccess;
  }

  [[nodiscard]] std::string shape() const override { return std::to_string(steps_.size()) + " kernels"; }

 private:
  struct KernelCall {
    ModularAction action;
    int blocks;
    int low_bit;
    int stage_count;
  };

  ModularParameters parameters_;
  TableId roots_[2][prime_count] = {};
  std::vector<KernelCall> steps_;
};

}  // namespace

std::shared_ptr<const Launch<double>> prepare_exact(const ExactPass& pass, Tables& tables) {
  return std::make_shared<ExactLaunch>(pass, tables);
}

}  // namespace qw::detail::gpu
