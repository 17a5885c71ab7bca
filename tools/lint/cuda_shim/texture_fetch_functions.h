// CUDA 13 dropped this header, which clang's CUDA support still includes. It also declares the intrinsics
// that the kernels use and clang lacks.
#pragma once

template <class Value>
__attribute__((device)) void __stwb(Value* address, Value value);  // NOLINT(readability-identifier-naming)
