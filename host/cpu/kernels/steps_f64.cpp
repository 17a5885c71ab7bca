#define QW_REAL double
#include "host/cpu/kernels/step_targets.inl"
