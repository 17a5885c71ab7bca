// Registration and launch: what nvcc's generated host code calls, and the public calls about kernels.
#include "runtime/allocator.hpp"
#include "runtime/devices.hpp"
#include "runtime/kernels.hpp"
#include "runtime/timed_launch.hpp"

struct CUkern_st;  // what a cudaKernel_t points to, which CUDA 12.0 lacks

namespace qw::sim {
namespace {

struct FatbinWrapper {
  int magic;
  int version;
  const void* fatbin;
};

struct CallConfiguration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes = 0;
  cudaStream_t stream = nullptr;
};

// A stack, because the arguments of one <<<>>> may themselves launch.
struct CallConfigurations {
  std::array<CallConfiguration, 8> entries;
  std::size_t depth = 0;
};
thread_local CallConfigurations pushed;

LaunchShape shape_of(dim3 grid, dim3 block, std::size_t shared_bytes) {
  return {{grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, shared_bytes};
}

}  // namespace

extern "C" {

FatbinImage* __cudaRegisterFatBinary(void* wrapper) {
  const Lock lock;
  return registry().add(std::make_shared<FatbinImage>(static_cast<FatbinWrapper*>(wrapper)->fatbin));
}

// Modules load on first use, which leaves these two nothing to do.
void __cudaRegisterFatBinaryEnd(FatbinImage* /*image*/) {}
char __cudaInitModule(FatbinImage* /*image*/) { return 1; }

void __cudaUnregisterFatBinary(FatbinImage* image) {
  const Lock lock;
  registry().unload(image);
}

void __cudaRegisterFunction(FatbinImage* image, const char* stub, char* /*device_function*/, const char* name,
                            int /*thread_limit*/, uint3* /*thread*/, uint3* /*block*/,
                            dim3* /*block_extents*/, dim3* /*grid_extents*/, int* /*warp_size*/) {
  const Lock lock;
  Kernel& kernel = registry().kernels[stub];
  if (kernel.image) return;  // a template instantiated in several files
  kernel.image = registry().image(image);
  kernel.name = name;
}

void __cudaRegisterVar(FatbinImage* image, char* shadow, char* /*device_address*/, const char* name,
                       int /*is_extern*/, std::size_t /*size*/, int /*is_constant*/, int /*is_global*/) {
  const Lock lock;
  registry().symbols[shadow] = {registry().image(image), name};
}

void __cudaRegisterManagedVar(FatbinImage* image, void** pointer, char* /*device_address*/, const char* name,
                              int /*is_extern*/, std::size_t /*size*/, int /*is_constant*/,
                              int /*is_global*/) {
  api(__func__, [&] { *pointer = pointer_to(registry().image(image)->make_managed(name)); });
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes, cudaStream_t stream) {
  if (pushed.depth == pushed.entries.size()) return 1;
  pushed.entries[pushed.depth++] = {grid, block, shared_bytes, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes, void* stream) {
  if (pushed.depth == 0) return cudaErrorMissingConfiguration;
  const CallConfiguration& top = pushed.entries[--pushed.depth];
  *grid = top.grid;
  *block = top.block;
  *shared_bytes = top.shared_bytes;
  *static_cast<cudaStream_t*>(stream) = top.stream;
  return cudaSuccess;
}

// A kernel's handle is its host stub.
cudaError_t __cudaGetKernel(CUkern_st** kernel, const void* stub) {
  *kernel = static_cast<CUkern_st*>(const_cast<void*>(stub));
  return cudaSuccess;
}

cudaError_t cudaGetKernel(CUkern_st** kernel, const void* stub) {
  return api(__func__, [&] {
    registry().kernel(stub);
    __cudaGetKernel(&output(kernel), stub);
  });
}

cudaError_t cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared_bytes, cudaStream_t stream) {
  return api(__func__, [&] {
    launch(registry().kernel(kernel), shape_of(grid, block, shared_bytes), arguments, stream);
  });
}

cudaError_t __cudaLaunchKernel(CUkern_st* kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* kernel, void** arguments) {
  return api(__func__, [&] {
    for (unsigned i = 0; i < output(config).numAttrs; ++i) {
      const cudaLaunchAttributeID id = config->attrs[i].id;
      if (id != cudaLaunchAttributeIgnore && id != cudaLaunchAttributePriority &&
          id != cudaLaunchAttributeProgrammaticStreamSerialization) {
        fail(cudaErrorNotSupported, "launch attribute %d is not simulated", id);
      }
    }
    launch(registry().kernel(kernel), shape_of(config->gridDim, config->blockDim, config->dynamicSmemBytes),
           arguments, config->stream);
  });
}

cudaError_t cudaFuncSetAttribute(const void* kernel, cudaFuncAttribute attribute, int value) {
  return api(__func__, [&] { registry().kernel(kernel).set_attribute(attribute, value); });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* handle) {
  return api(__func__, [&] {
    Kernel& kernel = registry().kernel(handle);
    const DecodedKernel& program = *kernel.program();
    output(attributes) = {};
    attributes->sharedSizeBytes = program.static_shared_bytes;
    attributes->localSizeBytes = is_timed() ? kernel.machine_code()->stack_bytes : program.local_bytes;
    attributes->numRegs = is_timed() ? static_cast<int>(kernel.machine_code()->registers) : 0;
    attributes->maxThreadsPerBlock = kernel.max_threads();
    attributes->ptxVersion = program.target;
    attributes->binaryVersion = card().architecture;
    attributes->maxDynamicSharedSizeBytes = kernel.dynamic_shared_limit();
    attributes->preferredShmemCarveout = kernel.carve_out;
  });
}

cudaError_t cudaFuncGetName(const char** name, const void* kernel) {
  return api(__func__, [&] { output(name) = registry().kernel(kernel).name.c_str(); });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* kernel,
                                                                   int threads, std::size_t shared_bytes,
                                                                   unsigned /*flags*/) {
  return api(__func__,
             [&] { output(blocks) = resident_blocks(registry().kernel(kernel), threads, shared_bytes); });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* kernel, int threads,
                                                          std::size_t shared_bytes) {
  return api(__func__,
             [&] { output(blocks) = resident_blocks(registry().kernel(kernel), threads, shared_bytes); });
}

}  // extern "C"

}  // namespace qw::sim
