#include "tests/support/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <new>
#include <stdexcept>
#include <string>

#ifdef QW_TEST_CUDA
#include <cuda_runtime_api.h>

#include "tests/simulator/control.hpp"
#endif

namespace qw::test {
namespace {

std::size_t round_up(std::size_t bytes, std::size_t unit) { return (bytes + unit - 1) / unit * unit; }

#ifdef QW_TEST_CUDA

void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  if (status == cudaErrorMemoryAllocation) {
    cudaGetLastError();
    throw std::bad_alloc();
  }
  std::string message = cudaGetErrorString(status);
  if (sim::present()) message += ": " + sim::control()->last_fault();
  throw std::runtime_error(message);
}

void* device_allocate(std::size_t bytes) {
  void* data = nullptr;
  check(cudaMalloc(&data, bytes));
  return data;
}

void device_free(void* data) { cudaFree(data); }

void device_copy(void* destination, const void* source, std::size_t bytes) {
  check(cudaMemcpy(destination, source, bytes, cudaMemcpyDefault));
}

#else

void* device_allocate(std::size_t /*bytes*/) { throw std::logic_error("this build has no CUDA back end"); }

void device_free(void* /*data*/) {}

void device_copy(void* /*destination*/, const void* /*source*/, std::size_t /*bytes*/) {}

#endif

}  // namespace

GuardedMemory::GuardedMemory(Space space, std::size_t bytes) : space_(space) {
  if (space == Space::device) {
    data_ = static_cast<std::byte*>(device_allocate(bytes));
    return;
  }
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t usable = round_up(bytes, page);
  page_bytes_ = usable + page;
  void* pages =
      mmap(nullptr, page_bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  pages_ = static_cast<std::byte*>(pages);
  mprotect(pages_ + usable, page, PROT_NONE);
  data_ = pages_ + usable - round_up(bytes, 64);
}

GuardedMemory::~GuardedMemory() {
  if (space_ == Space::device) {
    device_free(data_);
  } else {
    munmap(pages_, page_bytes_);
  }
}

void GuardedMemory::write(std::size_t offset, const void* source, std::size_t bytes) const {
  copy(data_ + offset, source, bytes);
}

void GuardedMemory::read(std::size_t offset, void* destination, std::size_t bytes) const {
  copy(destination, data_ + offset, bytes);
}

void GuardedMemory::copy(void* destination, const void* source, std::size_t bytes) const {
  if (bytes == 0) return;
  if (space_ == Space::device) {
    device_copy(destination, source, bytes);
  } else {
    std::memcpy(destination, source, bytes);
  }
}

}  // namespace qw::test
