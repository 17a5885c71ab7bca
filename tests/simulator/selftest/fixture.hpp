#pragma once

#include <cuda.h>
#include <cuda_runtime_api.h>
#include <gtest/gtest.h>

#include "../control.hpp"
#include "kernels.hpp"

namespace qw::sim::selftest {

// Every test starts on one A100, with `data` pointing to 1024 zeros, and must leak nothing.
class Simulator : public testing::Test {
 protected:
  static constexpr int data_size = 1024;

  void SetUp() override {
    ASSERT_TRUE(present()) << "run this with the simulator preloaded";
    control()->configure({});
    data = allocate<int>(data_size);
    ok(cudaMemset(data, 0, data_size * sizeof(int)));
    ok(cudaDeviceSynchronize());
  }

  void TearDown() override {
    if (!present()) return;
    control()->clear_faults();
    for (void* pointer : allocations_) ok(cudaFree(pointer));
    for (cudaStream_t stream : streams_) ok(cudaStreamDestroy(stream));
    for (cudaEvent_t event : events_) ok(cudaEventDestroy(event));
    const Resources live = control()->resources();
    EXPECT_EQ(live.device_allocations + live.host_allocations + live.streams + live.events + live.pools +
                  live.graphs + live.user_objects,
              0U);
  }

  // Functions, not macros, keep the tests quick to compile; the line is the caller's.
  static void same(std::int64_t actual, std::int64_t expected, const char* file = __builtin_FILE(),
                   int line = __builtin_LINE()) {
    if (actual == expected) return;
    ADD_FAILURE_AT(file, line) << "got " << actual << ", expected " << expected
                               << "; last fault: " << control()->last_fault();
  }

  static void ok(int status, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    same(status, cudaSuccess, file, line);
  }

  // Checks the error and its explanation, and makes the device usable again.
  static void fails(int status, cudaError_t expected, const char* words = "",
                    const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    same(status, expected, file, line);
    if (control()->last_fault().find(words) == std::string::npos) {
      ADD_FAILURE_AT(file, line) << "`" << words << "` is not in: " << control()->last_fault();
    }
    control()->clear_faults();
  }

  template <class T>
  T* allocate(std::size_t count, bool managed = false) {
    void* pointer = nullptr;
    ok(managed ? cudaMallocManaged(&pointer, count * sizeof(T)) : cudaMalloc(&pointer, count * sizeof(T)));
    return static_cast<T*>(allocations_.emplace_back(pointer));
  }

  // Managed, so that the host can see whether a kernel has run without waiting for it.
  int* new_counter() {
    int* counter = allocate<int>(1, true);
    *counter = 0;
    return counter;
  }

  cudaStream_t new_stream(unsigned flags = cudaStreamNonBlocking) {
    ok(cudaStreamCreateWithFlags(&streams_.emplace_back(), flags));
    return streams_.back();
  }

  cudaEvent_t new_event() {
    ok(cudaEventCreate(&events_.emplace_back()));
    return events_.back();
  }

  template <class T>
  static T read(const T* pointer) {
    T value{};
    ok(cudaMemcpy(&value, pointer, sizeof value, cudaMemcpyDeviceToHost));
    return value;
  }

  static void write(int* pointer, int value) {
    ok(cudaMemcpy(pointer, &value, sizeof value, cudaMemcpyHostToDevice));
  }

  struct Shape {
    dim3 grid = 1;
    dim3 block = 1;
    std::size_t shared_bytes = 0;
  };

  static cudaError_t launch(const char* name, Shape shape, int* pointer, int argument,
                            cudaStream_t stream = nullptr) {
    void* arguments[] = {static_cast<void*>(&pointer), &argument};
    return cudaLaunchKernel(kernel(name), shape.grid, shape.block, arguments, shape.shared_bytes, stream);
  }

  static cudaError_t add(int* pointer, int amount, cudaStream_t stream = nullptr) {
    return launch("increment", {1, 1}, pointer, amount, stream);
  }

  cudaError_t run(const char* name, Shape shape, int argument) {
    const cudaError_t status = launch(name, shape, data, argument);
    return status != cudaSuccess ? status : cudaDeviceSynchronize();
  }

  // Runs `body` as one block. Three instructions come first: %data = data, %t = the thread, %s = shared
  // memory.
  int run_ptx(const std::string& body, unsigned threads) {
    const std::string ptx = R"(.version 8.0
      .target sm_75
      .address_size 64
      .visible .entry written(.param .u64 data) {
        .reg .pred %p<4>; .reg .b16 %h<4>; .reg .b32 %t, %s, %r<8>; .reg .b64 %data, %d<4>;
        .shared .align 16 .b8 tile[8192];
        ld.param.u64 %data, [data]; mov.u32 %t, %tid.x; mov.u32 %s, tile;
      )" + body + "}";
    CUmodule module = nullptr;
    CUfunction function = nullptr;
    ok(cuModuleLoadData(&module, ptx.c_str()));
    ok(cuModuleGetFunction(&function, module, "written"));
    void* arguments[] = {static_cast<void*>(&data)};
    const int status = cuLaunchKernel(function, 1, 1, 1, threads, 1, 1, 0, nullptr, arguments, nullptr);
    ok(cuModuleUnload(module));
    return status != CUDA_SUCCESS ? status : cudaDeviceSynchronize();
  }

  int* data = nullptr;

 private:
  std::vector<void*> allocations_;
  std::vector<cudaStream_t> streams_;
  std::vector<cudaEvent_t> events_;
};

}  // namespace qw::sim::selftest
