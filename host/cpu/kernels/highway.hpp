// What must come before Highway: the choice of instruction sets, and every header that the kernels use, so
// that none is first seen inside one set's pragmas.
#pragma once

// Highway 1.0 fails under -march=native on a recent AVX-512 processor unless this is asked for.
#if defined(__AVX512VBMI2__) && !defined(HWY_WANT_AVX3_DL)
#define HWY_WANT_AVX3_DL
#endif

// Vectors of unknown size cannot be members of a complex number, and SSSE3 alone is not worth its compile
// time.
#define QW_SIZELESS_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#if defined(__SSSE3__)
#define HWY_DISABLED_TARGETS QW_SIZELESS_TARGETS
#elif defined(QW_FEW_TARGETS)
#define HWY_DISABLED_TARGETS (QW_SIZELESS_TARGETS | HWY_SSSE3 | HWY_SSE4 | HWY_AVX3)
#else
#define HWY_DISABLED_TARGETS (QW_SIZELESS_TARGETS | HWY_SSSE3)
#endif

// Every 64-bit Arm processor has NEON, so there is nothing to choose at run time. The second macro keeps
// Highway 1.0 from marking its functions for the crypto extension, which GCC cannot inline into an implicit
// constructor.
#ifdef __aarch64__
#define HWY_COMPILE_ONLY_STATIC
#define TOOLCHAIN_MISS_SYS_AUXV_H
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <type_traits>
#include <utility>
#include <vector>

#include "host/cpu/kernels/limits.hpp"
#include "host/math/constants.hpp"
#include "host/math/scalar.hpp"
