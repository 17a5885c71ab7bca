// Each check is tripped by a faulty kernel, and passed by its nearest correct neighbour.
#include <algorithm>
#include <cmath>

#include "fixture.hpp"

namespace qw::sim::selftest {

using Memory = Simulator;
using Races = Simulator;
using Barriers = Simulator;
using Launches = Simulator;

TEST_F(Memory, TheHostCannotTouchDeviceMemory) { EXPECT_DEATH(*static_cast<volatile int*>(data) = 1, ""); }

TEST_F(Memory, StartsAsNaNs) {
  EXPECT_TRUE(std::isnan(read(allocate<float>(1))));
  EXPECT_TRUE(std::isnan(read(allocate<double>(1 << 20) + 12345)));
  ok(run("shared_store_at", {1, 32, 128}, 0));
  ok(run("copy_out_shared", {1, 32, 128}, 0));
  EXPECT_TRUE(std::isnan(read(reinterpret_cast<float*>(data) + 31)));
}

TEST_F(Memory, AnOverrunNamesTheKernelAndTheThread) {
  ok(run("store_at", {4, 256}, 0));
  fails(run("store_at", {4, 256}, 1), cudaErrorIllegalAddress,
        "store_at(int*, int), block (3, 0, 0), thread (255, 0, 0)");
  fails(run("store_at", {4, 256}, -1), cudaErrorIllegalAddress, "offset -4 of an allocation of 4096 bytes");
}

TEST_F(Memory, SharedAndLocalAccessesHaveBounds) {
  fails(run("shared_store_at", {1, 32, 128}, 1), cudaErrorIllegalAddress,
        "offset 128 of 128 bytes of shared memory");
  ok(run("local_load_at", {1, 1}, 7));
  fails(run("local_load_at", {1, 1}, 8), cudaErrorIllegalAddress, "local memory");
  fails(run_ptx("ld.param.u32 %r0, [data+8];", 1), cudaErrorIllegalAddress, "8 bytes of parameters");
}

TEST_F(Memory, AVectorMustBeAligned) {
  ok(run("store_pair_at", {1, 1}, 2));
  fails(run("store_pair_at", {1, 1}, 1), cudaErrorMisalignedAddress, "write of 8 bytes");
  fails(run_ptx("ld.shared.v4.u32 {%r0, %r1, %r2, %r3}, [%s+8];", 1), cudaErrorMisalignedAddress,
        "read of 16 bytes");
}

TEST_F(Memory, FreedAndPageableMemoryAreRefused) {
  void* freed = nullptr;
  ok(cudaMalloc(&freed, 4));
  ok(cudaFree(freed));
  allocate<int>(1);
  ok(add(static_cast<int*>(freed), 1));
  fails(cudaDeviceSynchronize(), cudaErrorIllegalAddress, "freed");
  fails(cudaFree(freed), cudaErrorInvalidValue);

  int on_host = 0;
  ok(add(&on_host, 1));
  fails(cudaDeviceSynchronize(), cudaErrorIllegalAddress, "not device, managed or pinned");
  ok(cudaHostRegister(&on_host, sizeof on_host, 0));
  ok(add(&on_host, 1));
  ok(cudaHostUnregister(&on_host));
  same(on_host, 1);
}

TEST_F(Memory, AnotherDevicesMemoryNeedsPeerAccess) {
  control()->configure({.devices = 2});
  cudaStream_t on_first = new_stream();
  ok(cudaSetDevice(1));
  fails(run("increment", {1, 1}, 1), cudaErrorIllegalAddress, "on device 0, but it runs on device 1");
  fails(add(data, 1, on_first), cudaErrorInvalidResourceHandle, "stream belongs to device 0");
  ok(cudaDeviceEnablePeerAccess(0, 0));
  ok(run("increment", {1, 1}, 1));
  ok(cudaDeviceDisablePeerAccess(0));
  same(read(data), 1);
}

TEST_F(Memory, CopiesAreChecked) {
  int values[2] = {};
  fails(cudaMemcpy(data + data_size - 1, values, 8, cudaMemcpyHostToDevice), cudaErrorInvalidValue,
        "do not fit");
  fails(cudaMemcpy(data, values, 8, cudaMemcpyDeviceToHost), cudaErrorInvalidValue, "contradicts");
  fails(cudaMemcpy2D(data, 2, values, 4, 4, 2, cudaMemcpyDefault), cudaErrorInvalidPitchValue);
  values[1] = 7;
  ok(cudaMemcpy2D(data, 40, values, 4, 4, 2, cudaMemcpyDefault));
  same(read(data + 10), 7);
}

TEST_F(Memory, AHugeSparseArrayWorks) {
  constexpr std::int64_t stride = 2'500'000;
  int* huge = allocate<int>(2048 * stride);
  ok(launch("store_strided", {8, 256}, huge, stride));
  same(read(huge + 2047 * stride), 2047);
  same(read(huge + 2047 * stride + 1), -1);
}

// The barriers, from 0 to 3, are none, half a warp, a warp and the block. The partners are 1, 16 and 32 away.
TEST_F(Races, ABarrierMustSpanBothThreads) {
  const int partners[] = {1, 16, 32};
  for (const char* name : {"write_then_read", "read_then_write"}) {
    for (int reach = 0; reach < 3; ++reach) {
      SCOPED_TRACE(name + std::to_string(reach));
      write(data, partners[reach]);
      fails(run(name, {1, 64, 256}, reach), cudaErrorLaunchFailure, "shared-memory race");
      ok(run(name, {1, 64, 256}, reach + 1));
    }
  }
}

TEST_F(Races, BothThreadsAreNamed) {
  write(data, 1);
  const cudaError_t status = run("write_then_read", {1, 2, 8}, 0);
  EXPECT_NE(control()->last_fault().find("thread (0, 0, 0)"), std::string::npos);
  fails(status, cudaErrorLaunchFailure, "it reads offset 4, which thread (1, 0, 0) wrote");
}

TEST_F(Races, WritesMayCoincideOnlyInValue) {
  ok(run("write_one_word", {1, 64, 4}, 0));
  fails(run("write_one_word", {1, 64, 4}, 1), cudaErrorLaunchFailure, "it writes offset 0");
}

TEST_F(Races, AccessesOfDifferentWidthsMeet) {
  ok(run("write_word_read_byte", {1, 32, 256}, 3));
  fails(run("write_word_read_byte", {1, 32, 256}, 4), cudaErrorLaunchFailure, "race");
}

TEST_F(Races, AtomicsRaceOnlyWithPlainAccesses) {
  ok(run_ptx("atom.shared.add.u32 %r0, [%s], 1;", 64));
  fails(run_ptx("atom.shared.add.u32 %r0, [%s], 1; ld.shared.u32 %r0, [%s];", 64), cudaErrorLaunchFailure,
        "race");
}

TEST_F(Barriers, AllOfABlockOrNoneMustArrive) {
  ok(run("leave_before_barrier", {2, 64}, 64));
  fails(run("leave_before_barrier", {1, 64}, 32), cudaErrorLaunchFailure, "without reaching this barrier");
  fails(run("leave_before_barrier", {1, 64}, 63), cudaErrorLaunchFailure, "thread (63, 0, 0)");
  fails(run_ptx("setp.lt.u32 %p0, %t, 32; @%p0 bar.sync 0; @!%p0 bar.sync 0;", 64), cudaErrorLaunchFailure,
        "others wait at the barrier");
}

TEST_F(Barriers, AWarpWaitsOnlyForLiveMembers) {
  ok(run("leave_before_warp_barrier", {1, 32}, 5));
  ok(run_ptx("setp.lt.u32 %p0, %t, 9; @%p0 bra A; bar.warp.sync -1; ret; A: bar.warp.sync -1;", 32));
  fails(run_ptx("setp.lt.u32 %p0, %t, 9; @%p0 bar.warp.sync -1; bar.sync 0;", 32), cudaErrorLaunchFailure,
        "never arrive");
  fails(run_ptx("bar.warp.sync 1;", 2), cudaErrorIllegalInstruction, "not in its own member mask");
}

TEST_F(Launches, BlocksRunOnceEachInShuffledOrder) {
  ok(run("record_block_order", {60, 1}, 0));
  std::vector<int> order(60);
  ok(cudaMemcpy(order.data(), data + 1, 60 * sizeof(int), cudaMemcpyDeviceToHost));
  EXPECT_FALSE(std::is_sorted(order.begin(), order.end()));
  for (int block = 0; block < 60; ++block) same(std::count(order.begin(), order.end(), block), 1);
}

TEST_F(Launches, ABlockMayPollForAnotherButNotForever) {
  ok(run("wait_for_block", {100, 1}, -1));
  same(read(data + 99), 5050);
  fails(run("wait_for_block", {1, 1}, 500), cudaErrorLaunchTimeout, "polling");
}

TEST_F(Launches, ExtentsHaveLimits) {
  fails(run("increment", {{1, 65536}, 1}, 0), cudaErrorInvalidConfiguration,
        "grid y must be 1 to 65535, got 65536");
  fails(run("increment", {0, 1}, 0), cudaErrorInvalidConfiguration, "grid x");
  fails(run("increment", {1, {33, 32}}, 0), cudaErrorInvalidConfiguration, "at most 1024 threads");
  ok(run("bounded", {1, 64}, 0));
  fails(run("bounded", {1, 65}, 0), cudaErrorInvalidValue, "at most 64 threads");
}

TEST_F(Launches, LargeSharedMemoryNeedsAnOptInOnEachDevice) {
  const auto opt_in = [](int bytes) {
    return cudaFuncSetAttribute(kernel("store_at"), cudaFuncAttributeMaxDynamicSharedMemorySize, bytes);
  };
  ok(run("store_at", {1, 1, 49152}, 0));
  fails(run("store_at", {1, 1, 49153}, 0), cudaErrorInvalidValue, "limit of 49152");
  for (const auto& [architecture, kib] : {std::pair{75, 64}, {80, 163}, {86, 99}, {90, 227}}) {
    control()->configure({.architecture = architecture, .devices = 2});
    fails(opt_in(kib * 1024 + 1), cudaErrorInvalidValue, "at most");
    ok(opt_in(kib * 1024));
    ok(run("store_at", {1, 1, kib * std::size_t{1024}}, 0));
  }
  ok(opt_in(49152));
  ok(cudaSetDevice(1));
  fails(run("store_at", {1, 1, 49153}, 0), cudaErrorInvalidValue, "on device 1");
}

TEST_F(Launches, WhatIsUnknownIsNamed) {
  fails(run_ptx("frobnicate.b32 %r0, %r1;", 1), cudaErrorInvalidPtx, "`frobnicate.b32`");
  fails(run_ptx("add.sat.s32 %r0, %r1, %r2;", 1), cudaErrorInvalidPtx, "`add.sat.s32`");
  fails(run_ptx("mov.u32 %r0, %clock;", 1), cudaErrorInvalidPtx, "`%clock`");
  fails(run_ptx("call.uni malloc, ();", 1), cudaErrorInvalidPtx, "`malloc`");
  fails(cudaDeviceSetLimit(cudaLimitStackSize, 1), cudaErrorNotSupported, "cudaDeviceSetLimit");
  fails(cuTexObjectDestroy(0), cudaErrorNotSupported, "cuTexObjectDestroy");
}

TEST_F(Launches, AssertionsAndTrapsFault) {
  ok(run("check_positive", {1, 1}, 1));
  fails(run("check_positive", {1, 1}, 0), cudaErrorAssert, "assertion `value > 0` failed");
  fails(run_ptx("setp.eq.u32 %p0, %t, 5; @%p0 trap;", 32), cudaErrorLaunchFailure, "thread (5, 0, 0)");
}

}  // namespace qw::sim::selftest
