// Exact convolution. The plan has checked that the result fits.
#include <algorithm>

#include "host/cpu/kernels/modular.hpp"
#include "host/cpu/methods/methods.hpp"
#include "host/math/factors.hpp"
#include "host/math/modular_tables.hpp"

namespace qw::detail::cpu {
namespace {

Residue* residues_of(const Operands<double>& operands, std::int64_t array, int bits) {
  return reinterpret_cast<Residue*>(operands.destination_imaginary) + (array << bits);
}

/// A unit is a prime.
class ModularConvolutions final : public Task<double> {
 public:
  explicit ModularConvolutions(const ExactPass& pass) : pass_(pass), fields_(modular_fields(pass.bits)) {
    units = prime_count;
    reals = std::int64_t{2} * prime_count << pass.bits;
    for (int prime = 0; prime < prime_count; ++prime)
      roots_.push_back({modular_roots(prime, pass.bits, false), modular_roots(prime, pass.bits, true)});
  }

  void run(const Operands<double>& operands, std::int64_t begin, std::int64_t end,
           double* /*scratch*/) const override {
    for (std::int64_t prime = begin; prime < end; ++prime) {
      const Field field = fields_.at[prime];
      const auto reduce = [&](const double* source, std::int64_t length, Residue* residues) {
        const auto* sequence = reinterpret_cast<const std::int64_t*>(source);
        std::transform(sequence, sequence + length, residues,
                       [&](std::int64_t value) { return field.residue(value); });
        std::fill(residues + length, residues + (std::int64_t{1} << pass_.bits), 0);
        return residues;
      };
      const auto& roots = roots_[static_cast<std::size_t>(prime)];
      convolve_residues(
          field, {roots[0].data(), roots[1].data()}, pass_.bits,
          reduce(operands.source_real, pass_.lengths[0], residues_of(operands, prime, pass_.bits)),
          reduce(operands.source_imaginary, pass_.lengths[1],
                 residues_of(operands, prime_count + prime, pass_.bits)));
    }
  }

 private:
  ExactPass pass_;
  Fields fields_;
  std::vector<std::array<std::vector<Residue>, 2>> roots_;
};

class Combination final : public Task<double> {
 public:
  explicit Combination(const ExactPass& pass) : bits_(pass.bits), fields_(modular_fields(pass.bits)) {
    reals = pass.lengths[0] + pass.lengths[1] - 1;
    units = divide_up(reals, block_terms);
  }

  void run(const Operands<double>& operands, std::int64_t begin, std::int64_t end,
           double* /*scratch*/) const override {
    const auto at = [&](int prime, std::int64_t i) { return residues_of(operands, prime, bits_)[i]; };
    auto* result = reinterpret_cast<std::int64_t*>(operands.destination_real);
    for (std::int64_t i = begin * block_terms; i < std::min(end * block_terms, reals); ++i)
      result[i] = fields_.combined(at(0, i), at(1, i), at(2, i));
  }

 private:
  static constexpr std::int64_t block_terms = 4096;

  int bits_;
  Fields fields_;
};

}  // namespace

std::array<TaskPointer<double>, 2> make_exact_tasks(const ExactPass& pass) {
  return {std::make_unique<ModularConvolutions>(pass), std::make_unique<Combination>(pass)};
}

}  // namespace qw::detail::cpu
