#include "cuda/runtime/contexts.hpp"

#include <dlfcn.h>

#include <array>

#include "cuda/runtime/scopes.hpp"
#include "host/dispatch/device.hpp"

namespace qw::detail::gpu {
namespace {

/// As the linker would find it, or else in the driver that the runtime has opened privately.
void* driver_symbol(const char* name) {
  if (void* linked = dlsym(RTLD_DEFAULT, name)) return linked;
  void* driver = dlopen("libcuda.so.1", RTLD_LAZY);
  return driver != nullptr ? dlsym(driver, name) : nullptr;
}

template <class Function>
class DriverCall {
 public:
  explicit DriverCall(const char* name) : function_(reinterpret_cast<Function*>(driver_symbol(name))) {}

  template <class... Arguments>
  CUresult operator()(Arguments... arguments) const {
    return function_ != nullptr ? function_(arguments...) : CUDA_ERROR_NOT_FOUND;
  }

 private:
  Function* function_;
};

/// A device's handle is its number.
struct Driver {
  DriverCall<decltype(cuDevicePrimaryCtxGetState)> primary_state{"cuDevicePrimaryCtxGetState"};
  DriverCall<decltype(cuDevicePrimaryCtxRetain)> retain_primary{"cuDevicePrimaryCtxRetain"};
  DriverCall<decltype(cuDevicePrimaryCtxRelease)> release_primary{"cuDevicePrimaryCtxRelease_v2"};
  DriverCall<decltype(cuCtxGetCurrent)> get_current{"cuCtxGetCurrent"};
  DriverCall<decltype(cuCtxSetCurrent)> set_current{"cuCtxSetCurrent"};
  DriverCall<decltype(cuPointerGetAttributes)> pointer_attributes{"cuPointerGetAttributes"};
};

const Driver& driver() {
  static const Driver calls;
  return calls;
}

/// The driver numbers its errors as the runtime does, but leaves the runtime's last error alone.
void check_driver(CUresult status, const char* doing) {
  if (status != CUDA_SUCCESS) throw_failure(static_cast<cudaError_t>(status), doing);
}

}  // namespace

bool has_primary_context(int device) {
  unsigned flags = 0;
  int active = 0;
  const CUresult status = driver().primary_state(device, &flags, &active);
  // The child of a fork cannot use its parent's contexts. After any other failure, there may be one.
  return status == CUDA_SUCCESS ? active != 0 : status != CUDA_ERROR_NOT_INITIALIZED;
}

// A program that uses the driver may have made a context of its own.
bool has_context(int device) {
  if (has_primary_context(device)) return true;
  CUcontext own = nullptr;
  return driver().get_current(&own) == CUDA_SUCCESS && own != nullptr && current_device() == device;
}

CUcontext current_context() {
  CUcontext context = nullptr;
  check_driver(driver().get_current(&context), "asking for the current context");
  return context;
}

void borrow_primary_context(int device) {
  check(cudaInitDevice(device, 0, 0), "changing the device");
  CUcontext context = nullptr;
  check_driver(driver().retain_primary(&context, device), "changing the device");
  check_driver(driver().release_primary(device), "changing the device");  // the runtime holds on to it
  check_driver(driver().set_current(context), "changing the device");
}

void restore_context(CUcontext context) noexcept { driver().set_current(context); }

// Some runtimes start a context to answer, so a thread that has none asks the driver.
cudaError_t find_pointer(cudaPointerAttributes& attributes, const void* pointer) noexcept {
  CUcontext context = nullptr;
  unsigned type = 0;
  unsigned managed = 0;
  std::array questions{CU_POINTER_ATTRIBUTE_MEMORY_TYPE, CU_POINTER_ATTRIBUTE_IS_MANAGED,
                       CU_POINTER_ATTRIBUTE_DEVICE_ORDINAL};
  std::array<void*, 3> answers{&type, &managed, &attributes.device};
  if (driver().get_current(&context) != CUDA_SUCCESS || context != nullptr ||
      driver().pointer_attributes(static_cast<unsigned>(questions.size()), questions.data(), answers.data(),
                                  reinterpret_cast<CUdeviceptr>(pointer)) != CUDA_SUCCESS)
    return cudaPointerGetAttributes(&attributes, pointer);
  attributes.type = managed != 0                   ? cudaMemoryTypeManaged
                    : type == CU_MEMORYTYPE_DEVICE ? cudaMemoryTypeDevice
                    : type == CU_MEMORYTYPE_HOST   ? cudaMemoryTypeHost
                                                   : cudaMemoryTypeUnregistered;
  return cudaSuccess;
}

}  // namespace qw::detail::gpu
