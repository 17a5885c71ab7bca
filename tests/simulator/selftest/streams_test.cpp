// Deferred work: what a wait must bring about, and what must not happen without one.
#include <atomic>
#include <thread>

#include "fixture.hpp"

namespace qw::sim::selftest {

using Streams = Simulator;
using Threads = Simulator;

TEST_F(Streams, WorkRunsOnlyWhenItsStreamIsAwaited) {
  int* counter = new_counter();
  cudaStream_t stream = new_stream();
  ok(add(counter, 1, stream));
  ok(cudaStreamSynchronize(new_stream()));
  ok(cudaStreamSynchronize(nullptr));
  same(*counter, 0);
  ok(cudaStreamSynchronize(stream));
  same(*counter, 1);
}

TEST_F(Streams, AnEventOrdersWhatCameBeforeIt) {
  int* counter = new_counter();
  cudaStream_t producer = new_stream();
  cudaStream_t consumer = new_stream();
  cudaEvent_t event = new_event();
  ok(add(counter, 1, producer));
  ok(cudaEventRecord(event, producer));
  ok(add(counter, 10, producer));
  ok(cudaStreamWaitEvent(consumer, event));
  ok(cudaStreamSynchronize(consumer));
  same(*counter, 1);
}

TEST_F(Streams, TheLegacyStreamWaitsForBlockingStreamsAndTheyForIt) {
  cudaStream_t blocking = new_stream(cudaStreamDefault);
  ok(add(data, 1, blocking));
  ok(add(data, 10, new_stream()));
  same(read(data), 1);

  int* counter = new_counter();
  ok(add(counter, 1));
  ok(add(counter, 10, blocking));
  ok(cudaStreamSynchronize(blocking));
  same(*counter, 11);
}

TEST_F(Streams, PollingEndsWithoutSettingTheLastError) {
  cudaEvent_t start = new_event();
  cudaEvent_t end = new_event();
  float milliseconds = -1;
  ok(cudaEventRecord(start));
  ok(add(data, 1));
  ok(cudaEventRecord(end));
  same(cudaEventElapsedTime(&milliseconds, start, end), cudaErrorNotReady);
  same(cudaEventQuery(end), cudaErrorNotReady);
  ok(cudaEventQuery(end));
  ok(cudaEventElapsedTime(&milliseconds, start, end));
  EXPECT_GT(milliseconds, 0);
  ok(cudaGetLastError());
}

TEST_F(Streams, APageableUploadIsStagedAndArrivesLate) {
  int value = 5;
  ok(cudaMemcpy(data, &value, sizeof value, cudaMemcpyHostToDevice));
  value = 6;
  ok(cudaMemcpyAsync(&value, data, sizeof value, cudaMemcpyDeviceToHost, new_stream()));
  same(value, 0);
  same(read(data), 5);
}

TEST_F(Streams, PinnedMemoryIsReadAndWrittenLate) {
  void* memory = nullptr;
  ok(cudaMallocHost(&memory, 2 * sizeof(int)));
  int* pinned = static_cast<int*>(memory);
  cudaStream_t stream = new_stream();
  pinned[0] = 5;
  pinned[1] = 0;
  ok(cudaMemcpyAsync(data, pinned, sizeof(int), cudaMemcpyDefault, stream));
  ok(cudaMemcpyAsync(pinned + 1, data, sizeof(int), cudaMemcpyDefault, stream));
  pinned[0] = 6;
  same(pinned[1], 0);
  ok(cudaStreamSynchronize(stream));
  same(pinned[1], 6);
  ok(cudaFreeHost(memory));
}

TEST_F(Streams, StreamOrderedMemoryLivesBetweenItsTwoOperations) {
  cudaStream_t owner = new_stream();
  cudaStream_t other = new_stream();
  void* memory = nullptr;
  ok(cudaMallocAsync(&memory, 4, owner));
  ok(add(static_cast<int*>(memory), 1, other));
  fails(cudaStreamSynchronize(other), cudaErrorIllegalAddress, "not in effect");
  ok(cudaFreeAsync(memory, owner));

  ok(cudaMallocAsync(&memory, 4, owner));
  ok(add(static_cast<int*>(memory), 1, owner));
  ok(cudaFreeAsync(memory, owner));
  same(cudaFreeAsync(memory, owner), cudaErrorInvalidValue);
  ok(cudaStreamSynchronize(owner));
  ok(add(static_cast<int*>(memory), 1, owner));
  fails(cudaStreamSynchronize(owner), cudaErrorIllegalAddress, "freed");
}

TEST_F(Streams, TheLogShowsCallsAndDependencies) {
  cudaStream_t stream = new_stream();
  control()->start_recording();
  ok(cudaMemsetAsync(data, 0, 8, stream));
  ok(add(data, 1, stream));
  ok(cudaStreamSynchronize(stream));
  const auto log = control()->stop_recording().log;
  std::string names;
  for (const LogEntry& entry : log) names += " +>"[static_cast<int>(entry.kind)] + entry.name;
  ASSERT_EQ(names, "+memset cudaMemsetAsync+kernel cudaLaunchKernel>memset>kernel cudaStreamSynchronize");
  same(log[0].bytes, 8);
  same(log[2].after.at(0), log[0].operation);
}

TEST_F(Threads, EachHasItsOwnDefaultStream) {
  int* counter = new_counter();
  std::thread(increment_on_per_thread_stream, counter).join();
  increment_on_per_thread_stream(counter);
  ok(cudaStreamSynchronize(cudaStreamPerThread));
  same(*counter, 1);
  ok(cudaStreamSynchronize(cudaStreamLegacy));
  same(*counter, 2);
}

TEST_F(Threads, AHostFunctionRunsUnaskedAndMayNotCallCuda) {
  std::atomic<int> status = -1;
  int* counter = new_counter();
  ok(add(counter, 1));
  ok(cudaLaunchHostFunc(
      nullptr, [](void* result) { *static_cast<std::atomic<int>*>(result) = cudaFree(nullptr); }, &status));
  while (status == -1) std::this_thread::yield();
  same(status, cudaErrorNotPermitted);
  same(*counter, 1);
}

TEST_F(Threads, ManyWorkAtOnce) {
  constexpr int rounds = 200;
  std::thread threads[4];
  for (int i = 0; i < 4; ++i) {
    threads[i] = std::thread([total = data + i, stream = new_stream(i % 2)] {
      int calls = 0;
      for (int round = 0; round < rounds; ++round) {
        void* scratch = nullptr;
        ok(cudaMallocAsync(&scratch, 4, stream));
        ok(add(total, 1, stream));
        ok(cudaLaunchHostFunc(stream, [](void* count) { ++*static_cast<int*>(count); }, &calls));
        ok(cudaFreeAsync(scratch, stream));
        if (round % 7 == 0) ok(cudaDeviceSynchronize());
      }
      ok(cudaStreamSynchronize(stream));
      same(read(total), rounds);
      same(calls, rounds);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace qw::sim::selftest
