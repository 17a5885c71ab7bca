// Everything else that cuFFT 11 and 12 export. If one were missing, a preloaded program would reach cuFFT's
// own, with a handle of ours.
#include "interfaces/cufft/errors.hpp"

namespace qw::detail::cufft {
namespace {

cufftResult not_supported(const char* function, const char* what) {
  return guarded(function, when_planning,
                 [&] { throw Refusal(CUFFT_NOT_SUPPORTED, "Quarterwave's cuFFT interface has no ", what); });
}

}  // namespace

// A function may ignore its C arguments, so the assembler's name is enough. No header has all of them, and
// their types differ between releases.
#define QW_NOT_SUPPORTED(name, what)                                         \
  [[gnu::visibility("default")]] cufftResult refuse_##name() __asm__(#name); \
  cufftResult refuse_##name() { return not_supported(#name, what); }

// NOLINTBEGIN(readability-identifier-naming)
QW_NOT_SUPPORTED(cufftXtSetGPUs, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtSetDistribution, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtMalloc, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtMemcpy, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtFree, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtSetWorkArea, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtQueryPlan, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptor, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorC2C, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorR2C, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorC2R, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorZ2Z, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorD2Z, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtExecDescriptorZ2D, "plans for several GPUs")
QW_NOT_SUPPORTED(cufftXtSetCallback, "callbacks")
QW_NOT_SUPPORTED(cufftXtClearCallback, "callbacks")
QW_NOT_SUPPORTED(cufftXtSetCallbackSharedSize, "callbacks")
QW_NOT_SUPPORTED(cufftXtSetJITCallback, "callbacks")
QW_NOT_SUPPORTED(__cufftXtSetJITCallback_12_7, "callbacks")
QW_NOT_SUPPORTED(cufftSetPlanPropertyInt64, "plan properties")
QW_NOT_SUPPORTED(cufftGetPlanPropertyInt64, "plan properties")
QW_NOT_SUPPORTED(cufftResetPlanProperty, "plan properties")
QW_NOT_SUPPORTED(cufftXtSetWorkAreaPolicy, "work area policies")
QW_NOT_SUPPORTED(cufftMakePlanGuru64, "undocumented calls")
QW_NOT_SUPPORTED(cufftXtMakePlanGuru64, "undocumented calls")
QW_NOT_SUPPORTED(cufftDebug, "undocumented calls")
QW_NOT_SUPPORTED(cufftEnterCS, "undocumented calls")
QW_NOT_SUPPORTED(cufftLeaveCS, "undocumented calls")
// NOLINTEND(readability-identifier-naming)

#undef QW_NOT_SUPPORTED

}  // namespace qw::detail::cufft
