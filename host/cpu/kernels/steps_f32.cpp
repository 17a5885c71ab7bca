#define QW_REAL float
#include "host/cpu/kernels/step_targets.inl"
