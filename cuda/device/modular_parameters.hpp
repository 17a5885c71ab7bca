// What the host tells the kernel of exact convolution.
#pragma once

#include <cstdint>

#include "../../host/math/modular.hpp"

namespace qw::detail::gpu {

inline constexpr int modular_threads = 256;
inline constexpr int modular_tile_bits = 12;
/// A strided tile is then 32 residues wide at least.
inline constexpr int most_strided_bits = modular_tile_bits - 5;

enum class ModularAction : std::uint32_t {
  clear,     // the magnitudes
  reduce,    // both sequences to residues, padded, and their magnitudes
  forward,   // the stages of some high bits, for both sequences
  convolve,  // those of the low bits, the product, and back
  inverse,
  combine,
};

struct ModularParameters {
  ModularAction action = ModularAction::clear;
  const std::int64_t* sequences[2] = {};
  std::int64_t lengths[2] = {};
  std::int64_t* result = nullptr;
  std::int64_t* status = nullptr;
  Magnitudes* magnitudes = nullptr;           // of each sequence
  Residue* residues = nullptr;                // [sequence][prime][2^bits]
  const Residue* roots[2][prime_count] = {};  // [direction][prime]
  Fields fields{};
  std::uint32_t bits = 0;
  std::uint32_t tile_bits = 0;
  // The stages of a launch are those of these bits of the index.
  std::uint32_t low_bit = 0;
  std::uint32_t stage_count = 0;
};

}  // namespace qw::detail::gpu
