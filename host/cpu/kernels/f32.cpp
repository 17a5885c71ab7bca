#define QW_REAL float
#include "host/cpu/kernels/targets.inl"
