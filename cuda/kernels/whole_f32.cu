#include "cuda/kernels/kernels.hpp"
#include "cuda/kernels/tile_kernel.cuh"

namespace qw::detail::gpu {

template const void* tile_kernel<float, Lines::whole>();

}  // namespace qw::detail::gpu
