// Cyclic convolution modulo one prime.
#pragma once

#include <array>

#include "host/math/modular.hpp"

namespace qw::detail::cpu {

/// Leaves the result, without Fields::scales, in `a`, and spoils `b`. `roots` are those of each direction.
void convolve_residues(const Field& field, const std::array<const Residue*, 2>& roots, int bits, Residue* a,
                       Residue* b);

}  // namespace qw::detail::cpu
