#undef NDEBUG
#include <cassert>
#include <cstdio>
#include <stdexcept>

#include "kernels.hpp"

namespace qw::sim::selftest {
namespace {

extern __shared__ int tile[];
__constant__ int table[4] = {10, 20, 30, 40};
__managed__ int bonus = 100;
__device__ int numbers[3] = {1, 2, 3};
__device__ int* second_number = numbers + 1;

__device__ int global_index() { return blockIdx.x * blockDim.x + threadIdx.x; }

__global__ void increment(int* data, int amount) { data[global_index()] += amount; }
__global__ void store_at(int* data, int offset) { data[global_index() + offset] = 1; }
__global__ void store_pair_at(int* data, int offset) {
  *reinterpret_cast<int2*>(data + offset) = {offset, 2};
}
__global__ void store_strided(int* data, int stride) {
  data[std::int64_t{global_index()} * stride] = global_index();
}
__global__ void shared_store_at(int* /*data*/, int offset) { tile[threadIdx.x + offset] = 1; }
__global__ void copy_out_shared(int* data, int /*argument*/) { data[global_index()] = tile[threadIdx.x]; }
__global__ void read_variables(int* data, int index) { *data = table[index] + *second_number + bonus; }
__global__ void check_positive(int* /*data*/, int value) { assert(value > 0); }
__global__ void print(int* /*data*/, int value) { printf("%s %03d %.1f%%\n", "value", value, value / 2.0); }
__global__ void __launch_bounds__(64) bounded(int* data, int value) { *data = value; }

__global__ void local_load_at(int* data, int index) {
  int values[8];
  for (int i = 0; i < 8; ++i) values[i] = data[i];
  *data = values[index];
}

__global__ void large_parameter(const __grid_constant__ LargeParameter parameter) {
  parameter.data[threadIdx.x] = parameter.values[60 * threadIdx.x] + parameter.values[1999 - blockIdx.x];
}

// The argument picks what stands between two accesses.
__device__ void separate(int barrier) {
  if (barrier == 1) __syncwarp(threadIdx.x % 32 < 16 ? 0x0000FFFF : 0xFFFF0000);
  if (barrier == 2) __syncwarp();
  if (barrier == 3) __syncthreads();
  asm volatile("" ::: "memory");
}

// Each thread's partner is its index xor data[0].
__global__ void write_then_read(int* data, int barrier) {
  const int partner = threadIdx.x ^ data[0];
  tile[threadIdx.x] = threadIdx.x;
  separate(barrier);
  data[1 + threadIdx.x] = tile[partner];
}

__global__ void read_then_write(int* data, int barrier) {
  data[1 + threadIdx.x] = tile[threadIdx.x ^ data[0]];
  separate(barrier);
  tile[threadIdx.x] = 0;
}

__global__ void write_one_word(int* /*data*/, int step) { tile[0] = step * threadIdx.x; }

__global__ void write_word_read_byte(int* data, int byte) {
  tile[threadIdx.x] = 0;
  separate(0);
  data[threadIdx.x] = reinterpret_cast<unsigned char*>(tile)[4 * threadIdx.x + byte];
}

__global__ void leave_before_barrier(int* data, int count) {
  if (global_index() >= count) return;
  __syncthreads();
  data[threadIdx.x] = 1;
}

__global__ void leave_before_warp_barrier(int* data, int count) {
  if (global_index() >= count) return;
  __syncwarp();
  data[threadIdx.x] = 1;
}

__global__ void record_block_order(int* data, int /*argument*/) { data[1 + atomicAdd(data, 1)] = blockIdx.x; }

// data[b] = b + 1 + data[b + distance], once that is not zero.
__global__ void wait_for_block(int* data, int distance) {
  volatile int* shared_data = data;
  const int other = blockIdx.x + distance;
  int sum = 0;
  while (other >= 0 && sum == 0) sum = shared_data[other];
  shared_data[blockIdx.x] = sum + blockIdx.x + 1;
}

__host__ __device__ __noinline__ int pick(const int* values, unsigned index) { return values[index % 5]; }

// Divergent loops, a switch, a call, local memory, and arithmetic of every width.
__host__ __device__ int mixed(int index, int argument) {
  const std::int64_t wide = (index - 40) * std::int64_t{2654435761} * argument;
  int values[5];
  for (int i = 0; i < 5; ++i) values[i] = index * i - argument;
  unsigned result = 0;
  for (int step = 0; step <= index % 11; ++step) {
    switch ((index + step) % 8) {
      case 0: result += static_cast<unsigned>(wide / (argument + step) % 1000); break;
      case 1: result ^= static_cast<std::int16_t>(wide >> step) / static_cast<std::int16_t>(argument); break;
      case 2: result += pick(values, result); break;
      case 3: result = result << 7 | result >> 25; break;
      case 4:
        result += static_cast<int>(static_cast<float>(index - 50) / static_cast<float>(argument) * 64);
        break;
      case 5: result -= static_cast<std::int8_t>(result) * 3 + static_cast<std::uint8_t>(index) % 7; break;
      case 6: result += static_cast<std::int64_t>(static_cast<double>(wide) / 3) % 97; continue;
      default:
        if (result % 3 == 0) return static_cast<int>(result);
    }
    result *= 31;
  }
  return static_cast<int>(result);
}

__global__ void mix(int* data, int argument) { data[global_index()] = mixed(global_index(), argument); }

}  // namespace

#define QW_KERNEL(name) {#name, reinterpret_cast<const void*>(name)}

const void* kernel(const std::string& name) {
  const std::pair<const char*, const void*> kernels[] = {QW_KERNEL(increment),
                                                         QW_KERNEL(store_at),
                                                         QW_KERNEL(store_pair_at),
                                                         QW_KERNEL(store_strided),
                                                         QW_KERNEL(shared_store_at),
                                                         QW_KERNEL(copy_out_shared),
                                                         QW_KERNEL(read_variables),
                                                         QW_KERNEL(check_positive),
                                                         QW_KERNEL(print),
                                                         QW_KERNEL(bounded),
                                                         QW_KERNEL(local_load_at),
                                                         QW_KERNEL(large_parameter),
                                                         QW_KERNEL(write_then_read),
                                                         QW_KERNEL(read_then_write),
                                                         QW_KERNEL(write_one_word),
                                                         QW_KERNEL(write_word_read_byte),
                                                         QW_KERNEL(leave_before_barrier),
                                                         QW_KERNEL(leave_before_warp_barrier),
                                                         QW_KERNEL(record_block_order),
                                                         QW_KERNEL(wait_for_block),
                                                         QW_KERNEL(mix)};
  for (const auto& [candidate, function] : kernels) {
    if (name == candidate) return function;
  }
  throw std::invalid_argument("no kernel " + name);
}

const void* constant_table() { return table; }
int& managed_bonus() { return bonus; }
int mix_on_host(int index, int argument) { return mixed(index, argument); }
void increment_on_per_thread_stream(int* data) { increment<<<1, 1>>>(data, 1); }

}  // namespace qw::sim::selftest
