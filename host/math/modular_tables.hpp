// The constants of an exact convolution by transforms of 2^bits points.
#pragma once

#include <vector>

#include "host/math/modular.hpp"

namespace qw::detail {

Fields modular_fields(int bits);

/// The table that Field::twiddle reads, for one prime and one direction.
std::vector<Residue> modular_roots(int prime, int bits, bool inverse);

}  // namespace qw::detail
