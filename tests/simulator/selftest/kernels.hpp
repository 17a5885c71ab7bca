// Small kernels, most of them faulty on purpose. Each takes (int* data, int argument).
#pragma once

#include <cstdint>
#include <string>

namespace qw::sim::selftest {

const void* kernel(const std::string& name);
const void* constant_table();  // __constant__ int[4] = {10, 20, 30, 40}
int& managed_bonus();          // __managed__, initially 100

// The argument of the kernel "large_parameter", which has this one instead.
struct LargeParameter {
  int* data;
  std::int16_t values[2000];
};

// What thread `index` of the kernel "mix" computes, as the host's compiler sees it.
int mix_on_host(int index, int argument);

// Launches "increment" with <<<>>> on the null stream of a file compiled with --default-stream per-thread.
void increment_on_per_thread_stream(int* data);

}  // namespace qw::sim::selftest
