#pragma once

#include <cstdint>
#include <map>

#include "cuda/tile/tuning.hpp"

namespace qw::counts {

/// A T4, an A100, an RTX 3090 and an H100, by architecture.
inline const std::map<int, detail::gpu::DeviceLimits> cards{
    {75, {64 << 10, 64 << 10, 40, 4 << 20, 1024}},
    {80, {163 << 10, 164 << 10, 108, 40 << 20, 2048}},
    {86, {99 << 10, 100 << 10, 82, 6 << 20, 1536}},
    {90, {227 << 10, 228 << 10, 132, 50 << 20, 2048}}};

}  // namespace qw::counts
