// The part of the driver API that loads and launches code compiled at run time. Each device has one context,
// the primary one that the runtime API uses, and the two APIs number their errors alike.
#include <cuda.h>

#include <cstdio>
#include <cstring>

#include "ptx/fatbin.hpp"
#include "runtime/allocator.hpp"
#include "runtime/copies.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"

namespace qw::sim {
namespace {

template <class Body>
CUresult driver(const char* name, const Body& body) {
  return static_cast<CUresult>(api(name, CallKind::driver, body));
}

// It needs no context.
template <class Body>
CUresult query(const char* name, const Body& body) {
  return static_cast<CUresult>(api(name, CallKind::driver_query, body));
}

CUcontext context_of(int device) { return reinterpret_cast<CUcontext>(&device_at(checked_device(device))); }

int device_of(CUcontext context) {
  for (int device = 0; device < configuration().devices; ++device) {
    if (context == context_of(device)) return device;
  }
  fail(cudaErrorDeviceUninitialized, "%p is not a context", static_cast<void*>(context));
}

CUmodule load_module(const void* data) {
  require(data != nullptr, "the image is null");
  const char* const bytes = static_cast<const char*>(data);
  if (std::strncmp(bytes, "\177ELF", 4) == 0)
    fail(cudaErrorNotSupported, "a cubin cannot be simulated; load PTX");
  auto image =
      std::make_shared<FatbinImage>(is_fatbin(data) ? extract_ptx(data, card().architecture) : bytes);
  image->module();
  return reinterpret_cast<CUmodule>(registry().add(std::move(image)));
}

}  // namespace

extern "C" {

CUresult cuInit(unsigned flags) {
  return query(__func__, [&] { require(flags == 0, "the flags must be 0"); });
}

CUresult cuDriverGetVersion(int* version) { return static_cast<CUresult>(cudaDriverGetVersion(version)); }

CUresult cuGetErrorName(CUresult error, const char** name) {
  return query(__func__, [&] { output(name) = cudaGetErrorName(static_cast<cudaError_t>(error)); });
}

CUresult cuGetErrorString(CUresult error, const char** description) {
  return query(__func__, [&] { output(description) = cudaGetErrorString(static_cast<cudaError_t>(error)); });
}

// NVRTC asks for the driver's private tables, and does without them.
CUresult cuGetExportTable(const void** /*table*/, const CUuuid* /*id*/) { return CUDA_ERROR_NOT_SUPPORTED; }

CUresult cuDeviceGetCount(int* count) {
  return query(__func__, [&] { output(count) = configuration().devices; });
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  return query(__func__, [&] { output(device) = checked_device(ordinal); });
}

CUresult cuDeviceGetName(char* name, int size, CUdevice device) {
  return query(__func__, [&] {
    checked_device(device);
    require(size > 0, "the buffer is empty");
    std::snprintf(&output(name), size, "%s", device_name(device).c_str());
  });
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  return query(__func__, [&] {
    checked_device(device);
    output(value) = device_attribute(static_cast<cudaDeviceAttr>(attribute), device);
  });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  return query(__func__, [&] {
    start_context(checked_device(device));
    output(context) = context_of(device);
  });
}

CUresult cuDevicePrimaryCtxGetState(CUdevice device, unsigned* flags, int* active) {
  return query(__func__, [&] {
    output(active) = device_at(checked_device(device)).has_context ? 1 : 0;
    output(flags) = 0;
  });
}

// The runtime keeps its own reference, so the context lives on.
CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
  return query(__func__, [&] { checked_device(device); });
}

CUresult cuCtxGetCurrent(CUcontext* context) {
  return query(__func__, [&] {
    const bool is_bound = this_thread().has_context && current_device().has_context;
    output(context) = is_bound ? context_of(this_thread().device) : nullptr;
  });
}

CUresult cuCtxSetCurrent(CUcontext context) {
  return query(__func__, [&] {
    ThreadState& thread = this_thread();
    thread.device = context != nullptr ? device_of(context) : thread.chosen_device;
    thread.has_context = context != nullptr;
  });
}

CUresult cuCtxGetDevice(CUdevice* device) {
  return query(__func__, [&] { output(device) = this_thread().device; });
}

// Of memory that CUDA does not know, the type is 0.
CUresult cuPointerGetAttributes(unsigned count, CUpointer_attribute* attributes, void** values,
                                CUdeviceptr address) {
  return query(__func__, [&] {
    const Allocation* allocation = memory().find(address);
    for (unsigned i = 0; i < count; ++i) {
      int& value = output(static_cast<int*>(values[i]));
      if (attributes[i] == CU_POINTER_ATTRIBUTE_MEMORY_TYPE) {
        value = allocation == nullptr      ? 0
                : allocation->is_on_host() ? CU_MEMORYTYPE_HOST
                                           : CU_MEMORYTYPE_DEVICE;
      } else if (attributes[i] == CU_POINTER_ATTRIBUTE_IS_MANAGED) {
        value = allocation != nullptr && allocation->kind == MemoryKind::managed ? 1 : 0;
      } else if (attributes[i] == CU_POINTER_ATTRIBUTE_DEVICE_ORDINAL) {
        value = allocation != nullptr ? allocation->device : CU_DEVICE_INVALID;
      } else {
        fail(cudaErrorNotSupported, "pointer attribute %d is not simulated", attributes[i]);
      }
    }
  });
}

CUresult cuModuleLoadData(CUmodule* module, const void* image) {
  return driver(__func__, [&] { output(module) = load_module(image); });
}

// The options steer a compiler that is not run.
CUresult cuModuleLoadDataEx(CUmodule* module, const void* image, unsigned /*option_count*/,
                            CUjit_option* /*options*/, void** /*values*/) {
  return driver(__func__, [&] { output(module) = load_module(image); });
}

CUresult cuModuleUnload(CUmodule module) {
  return driver(__func__, [&] {
    drain_all();
    registry().image(module)->release_variables();
    registry().unload(module);
  });
}

CUresult cuModuleGetFunction(CUfunction* handle, CUmodule module, const char* name) {
  return driver(__func__, [&] {
    const auto image = registry().image(module);
    const Function* function = image->module().function(&output(name));
    if (function == nullptr || !function->is_kernel)
      fail(cudaErrorSymbolNotFound, "the module has no kernel `%s`", name);
    Kernel& kernel = registry().kernels[function];
    kernel.image = image;
    kernel.name = name;
    output(handle) = reinterpret_cast<CUfunction>(const_cast<Function*>(function));
  });
}

CUresult cuModuleGetGlobal(CUdeviceptr* address, std::size_t* bytes, CUmodule module, const char* name) {
  return driver(__func__, [&] {
    const auto image = registry().image(module);
    const Variable& variable = image->variable(&output(name));
    if (address != nullptr) *address = image->variable_address(variable);
    if (bytes != nullptr) *bytes = variable.size;
  });
}

CUresult cuFuncSetAttribute(CUfunction kernel, CUfunction_attribute attribute, int value) {
  return driver(__func__, [&] {
    registry().kernel(kernel).set_attribute(static_cast<cudaFuncAttribute>(attribute), value);
  });
}

CUresult cuLaunchKernel(CUfunction kernel, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                        unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                        CUstream stream, void** arguments, void** extra) {
  return driver(__func__, [&] {
    if (extra != nullptr) fail(cudaErrorNotSupported, "arguments passed as one buffer are not simulated");
    launch(registry().kernel(kernel), {{grid_x, grid_y, grid_z}, {block_x, block_y, block_z}, shared_bytes},
           arguments, stream);
  });
}

CUresult cuMemcpyHtoD(CUdeviceptr to, const void* from, std::size_t bytes) {
  return driver(__func__, [&] { copy(pointer_to(to), from, bytes, cudaMemcpyHostToDevice, {}); });
}

CUresult cuMemcpyDtoH(void* to, CUdeviceptr from, std::size_t bytes) {
  return driver(__func__, [&] { copy(to, pointer_to(from), bytes, cudaMemcpyDeviceToHost, {}); });
}

}  // extern "C"

}  // namespace qw::sim
