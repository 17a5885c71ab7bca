#pragma once

#include <cstdint>

namespace qw::detail {

/// A digest of the source that <quarterwave/fused.cuh> compiles into the caller's program, whose kernels
/// follow the library's records. The test api.kernel_version prints the new value when any of it changes.
inline constexpr std::uint64_t kernel_version = 0xc11fc35b0787b46;

}  // namespace qw::detail
