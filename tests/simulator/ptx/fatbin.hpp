// The container in which nvcc embeds device code.
#pragma once

#include <string>

namespace qw::sim {

bool is_fatbin(const void* image);

// The PTX for the highest virtual architecture not above `architecture`.
std::string extract_ptx(const void* fatbin, int architecture);

}  // namespace qw::sim
