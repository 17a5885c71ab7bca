#include "host/api/host_memory.hpp"

#include <sys/mman.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/sysinfo.h>
#endif

#include <cstdint>
#include <new>

#include "host/api/text.hpp"

namespace qw::detail {
namespace {

/// A block starts with its size, in a header that keeps the rest aligned for any vector.
constexpr std::size_t header_bytes = 128;
constexpr std::align_val_t alignment{header_bytes};

std::size_t& size_of(void* block) { return *static_cast<std::size_t*>(block); }

void release(void* block) { ::operator delete(block, alignment); }

void* allocate(std::size_t bytes) {
  void* block = ::operator new(header_bytes + bytes, alignment, std::nothrow);
  if (block == nullptr)
    throw OutOfMemory(join("cannot allocate a workspace of ", bytes, " bytes on the host"));
#ifdef MADV_HUGEPAGE
  // Passes cross a workspace with long strides, and would miss the TLB on every row.
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % huge_page;
  if (bytes >= 2 * huge_page)
    madvise(static_cast<std::byte*>(block) + skipped, (bytes - skipped) / huge_page * huge_page,
            MADV_HUGEPAGE);
#endif
  size_of(block) = bytes;
  return block;
}

}  // namespace

std::size_t host_memory() {
#ifdef __linux__
  struct sysinfo memory{};
  if (sysinfo(&memory) == 0) return (std::size_t{memory.totalram} + memory.totalswap) * memory.mem_unit;
#endif
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

HostScratch::Lease::Lease(const HostScratch& owner, std::size_t bytes)
    : owner_(owner), block_(owner.spare_.exchange(nullptr)) {
  if (block_ != nullptr && size_of(block_) >= bytes) return;
  release(block_);
  block_ = allocate(bytes);
}

HostScratch::Lease::~Lease() { release(owner_.spare_.exchange(block_)); }

void* HostScratch::Lease::data() const { return static_cast<std::byte*>(block_) + header_bytes; }

HostScratch::~HostScratch() { release(spare_.load()); }

}  // namespace qw::detail
