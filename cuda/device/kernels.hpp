// The kernels, as addresses for cudaLaunchKernel. Each takes the launch structure of the same name.
#pragma once

namespace qw::detail::gpu {

template <class T>
const void* transform_kernel();

template <class T>
const void* pointwise_kernel();

template <class T>
const void* element_kernel();

template <class T>
const void* bit_reversal_kernel();

const void* modular_kernel();

/// Both take a TridiagonalParameters.
template <class T>
const void* tridiagonal_kernel();

template <class T>
const void* pivoting_kernel();

}  // namespace qw::detail::gpu
