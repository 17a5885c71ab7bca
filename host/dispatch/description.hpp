#pragma once

#include <string>

#include "host/dispatch/backend_choice.hpp"

namespace qw::detail {

/// The passes of each variant on each back end that was chosen, for people to read.
std::string describe_passes(const ProgramCache& programs, const BackendChoice& choice);

}  // namespace qw::detail
