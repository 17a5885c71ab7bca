// What lets one piece of arithmetic compile for the host and for a kernel. Such headers stay within C++17.
#pragma once

#ifdef __CUDACC__
#define QW_INLINE __host__ __device__ __forceinline__
#define QW_INLINE_LAMBDA
#else
#define QW_INLINE inline __attribute__((always_inline))
#define QW_INLINE_LAMBDA __attribute__((always_inline))
#endif
