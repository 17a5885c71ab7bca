#define QW_REAL double
#include "host/cpu/kernels/targets.inl"
