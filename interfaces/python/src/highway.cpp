// The two functions that the kernels take from Highway's library, so that a wheel needs none. Debian has no
// static one, and a bundled copy would stand in for the system's in every other module of the process.
#include <hwy/targets.h>

namespace hwy {

std::int64_t SupportedTargets() {  // NOLINT(readability-identifier-naming)
  std::int64_t targets = HWY_STATIC_TARGET;
#if HWY_ARCH_X86
  // These also ask whether the operating system saves the wider registers. Every processor with AVX2 has
  // F16C.
  const bool sse4 =
      __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  const bool avx3 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                    __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  targets |= (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0);
#endif
  return targets;
}

ChosenTarget& GetChosenTarget() {  // NOLINT(readability-identifier-naming)
  static ChosenTarget chosen;
  return chosen;
}

}  // namespace hwy
