#include "cuda/kernels/kernels.hpp"
#include "cuda/kernels/tile_kernel.cuh"

namespace qw::detail::gpu {

template const void* tile_kernel<double, Lines::whole>();

}  // namespace qw::detail::gpu
